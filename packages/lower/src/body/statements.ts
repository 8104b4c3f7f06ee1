import { help, note } from "@shapec/ir";
import { declareExtension, finalExpression, isDeclaration } from "@shapec/resolve";
import type { Block, Expr, Jump, Let, Stmt } from "@shapec/syntax";
import { bitsOf, isSigned, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { resolveType } from "../model/written-type.ts";
import { type Access, type Body, NONE_VALUE, type Typed, typed, UNIT_VALUE, type Want } from "./body.ts";
import { dropDownTo, leaveFunction } from "./drops.ts";
import { deliver, lowerAs, lowerExpr } from "./expressions.ts";
import { lowerNestedFunction } from "./functions.ts";
import { lowerTabular } from "./library-literals.ts";
import { bindPattern } from "./patterns.ts";
import { findMutablePlace } from "./references.ts";
import { checkMutable, declareAlias, declareVariable, findVariable, fitted } from "./variables.ts";

/** A block is unit after a `;`. */
export function lowerBlock(b: Body, node: Block, want: Want): Typed {
  const hasValue = want !== "effect" && !node.endsWithSemicolon;
  return lowerScope(b, node, hasValue ? finalExpression(node.statements) : undefined, UNIT_VALUE, want);
}

/** A function's body returns its last expression even after a `;`, and None if there is none. */
export function lowerFunctionBody(b: Body, node: Block): void {
  lowerScope(b, node, finalExpression(node.statements), NONE_VALUE, "return");
}

function lowerScope(b: Body, node: Block, final: Expr | undefined, otherwise: Typed, want: Want): Typed {
  const drops = b.drops.length;
  for (const statement of node.statements) if (statement !== final) lowerStatement(b, statement, false);
  const result = final ? lowerAs(b, final, want) : deliver(b, otherwise, want, node);
  if (b.drops.length > drops) {
    dropDownTo(b, drops, result.value);
    b.drops.length = drops;
  }
  return result;
}

export function lowerStatement(b: Body, node: Stmt, isTopLevel: boolean): void {
  if (node.kind === "let") lowerLet(b, node, isTopLevel);
  else if (!isDeclaration(node)) lowerAs(b, node as Expr, "effect");
  else if (b.comptime && (node.kind === "directive" || node.kind === "extend"))
    b.environment.expander.lowerDirective(b, node);
  else if (node.kind === "directive")
    b.error("misplaced", `\`${node.action}\` is allowed only in a comptime handler`, node);
  else if (isTopLevel) return;
  else if (node.kind === "function") lowerNestedFunction(b, node);
  else if (node.kind === "extend") declareExtension(b.namespace, node);
}

export function lowerReturn(b: Body, node: Jump): Typed {
  if (node.value) lowerAs(b, node.value, "return");
  else leaveFunction(b, NONE_VALUE, node);
  return NONE_VALUE;
}

function accessOf(b: Body, { keyword, mutable, value }: Let): Access {
  if (value?.kind === "reference") return "shared reference";
  if (keyword === "const") return "const";
  return mutable || value === undefined || b.namespace.library ? "mutable" : "let";
}

/** A second name for a value does not drop it a second time. */
function isCopy(b: Body, value: Expr | undefined): boolean {
  if (value?.kind !== "name" || b.drops.length === 0) return value?.kind === "reference";
  const source = findVariable(b, value);
  return source !== undefined && b.drops.includes(source);
}

function lowerLet(b: Body, node: Let, isTopLevel: boolean): void {
  const { pattern, value } = node;
  const place = value && pattern.kind === "name" ? findMutablePlace(b, value) : undefined;
  if (place && pattern.kind === "name") {
    if (place.variable.access === "const") checkMutable(b, place.variable, "take a mutable reference to", place.root);
    declareAlias(b, pattern, place, isTopLevel);
    return;
  }
  let initial = NONE_VALUE;
  const table = value && node.type && lowerTabular(b, node, node.type, value);
  if (table) initial = table;
  else if (value)
    initial =
      node.annotations.length > 0 ? b.environment.expander.lowerAnnotatedValue(b, node, value) : lowerExpr(b, value);
  const written = node.type && resolveType(b.namespace, node.type);
  if (written?.width && value) initial = typed(sizedInitializer(b, node, initial, written), written);
  const binder = { access: accessOf(b, node), isTopLevel, owns: !isCopy(b, value) };
  if (pattern.kind === "name") declareVariable(b, pattern, initial, binder, written === UNKNOWN ? undefined : written);
  else bindPattern(b, pattern, written ? typed(initial.value, written) : initial, binder);
}

function sizedInitializer(b: Body, node: Let, initial: Typed, type: StaticType): Typed["value"] {
  const { value } = node;
  if (value?.kind !== "int" || !type.width) return fitted(b, initial, type, node);
  const size = 1n << BigInt(bitsOf(type.width));
  const min = isSigned(type.width) ? -size / 2n : 0n;
  if (value.value < min || value.value >= min + size) {
    b.program.error("out-of-range", `${value.value} does not fit in \`${type.width}\``, value, [
      note(`\`${type.width}\` holds ${min} to ${min + size - 1n}`),
      help(`use a wider type, or write \`${value.value} as ${type.width}\` to wrap it`),
    ]);
  }
  return initial.value;
}
