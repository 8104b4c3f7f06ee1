/** V8 aborts when its heap is full, so generated code has it checked wherever it can go on holding more and more. */

import { type Block, type Inst, OPS, type Operand } from "@shapec/ir";
import { type FunctionKinds, K } from "@shapec/passes";
import { isWriteBack } from "./write-backs.ts";

/** Calls of the runtime check by themselves. A flat record is only held on to by something else that checks. */
export function mayRetain({ insts }: Block, kinds: FunctionKinds): boolean {
  return insts.some((inst) => retains(inst, kinds));
}

function retains(inst: Inst, kinds: FunctionKinds): boolean {
  const { op, args } = inst;
  if (op === "push" || (op === "method" && (inst.attr === "push" || inst.attr === "set"))) return true;
  if (isWriteBack(inst)) return false;
  if (op === "set_index")
    return (kinds.of(args[0]).kinds & K.HashMap) !== 0 || holds(args, 2, K.Container | K.String, kinds);
  if (op === "set_field" || op === "store") return holds(args, 1, K.Container, kinds);
  if (op === "record" || op === "array" || op === "closure") return holds(args, 0, K.Container, kinds);
  return (op === "format" || OPS[op].operator === "add") && holds(args, 0, K.String, kinds);
}

function holds(args: readonly Operand[], from: number, bits: number, kinds: FunctionKinds): boolean {
  return args.some((arg, i) => i >= from && arg.op !== "const" && (kinds.of(arg).kinds & bits) !== 0);
}
