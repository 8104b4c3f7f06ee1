/** What the table of operators and built-ins says about an instruction. */
import {
  accepts,
  type Behaviour,
  builtinDefinition,
  type Kind,
  kindOf,
  methodBehaviour,
  opDefinition,
} from "@shapec/consteval";
import type { Inst, Module, Operand } from "@shapec/ir";

/** Undefined for what the engines do themselves, and for a built-in that does not exist. */
export function behaviourOf(inst: Inst, module?: Module): Behaviour | undefined {
  switch (inst.op) {
    case "builtin":
      return builtinDefinition(inst.attr);
    case "method":
      return methodBehaviour(inst.attr, module?.methods.has(inst.attr) || module?.fieldNames.has(inst.attr));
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

export function hasWrongArity(inst: Inst): boolean {
  const definition = inst.op === "builtin" ? builtinDefinition(inst.attr) : undefined;
  return definition !== undefined && !accepts(definition, inst.args.length);
}

/** The operand's kind, where its own definition settles it. */
export function evidentKind(operand: Operand): Kind | undefined {
  switch (operand.op) {
    case "const":
      return kindOf(operand.attr);
    case "record":
      return "record";
    case "closure":
      return "function";
    case "is":
      return "bool";
    case "param":
    // The module may define a method of the same name.
    case "method":
      return undefined;
    default:
      return behaviourOf(operand)?.returns;
  }
}
