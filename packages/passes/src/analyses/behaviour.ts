/** What an instruction, an operand or an exit says of itself, with the table of operators and built-ins. */

import { Closure, type Const, constant, type Edge, type Exit, type Inst, type Module, type Operand } from "@shapec/ir";
import { accepts, type Behaviour, isTruthy, type Kind, kindOf, opDefinition } from "@shapec/runtime";
import { builtinDefinition, methodBehaviour } from "@shapec/stdlib";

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

interface KnownFunction {
  readonly name: string;
  /** Its first arguments. */
  readonly captures: readonly Operand[];
}

/** The function that the operand is, where its own definition settles it. */
export function evidentFunction({ op, attr, args }: Operand): KnownFunction | undefined {
  if (op === "closure") return { name: attr, captures: args };
  return attr instanceof Closure ? { name: attr.name, captures: attr.captures.map(constant) } : undefined;
}

/** The edge that a jump takes, or a branch whose condition is this constant. */
export function edgeTaken({ op, edges }: Exit, condition: Const): Edge {
  return edges[op === "jump" || isTruthy(condition.attr) ? 0 : 1];
}
