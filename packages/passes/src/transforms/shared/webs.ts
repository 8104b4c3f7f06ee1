/** Groups the records and small arrays that flow into one another, by union-find, and finds the groups that never escape. */
import {
  type Aggregate,
  type Block,
  type Evaluator,
  type Func,
  type Inst,
  OPS,
  type Operand,
  type PassContext,
} from "../../plugin-interface.ts";

export type Shape = Aggregate["shape"];

export function widthOf(shape: Shape): number {
  return typeof shape === "number" ? shape : shape.keys.length;
}

/** Whether the instruction's result is its first operand, perhaps with a part changed. */
export function continuesWeb({ op, attr }: Inst): boolean {
  return op === "builtin" ? attr === ".expect" || attr === ".plain" : op === "items" || OPS[op].updates;
}

/** It has several shapes, or something needs it in one piece. */
const SPOILT = 1;
const TAKEN_APART = 2;

/** A web is known by the id of one of its members, plus one, so that 0 is none. */
export class Webs {
  private readonly parents: Int32Array;
  private readonly flags: Int32Array;
  private readonly shapes: (Shape | undefined)[];
  private readonly members: (Operand | undefined)[];
  private count = 0;
  /** Stands for any part. */
  private readonly anything: Operand;

  constructor(
    private readonly fn: Func,
    private readonly evaluation: Evaluator,
    { scratch, editor }: PassContext,
  ) {
    this.parents = scratch.ints(fn.valueCount + 1);
    this.flags = scratch.ints(fn.valueCount + 1);
    this.shapes = scratch.table(fn.valueCount + 1);
    this.members = scratch.table(fn.valueCount);
    this.anything = editor.constant(null);
  }

  /** The shape of each value in a web that can be replaced. */
  replaceable(): Map<Operand, Shape> | undefined {
    const { blocks } = this.fn;
    blocks.forEach(this.addMembers, this);
    blocks.forEach(this.followEdges, this);
    if (!this.followDefinitions()) return undefined;
    blocks.forEach(this.checkBlock, this);
    let shapes: Map<Operand, Shape> | undefined;
    for (let i = 0; i < this.count; i++) {
      const value = this.members[i] as Operand;
      const web = this.of(value);
      if (this.flags[web] === TAKEN_APART) shapes = (shapes ?? new Map()).set(value, this.shapes[web]);
    }
    return shapes;
  }

  private addMembers({ index, params, insts }: Block): void {
    if (index > 0) for (const param of params) this.add(param);
    for (const inst of insts) if (inst.op === "record" || inst.op === "array" || continuesWeb(inst)) this.add(inst);
  }

  private add(value: Operand): void {
    this.parents[value.id + 1] = value.id + 1;
    this.members[this.count++] = value;
  }

  private followEdges({ exit }: Block): void {
    for (const { target, args } of exit.edges)
      for (let i = 0; i < args.length; i++) this.flow(args[i], target.params[i]);
  }

  /** Gives whether any web has one shape throughout. */
  private followDefinitions(): boolean {
    for (let i = 0; i < this.count; i++) {
      const value = this.members[i] as Operand;
      if (value.op === "record" || value.op === "array")
        this.admit(this.of(value), this.evaluation.aggregateOf(value)?.shape);
      else if (value.op !== "param") this.flow(value.args[0], value);
    }
    for (let i = 0; i < this.count; i++)
      if (this.wholeShapeOf(this.of(this.members[i] as Operand)) !== undefined) return true;
    return false;
  }

  private flow(from: Operand, to: Operand): void {
    const source = this.of(from);
    const target = this.of(to);
    if (source === 0) {
      if (!(this.flags[target] & SPOILT))
        this.admit(target, from.op === "const" ? this.evaluation.aggregateOf(from)?.shape : undefined);
      return;
    }
    this.parents[source] = target;
    this.flags[target] |= this.flags[source];
    if (this.shapes[source] !== undefined) this.admit(target, this.shapes[source]);
  }

  private admit(web: number, shape: Shape | undefined): void {
    if (shape === undefined || (this.shapes[web] ?? shape) !== shape) this.flags[web] |= SPOILT;
    this.shapes[web] = shape;
  }

  private of({ id }: Operand): number {
    const { parents } = this;
    let web = parents[id + 1];
    while (parents[web] !== web) {
      parents[web] = parents[parents[web]];
      web = parents[web];
    }
    return web;
  }

  private wholeShapeOf(web: number): Shape | undefined {
    return this.flags[web] & SPOILT ? undefined : this.shapes[web];
  }

  private checkBlock({ insts, exit }: Block): void {
    for (const inst of insts) this.checkUses(inst);
    if (exit.op !== "return") this.flags[this.of(exit.value)] |= SPOILT;
  }

  private checkUses(inst: Inst): void {
    for (let i = 0; i < inst.args.length; i++) {
      // A constant belongs to no web, but an update of it does.
      const web =
        this.of(inst.args[i]) || (i === 0 && inst.args[0].op === "const" && continuesWeb(inst) ? this.of(inst) : 0);
      const shape = this.wholeShapeOf(web);
      if (shape !== undefined) this.flags[web] |= i === 0 && this.takesApart(inst, shape) ? TAKEN_APART : SPOILT;
    }
  }

  private takesApart(inst: Inst, shape: Shape): boolean {
    // Most are loops that fill an array.
    if (inst.op === "push") return false;
    const parts = new Array<Operand>(widthOf(shape)).fill(this.anything);
    const result = this.evaluation.evaluateOn(inst, { op: "aggregate", shape, parts });
    return result?.op === "aggregate" ? result.shape === shape && continuesWeb(inst) : !!result && !continuesWeb(inst);
  }
}
