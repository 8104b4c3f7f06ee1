/**
 * Lets a loop over `zip` or `enumerate` read the arrays themselves, so that no array of pairs is made.
 *
 *   for [x, y] in a.zip(b) { ... }      =>      for i in 0..min(a.len(), b.len()) { let [x, y] = [a[i], b[i]]; ... }
 *
 * `scalar-replace` then takes each pair apart. Sound because the pairs are only counted and read within that count, and
 * collections are values, so the loop sees the arrays as they were. What is no array still goes to the method, which fails,
 * unless it is the `enumerate` of an iterator. Then the loop goes through what that gives.
 */

import {
  type Block,
  contents,
  copyInst,
  type EdgesInto,
  type Editor,
  edgesInto,
  effects,
  type Func,
  type Inst,
  layoutOf,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
  useCounts,
} from "../plugin-interface.ts";
import { Expander, type Expansion, expandAll } from "./shared/expansion.ts";
import { isStage } from "./shared/iterator-stages.ts";

/** The instructions through which loops read the pairs of one call. */
interface Reading {
  readonly call: Inst;
  /** The `items` of the call, their `count`, and each `item`, with what takes that pair apart right after it. */
  readonly readers: Map<Inst, readonly Inst[]>;
}

export const pairLoops: ModulePass = {
  name: "pair-loops",
  description: "lets loops over `zip` and `enumerate` read the arrays themselves",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { analyses, editor, remarks } = context;
    for (const fn of module.functions.values()) {
      const found = context.isDirty(fn) ? analyses.of(contents, fn) : undefined;
      if (!found?.has("item") || !(found.hasMethod("zip") || found.hasMethod("enumerate"))) continue;
      const readings = readingsIn(fn, module, context);
      if (readings.length === 0) continue;
      context.edit(fn, () => {
        const expansions = new Map(readings.flatMap((reading) => new PairLoop(reading, editor, fn).expansions()));
        if (!editor.rewrite(() => expandAll(fn, expansions))) return;
        for (const { call } of readings) remarks?.applied(call.span, `made no array for this \`${call.attr}\``);
      });
    }
  },
};

function makesPairs({ op, attr, args }: Operand, module: Module): boolean {
  if (op !== "method" || args.length !== (attr === "zip" ? 2 : attr === "enumerate" ? 1 : -1)) return false;
  const names = isIter(args[0]) ? [attr, "iter"] : [attr];
  // A longer chain of an iterator's stages is for `iterator-loops`.
  let source = args[0];
  while (isStage(source)) source = source.args[0];
  if (source !== args[0] && isIter(source)) return false;
  return !names.some((name) => module.methods.has(name) || module.fieldNames.has(name));
}

function isIter({ op, attr, args }: Operand): boolean {
  return op === "method" && attr === "iter" && args.length === 1;
}

function readingsIn(fn: Func, module: Module, { analyses }: PassContext): Reading[] {
  const found = new Map<Operand, Reading>();
  for (const block of fn.blocks) {
    const { insts } = block;
    for (let position = 0; position < insts.length; position++) {
      const inst = insts[position];
      if (makesPairs(inst, module)) found.set(inst, { call: inst, readers: new Map() });
      const reading = found.size > 0 ? found.get(inst.args[0]) : undefined;
      if (!reading) continue;
      // An iterator's callbacks run when its elements are asked for, so that cannot be moved past anything.
      if (inst.op === "items" && (reading.call.attr === "zip" || insts[position - 1] === reading.call)) {
        found.set(inst, reading);
        reading.readers.set(inst, []);
      } else if (inst.op === "count") reading.readers.set(inst, []);
      else if (inst.op === "item" && isWithinCount(inst, block, analyses.of(edgesInto, fn)))
        reading.readers.set(inst, partsAfter(insts, position));
    }
  }
  if (found.size === 0) return [];
  const uses = analyses.of(useCounts, fn);
  return [...new Set(found.values())].filter(({ call, readers }) => {
    const lists = [call, ...readers.keys()].filter((inst) => found.has(inst));
    // What `enumerate` gives is read either directly or through `items`, since for an iterator the two differ.
    if (call.attr === "enumerate" && lists.length > 1 && uses[call.id] > 1) return false;
    if (call.attr === "enumerate" && lists.length === 1 && isIter(call.args[0])) return false;
    return readers.size > 1 && lists.reduce((all, { id }) => all + uses[id], 0) === readers.size;
  });
}

/** Whether the index has just been found less than the list's count, and is a counter that never goes below 0. */
function isWithinCount({ args: [list, index] }: Inst, block: Block, incoming: EdgesInto): boolean {
  const [way, another] = incoming.of(block);
  if (!way || another || way.from.exit.edges[0] !== way.edge) return false;
  const { op, args } = way.from.exit.value;
  const position = (way.from.params as readonly Operand[]).indexOf(index);
  if (op !== "lt" || args[0] !== index || args[1].op !== "count" || args[1].args[0] !== list || position < 0)
    return false;
  const isForward = (value: Operand): boolean =>
    value.op === "iadd"
      ? value.args[0] === index && value.args[1].attr === 1
      : value.op === "const" && value.attr === 0;
  const ways = incoming.of(way.from);
  return ways.length > 0 && ways.every(({ edge }) => isForward(edge.args[position]));
}

