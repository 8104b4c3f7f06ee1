/**
 * Finds the constants that steer: those that settle a loop's end, a branch, or which function is called. Unfolding
 * keeps a copy of code for each of their values, and lets all others vary. This is a guess made before unfolding,
 * like a binding-time analysis; a wrong one costs time or a chance, and never changes a result.
 */
import {
  type Block,
  type Const,
  contents,
  effects,
  estimateTurns,
  evaluator,
  type Func,
  type Inst,
  type Loop,
  OPS,
  type Operand,
  type Param,
  type PassContext,
} from "../../plugin-interface.ts";
import { Source } from "./source.ts";

/** How many values one trace may visit. */
const MAX_TRACED = 400;
/** How many calls deep a constant is followed to what it steers. */
const MAX_HANDOVERS = 8;
/** One bit of a small integer stands for each parameter. */
const MAX_PARAMS = 30;
/** How deeply the known parts of a value are looked for. */
const MAX_NESTING = 6;

export interface LoopSteering {
  /** The loop's variables that steer it, and all that they are computed from. */
  readonly values: Pick<ReadonlySet<Operand>, "has">;
  /** Whether the constants do more than count its turns. */
  readonly readsData: boolean;
  readonly turns: number | undefined;
}

/** Whether it is a constant, or is built here with a constant in it or as a variant of the user's. */
export function isPartlyKnown(value: Operand, depth = 0): boolean {
  if (value.op === "const") return true;
  if (depth > MAX_NESTING || (value.op !== "record" && value.op !== "array" && value.op !== "closure")) return false;
  if (value.op === "record" && value.attr.variant !== "" && value.attr.type !== "Result") return true;
  return value.args.some((part) => isPartlyKnown(part, depth + 1));
}

export function readsElement({ op, attr, args }: Inst): boolean {
  return op === "index" || op === "item" || (op === "method" && args.length > 1 && attr !== "push");
}

/** For one run of the pass. */
export class Steering {
  private readonly sources = new Map<Func, Source>();
  /** By function and by the known parameters. */
  private readonly masks = new Map<Func, Map<number, number>>();

  constructor(readonly context: PassContext) {}

  sourceOf(fn: Func): Source {
    if (!this.sources.has(fn)) this.sources.set(fn, new Source(fn, this.context));
    return this.sources.get(fn) as Source;
  }

  forget(fn: Func): void {
    this.sources.delete(fn);
  }

  /** A bit for each argument that is known and steers the callee. */
  ofCall(callee: Func, args: readonly Operand[]): number {
    const known = maskOf(args, (arg) => isPartlyKnown(arg));
    if (known === 0 || callee.hints.specialize) return known;
    // Where all callers agree on a constant, the callee has it already and no longer reads the parameter.
    const found = this.context.analyses.of(contents, callee);
    const used = known & maskOf(callee.blocks[0].params, (param) => found.mayUse(param as Param));
    return used && this.ofFunction(callee, used, 0);
  }

  /** `entering` gives what stands for the loop's variables and for values from outside, if that is known. */
  ofLoop(source: Source, loop: Loop, entering: (value: Operand) => Operand | undefined): LoopSteering | undefined {
    const { header, blocks } = loop;
    const isKnown = (value: Operand): boolean => {
      const given = entering(value);
      return given !== undefined && (source.homes[value.id] === header ? given.op === "const" : isPartlyKnown(given));
    };
    const tracer = new Tracer(source, loop, isKnown, this.context);
    const steers = (): boolean => header.params.some((param) => tracer.has(param));
    if (!blocks.some((block) => source.leaves(block, loop) && tracer.trace(block.exit.value) && steers()))
      return undefined;
    let readsData = false;
    for (const { insts } of blocks) {
      for (const inst of insts) if (readsElement(inst) && tracer.trace(inst)) readsData = true;
    }
    // What no later turn depends on may be merged where ways meet.
    const narrowed = new Tracer(source, loop, isKnown, this.context);
    for (const param of header.params) if (tracer.has(param)) narrowed.trace(param);
    return {
      values: narrowed,
      readsData,
      turns: estimateTurns(loop, (value) => (value.id < 0 ? value : entering(value))),
    };
  }

