/**
 * Assignment. `g[i].x = v` evaluates the keys and the value, then reads down from `g`, updates the innermost part and
 * writes each level back, with nothing in between; that is what lets an engine do it in place.
 */
import { help, type Operand, type Span } from "@shapec/ir";
import type { Assign, Expr, Field, Index, Name } from "@shapec/syntax";
import { fieldType } from "../types/resolve-type.ts";
import { elementOf, joinTypes, type Type, UNKNOWN } from "../types/static-type.ts";
import { asField, noteField } from "./aggregates.ts";
import { type Body, type Typed, typed, type Variable } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { checkField } from "./members.ts";
import { reportUndefined } from "./names.ts";
import { arithmetic } from "./operators.ts";
import { checkMutable, findVariable, fitted, readVariable, writeVariable } from "./variables.ts";

interface Step {
  /** A field's name, or an index. */
  readonly key: string | Operand;
  readonly span: Span;
}

/** A variable or a part of one, with its indexes evaluated. */
export interface Place {
  readonly variable: Variable;
  readonly root: Span;
  readonly steps: readonly Step[];
  readonly type: Type;
  /** The type of what holds it directly, if that is not the variable. */
  readonly holder: Type | undefined;
}

/** Nothing if the expression does not start with a variable; then nothing has been emitted either. */
export function findPlace(b: Body, target: Expr): Place | undefined {
  const links: (Field | Index)[] = [];
  let root = target;
  for (; root.kind === "field" || root.kind === "index"; root = root.object) links.push(root);
  const variable = root.kind === "name" ? findVariable(b, root) : undefined;
  if (!variable) return undefined;
  b.program.refer(root, variable.declaration);
  const steps: Step[] = [];
  let { type } = variable;
  let holder: Type | undefined;
  for (let link = links.pop(); link; link = links.pop()) {
    holder = type;
    if (link.kind === "field") {
      checkField(b, type, link.name);
      steps.push({ key: link.name.name, span: link });
      type = fieldType(type, link.name.name);
    } else {
      steps.push({ key: lowerExpr(b, link.index).value, span: link });
      type = type.kind === "array" ? elementOf(type) : UNKNOWN;
    }
  }
  return { variable, root, steps, type, holder };
}

function readStep(b: Body, whole: Operand, { key, span }: Step): Operand {
  return typeof key === "string" ? b.named("field", key, [whole], span) : b.op("index", [whole, key], span);
}

export function readPlace(b: Body, place: Place): Typed {
  let { value } = readVariable(b, place.variable, place.root);
  for (const step of place.steps) value = readStep(b, value, step);
  return typed(value, place.type);
}

export function writePlace(b: Body, { variable, root, steps }: Place, value: Operand, span: Span): void {
  let changed = value;
  if (steps.length > 0) {
    const wholes = [readVariable(b, variable, root).value];
    for (let i = 0; i < steps.length - 1; i++) wholes.push(readStep(b, wholes[i], steps[i]));
    for (let i = steps.length - 1; i >= 0; i--) {
      const { key, span: at } = steps[i];
      changed =
        typeof key === "string"
          ? b.named("set_field", key, [wholes[i], changed], at)
          : b.op("set_index", [wholes[i], key, changed], at);
    }
  }
  writeVariable(b, variable, changed, span);
}

export function lowerAssign(b: Body, node: Assign): Typed {
  const { target, op } = node;
  if (target.kind === "name") return lowerAssignName(b, target, node);
  const place = findPlace(b, target);
  if (!place) return reportUnassignable(b, node);
  checkMutable(b, place.variable, "change a part of", target);
  const old = op && readPlace(b, place);
  const operand = lowerExpr(b, node.value);
  const result = op && old ? arithmetic(b, op, old, operand, node) : operand;

  if (target.kind === "field") noteField(b, target.name.name, result.type);
  const value = place.holder?.kind === "struct" ? asField(b, result, place.type, node) : result.value;
  writePlace(b, place, value, node);
  return typed(value, result.type);
}

function lowerAssignName(b: Body, name: Name, node: Assign): Typed {
  const variable = findVariable(b, name);
  if (!variable) return reportUnassignable(b, node);
  b.program.refer(name, variable.declaration);
  const isRebinding = variable.access === "shared reference" && node.value.kind === "reference";
  if (!isRebinding) checkMutable(b, variable, "assign to", name);
  const { op } = node;
  const old = op && readVariable(b, variable, name);
  const operand = lowerExpr(b, node.value);
  return assignVariable(b, variable, op && old ? arithmetic(b, op, old, operand, node) : operand, node);
}

/** `name = value`, as a part of a destructuring assignment. */
export function assignName(b: Body, name: Name, value: Typed): void {
  const variable = findVariable(b, name);
  if (!variable) {
    reportUndefined(b, name, "variable");
    return;
  }
  checkMutable(b, variable, "assign to", name);
  assignVariable(b, variable, value, name);
}

function assignVariable(b: Body, variable: Variable, result: Typed, span: Span): Typed {
  const value = variable.isTyped ? fitted(b, result, variable.type, span) : result.value;
  if (!variable.isTyped) variable.type = joinTypes(variable.type, result.type);
  writeVariable(b, variable, value, span);
  return typed(value, variable.isTyped ? variable.type : result.type);
}

function reportUnassignable(b: Body, { target, value }: Assign): Typed {
  let root: Expr = target;
  while (root.kind === "field" || root.kind === "index") root = root.object;
  lowerExpr(b, value);
  if (root.kind === "name") return reportUndefined(b, root, "variable");
  if (root.kind === "invalid") return lowerExpr(b, root);
  return b.error("immutable", "cannot assign to a part of a temporary value", target, [
    help("bind the value with `let mut` first, and assign to a part of that variable"),
  ]);
}
