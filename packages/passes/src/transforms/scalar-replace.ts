/**
 * Replaces a record or small array that does not escape by its parts, through joins and loops too.
 *
 *   %2 = record #P{x, y}(%0, %1)
 *   %3 = set_field x(%2, 5)          =>   return %1
 *   %4 = field y(%3)
 *   return %4
 *
 * Values that flow into one another form a web. A web is taken if all of it has one shape and it is only taken apart,
 * updated or returned. Sound because collections are values, without identity, and each operation is replaced only by
 * what its definition gave on that shape. A web that escapes is left whole: its parts would gain a second holder, and
 * updating them in place would become copying.
 */
import {
  type Aggregate,
  type Block,
  contents,
  type Editor,
  type Evaluator,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  type Inst,
  OPS,
  type Op,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";

const MAX_NESTING = 4;

type Shape = Aggregate["shape"];

const UPDATES: readonly Op[] = (Object.keys(OPS) as Op[]).filter((op) => OPS[op].updates);
const SHALLOW = (Object.keys(OPS) as Op[]).filter((op) => OPS[op].shallow);

export const scalarReplace: FunctionPass = {
  name: "scalar-replace",
  description: "replaces records and small arrays that do not escape by their parts",
  preserves: [effects],
  run(fn: Func, { analyses, editor, remarks, scratch }: PassContext): void {
    const found = analyses.of(contents, fn);
    if (!found.has("record") && !found.has("array") && !SHALLOW.some((op) => found.has(op))) return;
    // Taking a record apart frees the records that it held.
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const evaluation = analyses.get(evaluator);
      const shapes = new Webs(fn, scratch.table(fn.valueCount), evaluation, editor.constant(null)).replaceable();
      if (shapes.size === 0 || !editor.rewrite(() => replaceWebs(fn, shapes, evaluation, editor))) return;
      for (const { op, span } of remarks ? shapes.keys() : []) {
        if (op === "record" || op === "array") remarks?.applied(span, `replaced this ${op} by its parts`);
      }
      editor.sweep();
    }
  },
};

function widthOf(shape: Shape): number {
  return typeof shape === "number" ? shape : shape.keys.length;
}

/** Whether the instruction's result is its first operand, perhaps with a part changed. */
function continuesWeb(inst: Inst): boolean {
  return (
    UPDATES.includes(inst.op) ||
    inst.op === "items" ||
    (inst.op === "builtin" && (inst.attr === ".expect" || inst.attr === ".plain"))
  );
}

class Web {
  parent: Web = this;
  shape: Shape | undefined = undefined;
  isSpoilt = false;
  isTakenApart = false;

  root(): Web {
    let web: Web = this;
    while (web.parent !== web) {
      web.parent = web.parent.parent;
      web = web.parent;
    }
    return web;
  }

  admit(shape: Shape | undefined): void {
    this.isSpoilt ||= shape === undefined || (this.shape ?? shape) !== shape;
    this.shape = shape;
  }

  absorb(other: Web): void {
    other.parent = this;
    this.isSpoilt ||= other.isSpoilt;
    if (other.shape !== undefined) this.admit(other.shape);
  }

  /** Whether all of it has one shape, and nothing is known to need it in one piece. */
  get isWhole(): boolean {
    return !this.isSpoilt && this.shape !== undefined;
  }
}

class Webs {
  private readonly members: Operand[] = [];

  constructor(
    fn: Func,
    /** By value id. */
    private readonly webs: (Web | undefined)[],
    private readonly evaluation: Evaluator,
    /** Stands for any part. */
    private readonly anything: Operand,
  ) {
    // No loops here: V8 would compile the first in mid-run, and bail out of those that follow at every later call.
    fn.blocks.forEach(this.addMembers, this);
    fn.blocks.forEach(this.followEdges, this);
    this.members.forEach(this.followDefinition, this);
    if (this.members.some((value) => this.of(value)?.isWhole)) fn.blocks.forEach(this.checkBlock, this);
  }

  /** The shape of each value in a web that can be replaced. */
  replaceable(): Map<Operand, Shape> {
    const shapes = new Map<Operand, Shape>();
    for (const value of this.members) {
      const web = this.of(value) as Web;
      if (web.isWhole && web.isTakenApart) shapes.set(value, web.shape as Shape);
    }
    return shapes;
  }

