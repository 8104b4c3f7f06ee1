/** What an instruction, an operand or an exit says of itself, with the table of operators and built-ins. */

import { Closure, type Const, constant, type Edge, type Exit, type Inst, OPS, type Operand } from "@shapec/ir";
import { accepts, type Definition, isTruthy, type Kind, kindOf } from "@shapec/runtime";
import { behaviourOf, builtinDefinition } from "@shapec/stdlib";

export function hasWrongArity(inst: Inst): boolean {
  const definition = inst.op === "builtin" ? builtinDefinition(inst.attr) : undefined;
  return definition !== undefined && !accepts(definition, inst.args.length);
}

/** How far the operands of an operand are looked at. */
const MAX_DEPTH = 8;

/** The operand's kind, where its own definition settles it. */
export function evidentKind(operand: Operand, depth = MAX_DEPTH): Kind | undefined {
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
  }
  const returns = behaviourOf(operand)?.returns;
  if (returns || depth === 0) return returns;
  if (joinsText(operand, depth)) return "string";
  // These give a series only from an array or a series.
  const { relation, typed } = OPS[operand.op];
  if (!relation && typed !== "number") return undefined;
  for (const arg of operand.args) if (!ORDERED.includes(evidentKind(arg, depth >> 1) ?? "array")) return undefined;
  return relation ? "bool" : "number";
}

const ORDERED: readonly Kind[] = ["int", "number", "decimal", "char", "string"];

/** The kinds that the operand's own definition leaves open. Undefined stands for all. */
export function evidentKinds(operand: Operand): readonly Kind[] | undefined {
  const kind = evidentKind(operand);
  if (kind) return [kind];
  if (operand.op === "param" || operand.op === "const" || operand.op === "method") return undefined;
  return (behaviourOf(operand) as Definition | undefined)?.resultKinds;
}

/** Whether it adds two evident strings. That cannot fail, short of running out of memory. */
export function joinsText({ op, args }: Inst, depth = MAX_DEPTH): boolean {
  if (op !== "add" && op !== "iadd") return false;
  return evidentKind(args[1], depth >> 2) === "string" && evidentKind(args[0], depth - 1) === "string";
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
