/** Scope exits. A variable that may hold a value with a `Drop` impl is dropped on every way out, last declared first. */
import { type Operand, partsOf, type Span, type Value } from "@shapec/ir";
import { isOpen, type StaticType } from "../model/static-type.ts";
import type { Body, Typed, Variable } from "./body.ts";
import { readVariable } from "./variables.ts";

export function trackDrop(b: Body, variable: Variable, initial: StaticType): void {
  const { droppable } = b.program;
  if (droppable.size === 0 || b.comptime) return;
  const type = variable.isTyped ? variable.type : initial;
  if (isOpen(type) || droppable.has(type.name)) b.drops.push(variable);
}

/** Drops all but the first `kept`, which stay in scope on this path. What `result` holds leaves with it instead. */
export function dropDownTo(b: Body, kept: number, result?: Operand): void {
  for (let i = b.drops.length - 1; i >= kept && b.reachable; i--) {
    const variable = b.drops[i];
    const { value } = readVariable(b, variable, variable.declaration);
    if (!result || !holds(result, value, MAX_WRAPPING)) b.intrinsic(".drop", [value], variable.declaration);
  }
}

/** How deep in a result, as in `Ok([file])`, a variable's value is looked for. */
const MAX_WRAPPING = 3;

function holds(whole: Operand, part: Operand, depth: number): boolean {
  if (whole.op === "const") return part.op === "const" && holdsConstant(whole.attr, part.attr, depth);
  if (whole === part) return true;
  const isLiteral = whole.op === "record" || whole.op === "array";
  return isLiteral && depth > 0 && whole.args.some((arg) => holds(arg, part, depth - 1));
}

function holdsConstant(whole: Value, part: Value, depth: number): boolean {
  return (
    whole === part || (depth > 0 && (partsOf(whole)?.some((each) => holdsConstant(each, part, depth - 1)) ?? false))
  );
}

export function leaveFunction(b: Body, result: Typed, span: Span): Typed {
  const { value } = b.returned ? readVariable(b, b.returned, span) : result;
  dropDownTo(b, 0, b.isMain ? undefined : value);
  b.return(value, span);
  return result;
}