function partsAfter(insts: readonly Inst[], position: number): Inst[] {
  const taken = [insts[position]];
  for (const inst of insts.slice(position + 1)) {
    const takesApart = inst.op === "field" || inst.op === "index" || (inst.op === "builtin" && inst.attr === ".expect");
    const whole = inst.args[0] as Inst;
    if (!takesApart || !taken.includes(whole) || (whole !== taken[0] && whole.op !== "builtin")) break;
    if (inst.args.some((arg, i) => i > 0 && arg.op !== "const")) break;
    taken.push(inst);
  }
  return taken.slice(1);
}

class PairLoop extends Expander {
  /** The arrays that are read. For what is no array, `enumerate` has the elements of its own result here. */
  private lists: Operand[] = [];
  private isArray: Operand | undefined = undefined;

  constructor(
    private readonly reading: Reading,
    editor: Editor,
    private readonly fn: Func,
  ) {
    super(reading.call, editor);
  }

  expansions(): [Inst, Expansion][] {
    const { call, editor } = this;
    const isZip = call.attr === "zip";
    const expansions: [Inst, Expansion][] = [
      [call, (start) => (isZip ? this.openZip(start) : this.openEnumerate(start))],
    ];
    for (const [inst, parts] of this.reading.readers) {
      const expansion = (start: Block): Block => {
        if (inst.op === "count") return this.shortest(start, inst);
        if (inst.op === "item") return isZip ? this.zipped(start, inst) : this.enumerated(start, inst, parts);
        if (!isZip) this.lists = [editor.atEnd(start, inst).insert("items", this.lists)];
        return start;
      };
      expansions.push([inst, expansion]);
    }
    return expansions;
  }

  /** Makes the call after all. */
  private original(block: Block): Inst {
    const copy = copyInst(this.fn, this.call, [...this.call.args]);
    block.insts.push(copy);
    return copy;
  }

  private openZip(start: Block): Block {
    const { call, editor } = this;
    const other = editor.addBlock();
    editor.setExit(other, { op: "fail", value: this.original(other), span: call.span, inlinedAt: call.inlinedAt });
    let block = start;
    for (const arg of call.args) [block] = this.fork(block, this.at(block).insert("builtin", "isArray", [arg]), other);
    this.lists = call.args.map((arg) => this.at(block).insert("items", [arg]));
    return block;
  }

  private openEnumerate(start: Block): Block {
    const { call, editor } = this;
    const after = editor.addBlock();
    const source = isIter(call.args[0]) ? call.args[0].args[0] : call.args[0];
    this.isArray = this.at(start).insert("builtin", "isArray", [source]);
    const [array, other] = this.fork(start, this.isArray);
    this.jump(array, after, this.at(array).insert("items", [source]));
    this.jump(other, after, this.original(other));
    this.lists = [editor.addParam(after, call.span)];
    return after;
  }

  private shortest(start: Block, count: Inst): Block {
    const { editor } = this;
    const [a, b] = this.lists.map((list) => editor.atEnd(start, count).insert("count", [list]));
    if (!b) {
      editor.replace(count, a);
      return start;
    }
    const after = editor.addBlock();
    const [first, second] = this.fork(start, this.at(start).insert("lt", [a, b]));
    this.jump(first, after, a);
    this.jump(second, after, b);
    editor.replace(count, editor.addParam(after, count.span));
    return after;
  }

  private zipped(start: Block, item: Inst): Block {
    const { insert } = this.at(start);
    const halves = this.lists.map((list) => insert("item", [list, item.args[1]]));
    this.editor.replace(item, insert("array", halves));
    return start;
  }

  /** Each arm takes its own pair apart, so that the one which is made here goes no further. */
  private enumerated(start: Block, item: Inst, parts: readonly Inst[]): Block {
    const { editor, call } = this;
    const [index, after] = [item.args[1], editor.addBlock()];
    const element = this.at(start).insert("item", [this.lists[0], index]);
    const [array, other] = this.fork(start, this.isArray as Operand);
    const { insert } = this.at(array);
    const halves = [index, element];
    const made = isIter(call.args[0])
      ? insert("array", halves)
      : insert("record", layoutOf("", "", ["index", "value"]), halves);
    const originals = [item, ...parts];
    for (const block of [array, other]) {
      const copies: Operand[] = [block === array ? made : element];
      for (const part of parts) {
        const copy = copyInst(this.fn, part, part.args.with(0, copies[originals.indexOf(part.args[0] as Inst)]));
        block.insts.push(copy);
        copies.push(copy);
      }
      this.jump(block, after, ...copies);
    }
    for (const original of originals) editor.replace(original, editor.addParam(after, original.span, original.name));
    return after;
  }
}
