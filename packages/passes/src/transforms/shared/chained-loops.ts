/** Finds a loop that fills an array only for the next loop to go through it, as `callback-loops` leaves a chain of steps. */
import {
  type Block,
  type Edge,
  type EdgesInto,
  edgesInto,
  effects,
  type Func,
  type Incoming,
  type Inst,
  type Loop,
  loops,
  OPS,
  type Operand,
  type Param,
  type PassContext,
  useCounts,
} from "../../plugin-interface.ts";
import { type LoopMarks, usesOutside } from "./loop-exits.ts";

export interface Chain {
  readonly producer: Loop;
  readonly consumer: Loop;
  /** The only way into each. */
  readonly intoProducer: Edge;
  readonly intoConsumer: Edge;
  /** The straight line from the producer's header to the consumer's. */
  readonly between: readonly Block[];
  /** The instructions there that can run before the producer, which is all but the array's `count`. */
  readonly hoisted: readonly Inst[];
  /** The array's only `push`, and the parameters that carry it round the producer. */
  readonly push: Inst;
  readonly carriers: readonly Param[];
  /** The consumer's reads of the current element. */
  readonly items: readonly Inst[];
}

export function chainEndingIn(
  consumer: Loop,
  fn: Func,
  marks: LoopMarks,
  { analyses }: PassContext,
): Chain | undefined {
  const { header } = consumer;
  const test = header.exit.value;
  const [index, count] = test.args;
  if (test.op !== "lt" || header.insts.length !== 1 || header.insts[0] !== test || count.op !== "count")
    return undefined;
  const [array] = count.args;
  if (array.op !== "param" || fn.blocks[0].params.includes(array) || header.exit.op !== "branch") return undefined;
  const incoming = analyses.of(edgesInto, fn);
  const uses = analyses.of(useCounts, fn);
  const entry = entryOf(consumer, incoming);
  if (!entry || uses[test.id] !== 1 || uses[count.id] !== 1 || !countsUp(consumer, index, incoming)) return undefined;
  const [body, out] = header.exit.edges;
  if (!consumer.blocks.includes(body.target) || body.target === header || consumer.blocks.includes(out.target))
    return undefined;

  const between: Block[] = [];
  let above = entry.from;
  for (
    ;
    above.exit.op === "jump" && above.params.length === 0 && above.index > 0 && !incoming.isJoin(above);
    above = incoming.of(above)[0].from
  )
    between.unshift(above);
  const producer = analyses.of(loops, fn).of(above);
  if (
    producer?.header !== above ||
    producer.parent !== consumer.parent ||
    !between.some(({ insts }) => insts.includes(count))
  )
    return undefined;
  const start = entryOf(producer, incoming)?.edge;
  if (!start || !above.params.includes(array) || !isEmptyArray(start.args[above.params.indexOf(array)]))
    return undefined;

  const flow = followArray(producer, array, incoming);
  const isItem = ({ op, args }: Inst): boolean => op === "item" && args[0] === array && args[1] === index;
  const items: Inst[] = [];
  for (const { insts } of consumer.blocks) for (const inst of insts) if (isItem(inst)) items.push(inst);
  const hoisted = between.flatMap(({ insts }) => insts.filter((inst) => inst !== count));
  const queries = analyses.get(effects);
  if (!flow || !hoisted.every((inst) => queries.isRemovable(inst) && queries.isRepeatable(inst))) return undefined;
  const arrayUses = [flow.push, ...flow.carriers].reduce((sum, { id }) => sum + uses[id], 0);
  if (arrayUses !== flow.passes + 2 + items.length || usesOutside(producer, uses, marks) !== 1 + items.length)
    return undefined;
  return { producer, consumer, intoProducer: start, intoConsumer: entry.edge, between, hoisted, items, ...flow };
}

function entryOf({ header }: Loop, incoming: EdgesInto): Incoming | undefined {
  const entries = incoming.of(header).filter(({ from }) => from.index < header.index);
  return entries.length === 1 ? entries[0] : undefined;
}

/** Whether `index` is 0 in the first turn, and one more in each. */
function countsUp({ header }: Loop, index: Operand, incoming: EdgesInto): boolean {
  const at = header.params.indexOf(index as Param);
  return (
    at >= 0 &&
    incoming.of(header).every(({ from, edge }) => {
      const { op, attr, args } = edge.args[at];
      return from.index < header.index
        ? attr === 0
        : OPS[op].operator === "add" && op !== "fadd" && args[0] === index && args[1].attr === 1;
    })
  );
}

function isEmptyArray({ op, attr, args }: Operand): boolean {
  return op === "array" ? args.length === 0 : Array.isArray(attr) && attr.length === 0;
}

/** Checks that every path round the loop hands on the latest array. `passes` counts the edge arguments that do. */
function followArray(
  { header, blocks }: Loop,
  array: Param,
  incoming: EdgesInto,
): (Pick<Chain, "push" | "carriers"> & { passes: number }) | undefined {
  const atStart = new Map<Block, Operand>();
  const atEnd = new Map<Block, Operand>();
  const carriers = [array];
  const pushes: Inst[] = [];
  for (const block of blocks) {
    let latest: Operand = array;
    if (block !== header) {
      const { from, edge } = incoming.of(block)[0];
      latest = atEnd.get(from) as Operand;
      const carrier = block.params[edge.args.indexOf(latest)];
      if (carrier) latest = carriers[carriers.push(carrier) - 1];
    }
    atStart.set(block, latest);
    for (const inst of block.insts)
      if (inst.op === "push" && inst.args[0] === latest) latest = pushes[pushes.push(inst) - 1];
    atEnd.set(block, latest);
  }
  let passes = 0;
  for (const block of blocks) {
    for (const { target, args } of block.exit.edges) {
      const expected = atStart.get(target);
      if (!expected) continue;
      const at = target.params.indexOf(expected as Param);
      if ((at < 0 ? expected : args[at]) !== atEnd.get(block)) return undefined;
      if (at >= 0) passes++;
    }
  }
  return pushes.length === 1 && atEnd.get(header) === array ? { push: pushes[0], carriers, passes } : undefined;
}
