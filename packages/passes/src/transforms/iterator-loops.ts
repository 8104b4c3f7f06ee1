/**
 * Turns a chain of iterator stages, and what consumes it, into one loop, so that their callbacks can be inlined.
 *
 *   xs.iter().map(f).take(3).count()     =>     for x in xs { if taken >= 3 { break }; f(x); taken += 1; count += 1 }
 *
 * Sound because the loop runs only on an array or a range and with counts that are ints, and makes the calls that the
 * consumer would, in order and at its place in the source. For anything else the chain stays, behind the test.
 */
import {
  type Block,
  contents,
  copyInst,
  type Editor,
  edgesInto,
  effects,
  evidentFunction,
  evidentKind,
  type Func,
  type Inst,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
  useCounts,
} from "../plugin-interface.ts";
import { Expander, type Expansion, expandAll, isBuiltIn } from "./shared/expansion.ts";
import { isStage } from "./shared/iterator-stages.ts";

/** With the number of arguments that each takes. A `for` collects the elements too. */
const CONSUMERS: ReadonlyMap<unknown, number> = new Map(
  Object.entries({ collect: 1, toArray: 1, count: 1, forEach: 2, any: 2, all: 2, find: 2, reduce: 3 }),
);
const MAX_STAGES = 16;

export const iteratorLoops: ModulePass = {
  name: "iterator-loops",
  description: "turns chains of iterator stages with known callbacks into loops",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { analyses, editor, remarks } = context;
    for (const fn of module.functions.values()) {
      if (!context.isDirty(fn) || !analyses.of(contents, fn).hasMethod("iter")) continue;
      let expansions: Map<Inst, Expansion> | undefined;
      for (const block of fn.blocks) {
        for (const [position, consumer] of block.insts.entries()) {
          const chain = chainOf(consumer, module);
          if (
            !chain ||
            analyses
              .of(edgesInto, fn)
              .of(block)
              .some(({ edge, from }) => isFallback(from, edge.target, chain))
          )
            continue;
          const uses = analyses.of(useCounts, fn);
          const isOwn = chain.every(({ id }) => uses[id] === 1) && leadsUpTo(chain, position, block);
          expansions ??= new Map();
          expansions.set(consumer, (start) => new ChainLoop(consumer, editor, chain).build(fn, start, isOwn));
        }
      }
      if (!expansions) continue;
      context.edit(fn, () => {
        for (const { span } of expandAll(fn, expansions, editor))
          remarks?.applied(span, "turned this iterator into a loop");
      });
    }
  },
};

/** The call of `iter`, and the stages from there to the consumer. */
function chainOf(consumer: Inst, module: Module): Inst[] | undefined {
  const { op, attr, args } = consumer;
  if (op !== "items" && (op !== "method" || CONSUMERS.get(attr) !== args.length)) return undefined;
  if (args[0].op !== "method" || (args[1] && !evidentFunction(args[1]))) return undefined;
  const chain = [args[0] as Inst];
  while (isStage(chain[0]) && chain.length <= MAX_STAGES) {
    if (takesCallback(chain[0]) && !evidentFunction(chain[0].args[1])) return undefined;
    chain.unshift(chain[0].args[0] as Inst);
  }
  const [first, ...stages] = chain;
  if (first.op !== "method" || first.attr !== "iter" || first.args.length !== 1) return undefined;
  const kind = evidentKind(first.args[0]) ?? "array";
  const isPlain = [...stages, consumer].every(
    (each) => each.op !== "method" || isBuiltIn(module, each.attr, "Iterator"),
  );
  return (kind === "array" || kind === "range") && isPlain && isBuiltIn(module, "iter", kind) ? chain : undefined;
}

function takesCallback({ attr }: Inst): boolean {
  return attr === "map" || attr === "filter";
}

/** Whether an earlier run has left the chain in this block, for what failed its tests. */
function isFallback({ exit: { value, edges } }: Block, block: Block, chain: readonly Inst[]): boolean {
  if (edges[1]?.target !== block || value.op !== "builtin") return false;
  return chain.some(({ args }) => args.includes(value.args[0]));
}

/** Whether nothing that can be observed happens between the start of the chain and its consumer. */
function leadsUpTo(chain: readonly Inst[], position: number, { insts }: Block): boolean {
  for (let at = position - 1; at >= 0 && (insts[at].op === "closure" || chain.includes(insts[at])); at--) {
    if (insts[at] === chain[0]) return true;
  }
  return false;
}

class ChainLoop extends Expander {
  private readonly after: Block;
  private readonly stages: readonly Inst[];

  constructor(
    consumer: Inst,
    editor: Editor,
    private readonly chain: readonly Inst[],
  ) {
    super(consumer, editor);
    this.after = editor.addBlock();
    this.stages = chain.slice(1);
  }

