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
import type { ConstraintGraph, HeapClass } from "./constraints.ts";
import type { RuleContext } from "./context.ts";
import { isMixed, isOnly, K } from "./fact.ts";
import { type CodeName, NO_ITEMS } from "./plan.ts";

/** These give the same for an int as for its double, and a message of theirs names only an operand that is neither. */
const ON_DOUBLES: ReadonlySet<CodeName> = new Set<CodeName>([
  ...(["mathMin", "mathMax", "mathSqrt", "mathFloor", "mathCeil", "mathRound", "mathExp", "mathLn"] as const),
  ...(["asInt", "asNumber", "fieldInt", "fieldNumber", "equals", "opNe", "opIsNone", "opNot", "opTruthy"] as const),
  ...(["opFadd", "opFsub", "opFmul", "opFdiv", "opFlt", "opFle", "opFgt", "opFge"] as const),
]);

/** `copied` are the classes that other code reads in full. */
export function widenToDoubles(graph: ConstraintGraph, copied: Iterable<HeapClass>): void {
  const { mixed, mixedSources, sharp } = graph;
  if (mixed.length === 0) return;
  for (const slot of mixed) if (slot.exposed || !isOnly(slot, K.Real | K.None)) sharp.add(slot);
  const heaps = new Set(Array.from(copied, (heap) => heap.root()));
  for (const { parts } of heaps) {
    for (let part = parts; part; part = part.next) {
      if (isMixed(part.slot.kinds)) sharp.add(part.slot);
      if (part.slot.heap) heaps.add(part.slot.heap);
    }
  }
  for (const [from, to] of graph.moves) if (isMixed(to.kinds)) graph.noteMixedFlow(to, from);
  mixedSources.forEach((_, slot) => {
    if (!isMixed(slot.kinds)) sharp.add(slot);
  });
  sharp.forEach((slot) => {
    for (const source of mixedSources.get(slot) ?? NO_ITEMS) sharp.add(source);
  });
  for (const slot of mixed) {
    if (!sharp.has(slot)) slot.kinds &= ~K.Int;
  }
}

/** Notes what the instruction does with operands that hold both. As its facts grow, it can only tell more apart. */
export function noteMixedUses(at: RuleContext): void {
  const { state, inst } = at;
  for (let position = 0; position < inst.args.length; position++) {
    const operand = inst.args[position];
    if (operand.op === "const" || !isMixed(state.kindsOf(operand.id)) || isPassedOn(at, position)) continue;
    const use = useOf(at, position);
    if (use === "kind") at.graph.sharp.add(state.slot(operand));
    else if (use === "sum") at.graph.noteMixedFlow(state.slot(operand), state.slot(inst));
  }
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
