/** How an instruction treats its operands by itself, apart from any function of the module that it calls. */
import type { Inst, Operand } from "@shapec/ir";
import { isScalarKind, kindOf } from "@shapec/runtime";
import { type Invocation, Use } from "./target.ts";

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
      return invocation.has(position, Use.retains | Use.updates);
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

/** Whether the value is certainly no collection. `invocation` is that of its instruction, if it has one. */
export function isScalar(value: Operand, invocation: Invocation | undefined): boolean {
  switch (value.op) {
    case "const":
      return isScalarKind(kindOf(value.attr));
    case "is":
    case "store":
    case "set_global":
    // Arithmetic that runs no overload gives some kind of number.
    case "isub":
    case "imul":
    case "idiv":
    case "ineg":
    case "rem":
    case "pow":
      return true;
    default:
      return invocation?.gives === "scalar";
  }
}

export function isArray(value: Operand, invocation: Invocation | undefined): boolean {
  return value.op === "const" ? Array.isArray(value.attr) : invocation?.gives === "array";
}
