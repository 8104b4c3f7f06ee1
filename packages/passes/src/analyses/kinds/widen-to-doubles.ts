/**
 * Takes ints for `number`s where both meet and nothing can tell them apart, so that neither needs a box.
 *
 *   row.push(min(above[j] + 1, left + 1))      `min` gives a number and the first row holds ints, but each
 *   print(row[n] as int)                       element is only added to, compared and converted
 *
 * A small int is exact as a double, and the sum or difference of two is the same double whether or not it overflows.
 * So a slot is widened if each use of it reads only the double, or passes it on to another widened slot.
 */
import { OPS } from "@shapec/ir";
import type { KindVar } from "./constraints.ts";
import type { RuleContext } from "./context.ts";
import { isOnly, K } from "./fact.ts";
import type { FunctionState } from "./function-state.ts";
import type { CodeName } from "./plan.ts";
import type { ProgramKinds } from "./program.ts";

/** These give the same for an int as for its double, and a message of theirs names only an operand that is neither. */
const ON_DOUBLES: ReadonlySet<CodeName> = new Set<CodeName>([
  ...(["mathMin", "mathMax", "mathSqrt", "mathFloor", "mathCeil", "mathRound", "mathExp", "mathLn"] as const),
  ...(["asInt", "asNumber", "fieldInt", "fieldNumber", "equals", "opNe", "opIsNone", "opNot", "opTruthy"] as const),
  ...(["opFadd", "opFsub", "opFmul", "opFdiv", "opFlt", "opFle", "opFgt", "opFge"] as const),
]);

function isMixed({ kinds }: KindVar): boolean {
  return (kinds & K.Real) === K.Real;
}

export function widenToDoubles(program: ProgramKinds): void {
  const { graph, versions, copies, shown } = program;
  const { mixed } = graph;
  if (mixed.size === 0) return;
  /** The slots where the difference shows. */
  const sharp = new Set(shown);
  for (const states of versions.all.values())
    for (const state of states) if (state.hasMixed) noteUsesIn(state, program.context, sharp);
  const heaps = new Set(Array.from(copies.heaps, (heap) => heap.root()));
  for (const { parts } of heaps) {
    for (const part of parts.values()) {
      if (isMixed(part)) sharp.add(part);
      if (part.heap) heaps.add(part.heap);
    }
  }
  for (const [from, to] of graph.moves) mixed.get(to)?.add(from);

  const sources = new Map<KindVar, KindVar[]>();
  for (const [slot, successors] of mixed) {
    if (slot.exposed || !isOnly(slot, K.Real | K.None)) sharp.add(slot);
    for (const successor of successors) {
      if (!mixed.has(successor)) sharp.add(slot);
      else if (!sources.get(successor)?.push(slot)) sources.set(successor, [slot]);
    }
  }
  for (const slot of sharp) for (const source of sources.get(slot) ?? []) sharp.add(source);
  for (const slot of mixed.keys()) {
    if (sharp.has(slot)) continue;
    slot.kinds &= ~K.Int;
    slot.isWidened = true;
  }
}

function noteUsesIn(state: FunctionState, at: RuleContext, sharp: Set<KindVar>): void {
  for (const block of state.fn.blocks) {
    for (let position = 0; position < block.insts.length; position++) {
      const { id, args } = block.insts[position];
      if (!state.plans[id] || !args.some((arg) => arg.id >= 0 && (state.kindsOf(arg.id) & K.Real) === K.Real)) continue;
      at.moveTo(state, block, position);
      noteUses(at, sharp);
    }
  }
}

function noteUses(at: RuleContext, sharp: Set<KindVar>): void {
  const { state } = at;
  const { mixed } = at.graph;
  at.inst.args.forEach((operand, position) => {
    const slot = operand.op === "const" ? undefined : state.slot(operand);
    if (!slot || !isMixed(slot) || isPassedOn(at, position)) return;
    const use = useOf(at, position);
    if (use === "kind") sharp.add(slot);
    else if (use === "sum") mixed.get(slot)?.add(state.slot(at.inst));
  });
}

/** The constraints have followed such a value already. */
function isPassedOn(
  { inst: { op }, plan: { passing, candidates, isLookedUp } }: RuleContext,
  position: number,
): boolean {
  if (passing[position]?.how === "stored")
    return candidates.length === 1 && !isLookedUp && op !== "builtin" && position > 0;
  return op === "apply"
    ? position > 0
    : op === "array" || op === "record" || op === "set_global" || OPS[op].attribute === "function";
}

function useOf(
  { inst, args, plan: { candidates, targets, isLookedUp } }: RuleContext,
  position: number,
): "double" | "sum" | "kind" {
  if (inst.op === "method" || candidates.length !== 1 || targets.length > 0 || isLookedUp) return "kind";
  const [{ definition, codeName }] = candidates;
  const other = args[1 - position];
  if (ON_DOUBLES.has(codeName)) {
    return definition.maxArgs === 1 || (other && isOnly(other, K.Real | K.None)) ? "double" : "kind";
  }
  const { operator, relation } = OPS[inst.op];
  // A message about None as the other operand would name this one's type.
  if (!(operator || relation) || !other || !isOnly(other, K.Real)) return "kind";
  if (relation || other.kinds === K.Float) return "double";
  return operator === "add" || operator === "sub" ? "sum" : "kind";
}
