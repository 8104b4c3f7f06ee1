/** Scope exits. A variable that may hold a value with a `Drop` impl is dropped on every way out, last declared first. */
import type { Span } from "@shapec/ir";
import type { Type } from "../types/static-type.ts";
import type { Body, Typed, Variable } from "./body.ts";
import { readVariable } from "./variables.ts";

export function trackDrop(b: Body, variable: Variable, initial: Type): void {
  const { droppable } = b.program;
  if (droppable.size === 0 || b.comptime) return;
  const type = variable.isTyped ? variable.type : initial;
  const isOpen = type.kind === "unknown" || type.kind === "option" || type.kind === "union";
  if (isOpen || droppable.has(type.name)) b.drops.push(variable);
}

/** Drops all but the first `kept`, which stay in scope on this path. */
export function dropDownTo(b: Body, kept: number): void {
  for (let i = b.drops.length - 1; i >= kept && b.reachable; i--) {
    const variable = b.drops[i];
    b.intrinsic(".drop", [readVariable(b, variable, variable.declaration).value], variable.declaration);
  }
}

export function leaveFunction(b: Body, result: Typed, span: Span): Typed {
  dropDownTo(b, 0);
  b.return(result.value, span);
  return result;
}
