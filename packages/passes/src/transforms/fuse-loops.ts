/**
 * Makes one loop of a chain such as `map`, `filter` and `reduce`, so that no array is built between the steps.
 *
 *   for x in xs { ys.push(f(x)) }       =>   for x in xs { sum += f(x) }
 *   for y in ys { sum += y }
 *
 * The second loop's body takes the place of the first's `push`, which interleaves their turns. Sound because one of the
 * two must be silent: it runs to its end, cannot fail, and neither reads nor changes anything outside itself. So no one
 * can tell when its turns ran. Where both may fail, the first failure would be another, and the array stays.
 */
import {
  type Block,
  contents,
  effects,
  type Func,
  type FunctionPass,
  type Loop,
  loops,
  type Operand,
  type PassContext,
  ranges,
  type Variable,
} from "../plugin-interface.ts";
import { type Chain, chainEndingIn } from "./shared/chained-loops.ts";
import { Harmless } from "./shared/harmless.ts";
import { exitsOf, loopMarks } from "./shared/loop-exits.ts";

/** In one function. Its analyses are computed again after each. */
const MAX_FUSIONS = 16;

export const fuseLoops: FunctionPass = {
  name: "fuse-loops",
  description: "makes one loop of a loop that fills an array and the loop that reads it",
  preserves: [effects],
  isBottomUp: true,
  run(fn: Func, context: PassContext): void {
    const found = context.analyses.of(contents, fn);
    if (!found.hasLoop || !found.has("push") || !found.has("count")) return;
    for (let count = 0; count < MAX_FUSIONS && fuseFirst(fn, context); count++) context.editor.sweep();
  },
};

function fuseFirst(fn: Func, context: PassContext): boolean {
  const { analyses, editor, remarks } = context;
  const marks = loopMarks(fn, context);
  for (const loop of analyses.of(loops, fn).all) {
    const chain = chainEndingIn(loop, fn, marks, context);
    if (!chain) continue;
    const { span } = loop.header.exit;
    if (!isSilent(chain.producer, fn, context) && !isSilent(loop, fn, context)) {
      remarks?.missed(span, "kept the array between two loops: both may fail, stop early or have an effect");
      continue;
    }
    if (!editor.rewrite(() => fuse(chain, fn, context))) return false;
    remarks?.applied(span, "joined this loop to the one before it, with no array between them");
    return true;
  }
  return false;
}

function isSilent(loop: Loop, fn: Func, context: PassContext): boolean {
  const { analyses } = context;
  const queries = analyses.get(effects);
  const known = analyses.of(ranges, fn);
  return (
    exitsOf(loop).length === 1 &&
    loop.blocks.every((block) =>
      block.insts.every((inst) => known.cannotFail(inst, block) || queries.isRepeatable(inst)),
    ) &&
    new Harmless(context).loop(loop, analyses.of(loops, fn).all, known)
  );
}

function fuse(chain: Chain, fn: Func, { editor }: PassContext): void {
  const { producer, consumer, intoProducer, between, push } = chain;
  const { header } = consumer;
  const [body, out] = header.exit.edges;
  const params = [...header.params];
  const initial = [...chain.intoConsumer.args];
  const jump = (from: Block, target: Block, args: Operand[]): boolean =>
    editor.setExit(from, { op: "jump", edges: [{ target, args }], span: header.exit.span });

  // What stood between the loops goes before both.
  const start = editor.addBlock();
  start.insts = [...chain.hoisted];
  jump(start, producer.header, intoProducer.args);
  Object.assign(intoProducer, { target: start, args: [] });
  for (const block of between) block.insts = [];
  const end = between[between.length - 1];
  jump(end, out.target, out.args);

  // The consumer's header is entered at the `push`, and its back edges go on after it.
  const before = producer.blocks.find(({ insts }) => insts.includes(push)) as Block;
  const after = editor.addBlock();
  const results = params.map(({ span, name }) => editor.addParam(after, span, name));
  after.insts = before.insts.splice(before.insts.indexOf(push)).slice(1);
  after.exit = before.exit;
  for (const { exit } of consumer.blocks)
    for (const edge of exit.edges) if (edge.target === header) edge.target = after;
  jump(before, header, initial);
  header.insts = [];
  jump(header, body.target, body.args);
  for (const item of chain.items) editor.replace(item, push.args[1]);
  for (const carrier of chain.carriers) editor.remove(carrier);
  editor.sweep();

  // The consumer's parameters are now carried round the producer, and may be read after it.
  const inside = new Set(consumer.blocks);
  const later = fn.blocks.filter((block) => !inside.has(block));
  const carried = params.map((param, at) =>
    editor.variable(
      param,
      new Map([
        [start, initial[at]],
        [after, results[at]],
      ]),
    ),
  );
  const final = new Map<Operand, Variable>();
  for (const [at, param] of params.entries()) {
    const value = carried[at].atEnd(before);
    before.exit.edges[0].args[at] = value;
    final.set(
      param,
      editor.variable(
        param,
        new Map([
          [header, param],
          [end, carried[at].atEnd(end)],
        ]),
      ),
    );
  }
  const mend = (value: Operand, block: Block): Operand => final.get(value)?.atEnd(block) ?? value;
  for (const block of later) {
    for (const user of [...block.insts, ...block.exit.edges]) {
      for (let i = 0; i < user.args.length; i++) {
        const value = mend(user.args[i], block);
        user.args[i] = value;
      }
    }
    block.exit.value = mend(block.exit.value, block);
  }
}
