/** Writes straight-line code into a sketch, computing what the operands settle instead of writing it. */
import {
  type Aggregate,
  type Block,
  copyInst,
  type InlinedCall,
  type Inst,
  newInst,
  OPS,
  type Operand,
  type Sketch,
  sameOperand,
} from "../../plugin-interface.ts";
import type { Session } from "./session.ts";
import { constantGlobal } from "./steering.ts";

/** A way that has reached a point of the source: the block that it is in, which has no exit yet, and its values. */
export interface Arrival {
  readonly from: Block;
  readonly values: readonly Operand[];
}

type Origin = Pick<Operand, "span" | "name">;

/** How deeply records and arrays are merged part by part. */
const MAX_MERGE_DEPTH = 3;

export class Writer {
  /** Where the next instruction goes. */
  block: Block;
  /** Records and arrays that new code holds. To read a part past one would give that part a second holder, and a copy. */
  private readonly held = new Set<Operand>();

  constructor(
    readonly sketch: Sketch,
    private readonly session: Session,
  ) {
    [this.block] = sketch.fn.blocks;
  }

  /** The result of the instruction on these operands, if it need not be run. */
  fold(inst: Inst, args: readonly Operand[], inlinedAt: InlinedCall | undefined): Operand | undefined {
    const { evaluator, trials, context } = this.session;
    if (inst.op === "get_global") return constantGlobal(inst.attr, context);
    const value = inst.op === "call" && !trials.isInTrial ? undefined : evaluator.evaluateBriefly(inst, args);
    if (!trials.isInTrial) return value && !evaluator.isBlank(value) ? value : undefined;
    const result = value ?? this.foldOnParts(inst, args, inlinedAt);
    if (!result) return undefined;
    trials.tally.folded++;
    const { calls, shallow } = OPS[inst.op];
    if ((calls || shallow) && args.length > 0 && typeof args[0].attr !== "number") trials.tally.reads++;
    return result;
  }

  write(like: Origin & Pick<Inst, "op" | "attr">, args: readonly Operand[], inlinedAt: InlinedCall | undefined): Inst {
    const made = newInst(this.sketch.fn, like.op as "call", like.attr as string, [...args], like.span);
    made.inlinedAt = inlinedAt;
    made.name = like.name;
    this.block.insts.push(made);
    // Most of those that unfolding builds are taken apart again, and go.
    if (like.op === "record" || like.op === "array") return made;
    this.session.trials.tally.written++;
    for (const arg of args) this.hold(arg);
    return made;
  }

  /** Leads `from` to a new block, and goes on there. Doing so again takes back all that was written since. */
  restartAfter(from: Block): void {
    this.block = this.sketch.addBlock();
    this.jump(from, this.block, []);
  }

  jump(from: Block, target: Block, args: Operand[]): void {
    this.sketch.setExit(from, { op: "jump", edges: [{ target, args }] });
  }

  /** Goes on where the ways meet, and gives the values there. */
  merge(arrivals: readonly Arrival[], origins: readonly Origin[]): readonly Operand[] {
    if (arrivals.length === 1) {
      this.block = arrivals[0].from;
      return arrivals[0].values;
    }
    const block = this.sketch.addBlock();
    this.block = block;
    const args = arrivals.map((): Operand[] => []);
    const join = (values: readonly Operand[], origin: Origin, depth: number): Operand => {
      if (values.every((value) => sameOperand(value, values[0]))) return values[0];
      const wholes = depth < MAX_MERGE_DEPTH ? this.alike(values) : undefined;
      if (wholes) {
        const parts = wholes[0].parts.map((_, i) =>
          join(
            wholes.map((whole) => whole.parts[i]),
            origin,
            depth + 1,
          ),
        );
        return this.build({ ...wholes[0], parts }, origin, undefined);
      }
      for (const [i, value] of values.entries()) args[i].push(value);
      return this.sketch.addParam(block, origin.span, origin.name);
    };
    const merged = origins.map((origin, i) =>
      join(
        arrivals.map(({ values }) => values[i]),
        origin,
        0,
      ),
    );
    for (const [i, { from }] of arrivals.entries()) this.jump(from, block, args[i]);
    return merged;
  }

  /** Undefined unless it is a record or a short array that may be taken apart. */
  partsOf(value: Operand): Aggregate | undefined {
    return this.held.has(value) ? undefined : this.session.evaluator.aggregateOf(value);
  }

  /** Their parts, if they have one shape and are worth keeping apart. */
  private alike(values: readonly Operand[]): Aggregate[] | undefined {
    if (!this.session.trials.isInTrial || values.every(({ op }) => op === "const")) return undefined;
    const wholes = values.map((value) => this.partsOf(value));
    return wholes.every((whole) => whole && whole.shape === wholes[0]?.shape) ? (wholes as Aggregate[]) : undefined;
  }

  private foldOnParts(inst: Inst, args: readonly Operand[], inlinedAt: InlinedCall | undefined): Operand | undefined {
    const { evaluator, context } = this.session;
    const { shallow, calls } = OPS[inst.op];
    const whole = (shallow || calls) && args.length > 0 ? evaluator.aggregateOf(args[0]) : undefined;
    if (!whole) return undefined;
    const { fn } = this.sketch;
    const isPush =
      inst.op === "method" && inst.attr === "push" && args.length === 2 && !context.module.methods.has("push");
    const asked =
      isPush && typeof whole.shape === "number"
        ? newInst(fn, "push", undefined, [...args], inst.span)
        : copyInst(fn, inst, [...args]);
    const result = evaluator.evaluateOn(asked, whole);
    if (!result || result.op === "const") return result;
    if (this.held.has(args[0])) return undefined;
    return result.op === "aggregate" ? this.build(result, inst, inlinedAt) : result;
  }

  build({ shape, parts }: Aggregate, { span, name }: Origin, inlinedAt: InlinedCall | undefined): Operand {
    const isArray = typeof shape === "number";
    const made = this.write(
      { op: isArray ? "array" : "record", attr: isArray ? undefined : shape, span, name },
      parts,
      inlinedAt,
    );
    return this.session.evaluator.evaluate(made, parts) ?? made;
  }

  private hold(value: Operand): void {
    const pending = [value];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ((next.op !== "record" && next.op !== "array") || this.held.has(next)) continue;
      this.held.add(next);
      this.session.trials.tally.written++;
      for (const part of next.args) pending.push(part);
    }
  }
}