  private ofFunction(fn: Func, known: number, depth: number): number {
    const masks = this.masks.get(fn) ?? new Map<number, number>();
    this.masks.set(fn, masks);
    const earlier = masks.get(known);
    if (earlier !== undefined || depth > MAX_HANDOVERS) return earlier ?? 0;
    const params: readonly Operand[] = fn.blocks[0].params;
    const source = this.sourceOf(fn);
    const isKnown = (param: Operand): boolean => hasBit(known, params.indexOf(param));
    const tracer = new Tracer(source, undefined, isKnown, this.context);
    const found = (): number => maskOf(params, (param) => tracer.has(param));
    for (const { insts, exit } of fn.blocks) {
      if (exit.op === "branch") tracer.trace(exit.value);
      for (const inst of insts) {
        if (inst.op === "apply" || (inst.op === "method" && this.context.module.methods.has(inst.attr)))
          tracer.trace(inst.args[0]);
      }
    }
    // A call that leads back here finds this much.
    masks.set(known, found());
    const { calls } = this.context.analyses.of(contents, fn);
    if (calls.length === 0) return found();
    const probe = new Tracer(source, undefined, isKnown, this.context);
    for (const { attr, args } of calls) {
      if (found() === known) break;
      const passed = maskOf(args, (arg) => probe.trace(arg));
      const steers = passed && this.ofFunction(this.context.module.functions.get(attr) as Func, passed, depth + 1);
      for (const [i, arg] of args.entries()) if (hasBit(steers, i)) tracer.trace(arg);
    }
    masks.set(known, found());
    return found();
  }
}

export function hasBit(mask: number, position: number): boolean {
  return position < MAX_PARAMS && (mask & (1 << position)) !== 0;
}

function maskOf(values: readonly Operand[], test: (value: Operand) => boolean): number {
  let mask = 0;
  for (let i = 0; i < values.length && i < MAX_PARAMS; i++) if (test(values[i])) mask |= 1 << i;
  return mask;
}

/** What the current trace takes to be known, so that it can go round a loop. Empty between traces. */
const assumed: Operand[] = [];

/** Follows values back to where they come from, within a loop or a whole function. */
class Tracer {
  /** For the values that have been met: whether they are known. */
  private readonly verdicts = new Map<Operand, boolean>();

  constructor(
    private readonly source: Source,
    private readonly loop: Loop | undefined,
    private readonly isKnown: (value: Operand) => boolean,
    private readonly context: PassContext,
  ) {}

  /** Whether a successful trace has passed the value. */
  has(value: Operand): boolean {
    return this.verdicts.get(value) === true;
  }

  /** Whether the value is computed from known ones alone. */
  trace(value: Operand): boolean {
    const isKnown = this.visit(value);
    for (let each = assumed.pop(); each; each = assumed.pop())
      if (!isKnown && this.has(each)) this.verdicts.delete(each);
    return isKnown;
  }

  private visit(value: Operand): boolean {
    if (value.op === "const") return true;
    const verdict = this.verdicts.get(value);
    if (verdict !== undefined || assumed.length > MAX_TRACED) return verdict === true;
    this.verdicts.set(value, true);
    assumed.push(value);
    if (this.follow(value, this.source.homes[value.id])) return true;
    this.verdicts.set(value, false);
    return false;
  }

  private follow(value: Operand, home: Block): boolean {
    const { source, loop, context } = this;
    if (loop && !source.isWithin(home, loop)) return this.isKnown(value);
    if (value.op === "param") {
      const isStart = home === (loop?.header ?? source.fn.blocks[0]);
      if (isStart && !this.isKnown(value)) return false;
      // The variables of an inner loop are known only if that is unfolded too.
      if (!isStart && source.loops.of(home)?.header === home && !this.visit(home.exit.value)) return false;
      const position = home.params.indexOf(value);
      return source.incoming
        .of(home)
        .every(({ from, edge }) => (isStart && from.index < home.index) || this.visit(edge.args[position]));
    }
    if (value.op === "get_global") return constantGlobal(value.attr, context) !== undefined;
    const { stateful, calls } = OPS[value.op];
    if (stateful || value.op === "opaque" || !value.args.every((arg) => this.visit(arg))) return false;
    return !calls || value.args.length > 0 || context.analyses.get(effects).isRepeatable(value as Inst);
  }
}

export function constantGlobal(name: string, { module, analyses }: PassContext): Const | undefined {
  const global = module.globals.get(name);
  return global?.initial && !global.mutable && analyses.get(evaluator).isSmall(global.initial)
    ? global.initial
    : undefined;
}