  private addMembers({ index, params, insts }: Block): void {
    if (index > 0) for (const param of params) this.add(param);
    for (const inst of insts) if (inst.op === "record" || inst.op === "array" || continuesWeb(inst)) this.add(inst);
  }

  private followEdges({ exit }: Block): void {
    for (const { target, args } of exit.edges)
      for (let i = 0; i < args.length; i++) this.flow(args[i], target.params[i]);
  }

  private followDefinition(value: Operand): void {
    if (value.op === "record" || value.op === "array") this.of(value)?.admit(this.evaluation.aggregateOf(value)?.shape);
    else if (value.op !== "param") this.flow(value.args[0], value);
  }

  private checkBlock({ insts, exit }: Block): void {
    for (const inst of insts) this.checkUses(inst);
    const web = exit.op === "return" ? undefined : this.of(exit.value);
    if (web) web.isSpoilt = true;
  }

  private add(value: Operand): void {
    this.webs[value.id] = new Web();
    this.members.push(value);
  }

  private flow(from: Operand, to: Operand): void {
    const source = this.of(from);
    const target = this.of(to) as Web;
    if (source) target.absorb(source);
    else if (!target.isSpoilt) target.admit(from.op === "const" ? this.evaluation.aggregateOf(from)?.shape : undefined);
  }

  private of(value: Operand): Web | undefined {
    return value.id < 0 ? undefined : this.webs[value.id]?.root();
  }

  private checkUses(inst: Inst): void {
    for (let i = 0; i < inst.args.length; i++) {
      // A constant belongs to no web, but an update of it does.
      const web = this.of(inst.args[i]) ?? (i === 0 && continuesWeb(inst) ? this.of(inst) : undefined);
      if (!web || web.isSpoilt || web.shape === undefined) continue;
      const { shape } = web;
      const parts = new Array<Operand>(widthOf(shape)).fill(this.anything);
      const result = i === 0 ? this.evaluation.evaluateOn(inst, { op: "aggregate", shape, parts }) : undefined;
      web.isSpoilt =
        result?.op === "aggregate" ? result.shape !== shape || !continuesWeb(inst) : !result || continuesWeb(inst);
      web.isTakenApart = true;
    }
  }
}

function replaceWebs(fn: Func, shapes: ReadonlyMap<Operand, Shape>, evaluation: Evaluator, editor: Editor): void {
  const parts = new Map<Operand, readonly Operand[]>();
  const partsFor = (value: Operand): readonly Operand[] =>
    parts.get(value) ?? evaluation.aggregateOf(value)?.parts ?? [];
  const split = new Map<Block, number[]>();
  for (const block of fn.blocks) {
    for (const [position, param] of [...block.params].entries()) {
      const shape = shapes.get(param);
      if (shape === undefined) continue;
      const nameOf = (i: number): string | undefined =>
        param.name && `${param.name}_${typeof shape === "number" ? i : shape.keys[i]}`;
      parts.set(
        param,
        Array.from({ length: widthOf(shape) }, (_, i) => editor.addParam(block, param.span, nameOf(i))),
      );
      split
        .set(block, split.get(block) ?? [])
        .get(block)
        ?.push(position);
    }
  }
  for (const block of fn.blocks) {
    for (const inst of block.insts) {
      const whole = inst.args[0];
      const shape = shapes.get(whole) ?? (continuesWeb(inst) ? shapes.get(inst) : undefined);
      if (shape === undefined) continue;
      const result = evaluation.evaluateOn(inst, { op: "aggregate", shape, parts: partsFor(whole) });
      if (!result) throw new Error(`\`${inst.op}\` gave two results on one shape`);
      if (result.op === "aggregate") parts.set(inst, result.parts);
      else editor.replace(inst, result);
    }
    const { exit } = block;
    for (const edge of exit.edges) {
      const positions = split.get(edge.target);
      if (positions) edge.args = [...edge.args, ...positions.flatMap((position) => partsFor(edge.args[position]))];
    }
    const shape = shapes.get(exit.value);
    if (shape !== undefined) {
      const args = partsFor(exit.value);
      const { insert } = editor.atEnd(block, exit.value);
      exit.value = typeof shape === "number" ? insert("array", args) : insert("record", shape, args);
    }
  }
  for (const value of shapes.keys()) editor.remove(value);
}
