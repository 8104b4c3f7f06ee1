import type { Inst } from "@shapec/ir";
import { type Behaviour, opDefinition } from "@shapec/runtime";
import { builtinDefinition, methodBehaviour } from "./registry.ts";

/** Undefined for what the engines do themselves, and for a built-in that does not exist. */
export function behaviourOf(inst: Inst, natives?: ReadonlySet<string>): Behaviour | undefined {
  switch (inst.op) {
    case "builtin":
      return builtinDefinition(inst.attr);
    case "method":
      return methodBehaviour(inst.attr, natives);
    case "call":
    case "apply":
    case "closure":
    case "record":
    case "is":
    case "get_global":
    case "set_global":
    case "opaque":
      return undefined;
    default:
      return opDefinition(inst.op);
  }
}
