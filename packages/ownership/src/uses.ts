/** How an instruction treats its operands by itself, apart from any function of the module that it calls. */
import type { Inst, Operand } from "@shapec/ir";
import { type ArgumentUse, type Kind, kindOf, useOf } from "@shapec/runtime";
import type { Invocation } from "./invocations.ts";

export function hasUse(invocation: Invocation, position: number, use: ArgumentUse): boolean {
  for (const builtin of invocation.builtins) if (useOf(builtin, position) === use) return true;
  return false;
}

/** Whether the operand goes into a collection, a cell or a module variable, or is updated. */
export function keepsOperand(inst: Inst, invocation: Invocation, position: number): boolean {
  switch (inst.op) {
    case "record":
    case "cell":
    case "set_global":
      return true;
    case "store":
      return position === 1;
    default:
      return hasUse(invocation, position, "retains") || hasUse(invocation, position, "updates");
  }
}

/** Whether the instruction does no more with a function value than call it. A direct call's parameter has its own say. */
export function onlyCalls(inst: Inst, { builtins, callees }: Invocation, position: number): boolean {
  if (inst.op === "call" || inst.op === "apply") return inst.op === "call" || position === 0;
  if (callees.length > 0 || builtins.length === 0) return false;
  return builtins.every(({ callbacks, makesIterator }) => callbacks.includes(position) && !makesIterator);
}

/** What a `store` or `set_global` writes. */
export function storedBy(inst: Inst): Operand | undefined {
  return inst.op === "store" ? inst.args[1] : inst.op === "set_global" ? inst.args[0] : undefined;
}

/** What an assignment of any kind writes, which is also the assignment's value in Shape. */
export function assignedBy(inst: Inst): Operand | undefined {
  return inst.op === "set_field" || inst.op === "set_index" ? inst.args.at(-1) : storedBy(inst);
}

export function isLoad(inst: Operand): boolean {
  return inst.op === "load" || inst.op === "get_global";
}

const SCALARS: ReadonlySet<Kind | undefined> = new Set<Kind>([
  "none",
  "unit",
  "bool",
  "int",
  "number",
  "decimal",
  "char",
  "string",
]);

/** Arithmetic that runs no overload gives some kind of number. */
const NUMERIC_OPS: ReadonlySet<string> = new Set(["isub", "imul", "idiv", "ineg", "rem", "pow"]);

/** Whether the value is certainly no collection. `invocation` is that of its instruction, if it has one. */
export function isScalar(value: Operand, invocation: Invocation | undefined): boolean {
  if (value.op === "const") return SCALARS.has(kindOf(value.attr));
  return NUMERIC_OPS.has(value.op) || returns(invocation, (kind) => SCALARS.has(kind));
}

export function isArray(value: Operand, invocation: Invocation | undefined): boolean {
  return value.op === "const" ? Array.isArray(value.attr) : returns(invocation, (kind) => kind === "array");
}

export function givesUnmarkable(inst: Inst, invocation: Invocation): boolean {
  return (
    inst.op === "is" || inst.op === "cell" || inst.op === "closure" || !!storedBy(inst) || isScalar(inst, invocation)
  );
}

function returns(invocation: Invocation | undefined, test: (kind: Kind | undefined) => boolean): boolean {
  return (
    invocation?.callees.length === 0 &&
    invocation.builtins.length > 0 &&
    invocation.builtins.every((b) => test(b.returns))
  );
}
