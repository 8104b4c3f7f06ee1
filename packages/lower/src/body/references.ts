/**
 * `&` outside an argument list. A shared reference reads as a copy, since nothing may change what is borrowed; a
 * mutable one is another name for a place. Neither exists at run time, so neither may outlive its variable.
 */
import { help, note } from "@shapec/ir";
import { finalExpression, rootOf } from "@shapec/resolve";
import type { Call, Expr, FunctionDecl, Reference } from "@shapec/syntax";
import type { Body, Typed } from "./body.ts";
import { lowerCall } from "./calls.ts";
import { lowerExpr } from "./expressions.ts";
import { findPlace, type Place } from "./places.ts";
import { findVariable } from "./variables.ts";

/** The value behind `&operand`. */
export function lowerBorrowed(b: Body, node: Reference): Typed {
  const root = rootOf(node.operand);
  if (root.kind !== "name" && root.kind !== "path" && root.kind !== "invalid") {
    b.program.error("reference", "`&` needs a variable, or a field or element of one", node, [
      help("bind the value with `let` first"),
    ]);
  }
  return lowerExpr(b, node.operand);
}

/** An operand that takes no reference. */
export function lowerOperand(b: Body, node: Expr): Typed {
  if (node.kind !== "reference") return lowerExpr(b, node);
  return b.error("reference", "an operator cannot be applied to a reference", node, [help("remove the `&`")]);
}

/** Reports a result that refers to a variable of the function itself. */
export function checkEscape(b: Body, result: Expr): void {
  const root = result.kind === "reference" ? rootOf(result.operand) : result;
  if (root.kind !== "name") return;
  const variable = b.isMain && b.namespace.findVariable(root.name) ? findVariable(b, root) : b.local(root);
  if (!variable || variable.access === "reference") return;
  if (
    result.kind === "reference"
      ? variable.access === "shared reference"
      : !b.isMain || variable.access !== "shared reference"
  )
    return;
  b.program.error("reference", "this reference would outlive the variable that it borrows", result, [
    note(`\`${root.name}\` is declared here`, variable.declaration),
    help("return the value itself, without `&`"),
  ]);
}

/** The place that `&mut place` names, or a call that hands back such an argument. Any call is emitted. */
export function findMutablePlace(b: Body, node: Expr): Place | undefined {
  if (node.kind === "reference") return node.mutable ? findPlace(b, node.operand) : undefined;
  const lent = node.kind === "call" ? argumentHandedBack(b, node) : undefined;
  // The argument is evaluated twice, so it must have no index.
  const place = lent?.kind === "reference" && hasOnlyFields(lent.operand) ? findMutablePlace(b, lent) : undefined;
  if (place) lowerCall(b, node as Call);
  return place;
}

function hasOnlyFields(place: Expr): boolean {
  let part = place;
  while (part.kind === "field") part = part.object;
  return part.kind === "name";
}

function argumentHandedBack(b: Body, { callee, args }: Call): Expr | undefined {
  if (callee.kind !== "name" || !args.some((arg) => arg.kind === "reference") || b.local(callee)) return undefined;
  const symbol = b.namespace.findValue(callee.name);
  return symbol?.kind === "function" ? args[returnedParameter(symbol.decl)] : undefined;
}

/** The position of the `&mut` parameter that the function ends by naming; -1 if there is none. */
function returnedParameter({ body, params }: FunctionDecl): number {
  let result = body && finalExpression(body.statements);
  if (result?.kind === "return") result = result.value;
  if (result?.kind === "reference") result = result.operand;
  const name = result?.kind === "name" ? result.name : undefined;
  return params.findIndex(
    ({ pattern, passing }) => passing === "&mut" && pattern.kind === "name" && pattern.name === name,
  );
}