  /** With `isOwn` the chain is only made if the loop cannot run, so that no iterator holds the callbacks' captures. */
  build(fn: Func, start: Block, isOwn: boolean): Block {
    const { call, editor, after, chain } = this;
    const [source] = chain[0].args;
    const other = editor.addBlock();
    const again = (value: Operand): Operand => {
      const isMoved = value === call || value.op === "closure" || (isOwn && chain.includes(value as Inst));
      if (!isMoved) return value;
      const copy = copyInst(fn, value as Inst, value.op === "closure" ? [...value.args] : value.args.map(again));
      other.insts.push(copy);
      return copy;
    };
    this.jump(other, after, again(call));
    let block = start;
    if (!evidentKind(source)) [block] = this.fork(block, this.at(block).insert("builtin", "isArray", [source]), other);
    for (const { attr, args } of this.stages) {
      if ((attr !== "take" && attr !== "skip") || evidentKind(args[1]) === "int") continue;
      [block] = this.fork(
        block,
        this.at(block).insert("builtin", ".is_type", [args[1], editor.constant("int")]),
        other,
      );
    }
    const list = this.at(block).insert("items", [source]);
    if (call.op === "items" && chain.length === 1) this.jump(block, after, list);
    else this.loop(block, list);
    editor.replace(call, editor.addParam(after, call.span, call.name));
    if (isOwn) for (const stage of chain) editor.remove(stage);
    return after;
  }

  private loop(start: Block, list: Operand): void {
    const { call, editor, stages } = this;
    const [header, latch, done] = [editor.addBlock(), editor.addBlock(), editor.addBlock()];
    const counted = stages.filter((stage) => !takesCallback(stage));
    const count = this.at(start).insert("count", [list]);
    this.jump(start, header, editor.constant(0), this.initial(start), ...counted.map(() => editor.constant(0)));
    const i = editor.addParam(header, call.span, "i");
    const names = [call.name, ...counted.map(({ attr }) => `${attr}_count`)];
    /** The result so far, and how many elements have reached each stage that counts. */
    const state: Operand[] = names.map((name) => editor.addParam(header, call.span, name));
    const next = names.map((name) => editor.addParam(latch, call.span, name));
    this.jump(latch, header, this.plusOne(latch, i), ...next);
    this.jump(done, this.after, state[0]);

    let [block] = this.fork(header, this.at(header).insert("lt", [i, count]), done);
    // A full `take` asks nothing more of the stages before it.
    for (const [at, { attr, args }] of counted.entries()) {
      if (attr === "take") [block] = this.fork(block, this.at(block).insert("lt", [state[at + 1], args[1]]), done);
    }
    let item: Operand = this.at(block).insert("item", [list, i]);
    const onlyIf = (condition: Operand): void => {
      const [kept, dropped] = this.fork(block, condition);
      this.jump(dropped, latch, ...state);
      block = kept;
    };
    for (const stage of stages) {
      const { insert } = this.at(block);
      const at = counted.indexOf(stage) + 1;
      const before = state[at];
      if (at > 0) state[at] = this.plusOne(block, before);
      if (stage.attr === "map") item = insert("apply", [stage.args[1], item]);
      else if (stage.attr === "filter") onlyIf(insert("apply", [stage.args[1], item]));
      else if (stage.attr === "skip") onlyIf(insert("ge", [before, stage.args[1]]));
      else if (stage.attr === "enumerate") item = insert("array", [before, item]);
    }
    this.consume(block, item, state[0], (from, result) => this.jump(from, latch, result, ...state.slice(1)));
  }

  private initial(start: Block): Operand {
    const { call, editor } = this;
    if (call.attr === "reduce") return call.args[2];
    if (call.attr === "count") return editor.constant(0);
    if (call.args.length === 1) return this.at(start).insert("array", []);
    return editor.constant(call.attr === "any" || call.attr === "all" ? call.attr === "all" : null);
  }

  private consume(block: Block, item: Operand, result: Operand, goOn: (from: Block, result: Operand) => void): void {
    const { attr, args } = this.call;
    const { insert } = this.at(block);
    if (args.length === 1) {
      goOn(block, attr === "count" ? this.plusOne(block, result) : insert("push", [result, item]));
      return;
    }
    const given = insert("apply", attr === "reduce" ? [args[1], result, item] : [args[1], item]);
    if (attr === "reduce" || attr === "forEach") {
      goOn(block, attr === "reduce" ? given : result);
      return;
    }
    const [passed, failed] = this.fork(block, given);
    this.jump(
      attr === "all" ? failed : passed,
      this.after,
      attr === "find" ? item : this.editor.constant(attr === "any"),
    );
    goOn(attr === "all" ? passed : failed, result);
  }

  private plusOne(block: Block, counter: Operand): Operand {
    return this.at(block).insert("iadd", [counter, this.editor.constant(1)]);
  }
}
