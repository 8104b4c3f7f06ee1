/**
 * Assignment. `g[i].x = v` evaluates the keys and the value, then reads down from `g`, updates the innermost part and
 * writes each level back, with nothing in between; that is what lets an engine do it in place.
 */
import { help, type Operand, type Span } from "@shapec/ir";
import { rootOf } from "@shapec/resolve";
import type { Assign, Expr, Field, Index, Name } from "@shapec/syntax";
import { elementOf, joinTypes, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { fieldType } from "../model/written-type.ts";
import { asField, noteField } from "./aggregates.ts";
import { type Body, type Typed, typed, type Variable } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { checkField, readIndex, writeIndex } from "./members.ts";
import { reportUndefined } from "./names.ts";
import { arithmetic } from "./operators.ts";
import { checkMutable, findVariable, fitted, readVariable, writeVariable } from "./variables.ts";

interface Projection {
  /** A field's name, or an index. */
  readonly key: string | Operand;
  /** The type of what it takes a part of. */
  readonly container: StaticType;
  readonly span: Span;
}

/** A variable or a part of one, with its indexes evaluated. */
export interface Place {
  readonly variable: Variable;
  readonly root: Span;
  readonly projections: readonly Projection[];
  readonly type: StaticType;
}

/** Nothing if the expression does not start with a variable; then nothing has been emitted either. */
export function findPlace(b: Body, target: Expr): Place | undefined {
  const links: (Field | Index)[] = [];
  let root = target;
  for (; root.kind === "field" || root.kind === "index"; root = root.object) links.push(root);
  const variable = root.kind === "name" ? findVariable(b, root) : undefined;
  if (!variable) return undefined;
  const projections: Projection[] = [];
  let { type } = variable;
  for (let link = links.pop(); link; link = links.pop()) {
    if (link.kind === "field") {
      checkField(b, type, link.name);
      projections.push({ key: link.name.name, container: type, span: link });
      type = fieldType(type, link.name.name);
    } else {
      projections.push({ key: lowerExpr(b, link.index).value, container: type, span: link });
      type = type.kind === "array" ? elementOf(type) : UNKNOWN;
    }
  }
  return { variable, root, projections, type };
}

function readProjection(b: Body, whole: Operand, { key, container, span }: Projection): Operand {
  return typeof key === "string"
    ? b.named("field", key, [whole], span)
    : readIndex(b, typed(whole, container), key, UNKNOWN, span).value;
}

export function readPlace(b: Body, place: Place): Typed {
  let { value } = readVariable(b, place.variable, place.root);
  for (const projection of place.projections) value = readProjection(b, value, projection);
  return typed(value, place.type);
}

export function writePlace(b: Body, { variable, root, projections }: Place, value: Operand, span: Span): void {
  let changed = value;
  if (projections.length > 0) {
    const wholes = [readVariable(b, variable, root).value];
    for (let i = 0; i < projections.length - 1; i++) wholes.push(readProjection(b, wholes[i], projections[i]));
    for (let i = projections.length - 1; i >= 0; i--) {
      const { key, container, span: at } = projections[i];
      changed =
        typeof key === "string"
          ? b.named("set_field", key, [wholes[i], changed], at)
          : writeIndex(b, typed(wholes[i], container), key, changed, at);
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
  const value =
    place.projections.at(-1)?.container.kind === "struct" ? asField(b, result, place.type, node) : result.value;
  writePlace(b, place, value, node);
  return typed(value, result.type);
}

function lowerAssignName(b: Body, name: Name, node: Assign): Typed {
  const variable = findVariable(b, name);
  if (!variable) return reportUnassignable(b, node);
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
  const root = rootOf(target);
  lowerExpr(b, value);
  if (root.kind === "name") return reportUndefined(b, root, "variable");
  if (root.kind === "invalid") return lowerExpr(b, root);
  return b.error("immutable", "cannot assign to a part of a temporary value", target, [
    help("bind the value with `let mut` first, and assign to a part of that variable"),
  ]);
}
