/** The effects of one instruction, given the summaries of the functions that it may run. */
import { type Inst, type Module, OPS, type Op, type Operand, type Param } from "@shapec/ir";
import { type Behaviour, Effect, type Effects, isScalarKind, type Method } from "@shapec/runtime";
import { behaviourOf, methodsNamed } from "@shapec/stdlib";
import { evidentFunction, evidentKind, evidentKinds, hasWrongArity, joinsText } from "../behaviour.ts";
import { MAX_PARTS } from "../constants/lattice.ts";
import { CLOSED_WORLD, IMPURE, LEAKS_CLOSURE, MAKES_CELL, MAY_NOT_RETURN, Summary, TRACKED_PARAMS } from "./summary.ts";

/** What the rest of the module does. */
export interface EffectContext {
  readonly module: Module;
  /** Whether any value in the module can be a lazy iterator. */
  readonly hasIterators: boolean;
  /** What the functions that iterators hold may do. */
  stageEffects(): Effects;
  /** The types of the natives that the module can hold. */
  natives(): ReadonlySet<string>;
  summaryOf(name: string): Summary;
  /** That of all the module's methods of this name together. */
  methodEffects(name: string): Effects;
}

/** How many known closures, captured by one another, are followed for one instruction. */
const MAX_CLOSURES = 32;

const NO_OPERANDS: readonly Operand[] = [];
const FIRST: readonly number[] = [0];
const UNKNOWN_CODE = Effect.Unknown | MAY_NOT_RETURN;

export class Collector {
  private readonly into = new Summary();
  private params: readonly Param[] | undefined = undefined;
  private closures = 0;
  /** Whether an operand may be a `closure` instruction. Few functions have one, and it comes before its uses. */
  private mayLeak = false;
  /** For each plain op that has been met, the most that it can do; -1 if that depends on other code. */
  private readonly bounds = new Map<Op, number>();

  constructor(private readonly context: EffectContext) {}

  /**
   * Gives the summary that it adds to, empty again. `params` are those of the function being summarized. Without them,
   * every cell belongs to the outside world.
   */
  start(params: readonly Param[] | undefined): Summary {
    const { into } = this;
    into.bits = into.readsCells = into.writesCells = into.callsParams = 0;
    this.params = params;
    this.mayLeak = params === undefined;
    return into;
  }

  add(inst: Inst): void {
    const { into } = this;
    const { args } = inst;
    this.closures = 0;
    switch (inst.op) {
      case "record":
      case "is":
        break;
      case "closure":
        this.mayLeak = true;
        break;
      case "call":
        this.call(inst.attr, args);
        break;
      case "apply":
        into.bits |= Effect.MayFail;
        this.apply(args[0], args.slice(1));
        return void this.leak(args, FIRST);
      case "push":
        if (!isEvidentArray(args[0])) this.builtIn(inst, behaviourOf(inst));
        break;
      case "cell":
        into.bits |= this.params ? MAKES_CELL : Effect.Identity;
        break;
      case "load":
        this.read(args[0]);
        break;
      case "store":
        this.write(args[0]);
        break;
      case "get_global": {
        const global = this.context.module.globals.get(inst.attr);
        if (!global?.initial) into.bits |= Effect.MayFail;
        if (global?.mutable) into.bits |= Effect.ReadsState;
        break;
      }
      case "set_global":
        into.bits |= Effect.WritesState;
        break;
      case "opaque":
        into.bits |= UNKNOWN_CODE;
        break;
      case "method":
        return void this.method(inst, inst.attr);
      case "builtin":
        return void this.builtIn(inst, behaviourOf(inst));
      default:
        // Most of a function's operators can add nothing to what its first has.
        if (!this.mayLeak && (this.boundOf(inst) & ~into.bits) === 0) return;
        return void (joinsText(inst) || this.builtIn(inst, behaviourOf(inst)));
    }
    this.leak(args, undefined);
  }

  /** Notes the closures among the operands that may be kept, which is all but those at the positions `called`. */
  leak(operands: readonly Operand[], called: readonly number[] | undefined): void {
    for (let i = 0; this.mayLeak && i < operands.length; i++) {
      if (operands[i].op === "closure" && !called?.includes(i)) this.into.bits |= LEAKS_CLOSURE;
    }
  }

  private boundOf(inst: Inst): number {
    let bound = this.bounds.get(inst.op);
    if (bound === undefined) {
      const { effects, callbacks, dispatches } = behaviourOf(inst) as Behaviour;
      const { module, hasIterators } = this.context;
      const runsCode =
        effects & (Effect.Unknown | (hasIterators ? Effect.Iterates : 0)) ||
        callbacks.length > 0 ||
        dispatches.some((name) => module.methods.has(name));
      bound = runsCode ? -1 : effects & ~Effect.Iterates;
      this.bounds.set(inst.op, bound);
    }
    return bound;
  }

  private method(inst: Inst, name: string): void {
    const { context, into } = this;
    const { fieldNames, methods } = context.module;
    const namesakes = methodsNamed(name);
    into.bits |= Effect.MayFail;
    if (namesakes.length === 0 || namesakes.some(hasEffect)) into.bits |= CLOSED_WORLD;
    if (methods.has(name)) into.bits |= context.methodEffects(name);
    const mayBeField = fieldNames.has(name) || (!methods.has(name) && namesakes.length === 0);
    if (mayBeField && (evidentKinds(inst.args[0])?.includes("record") ?? true)) into.bits |= UNKNOWN_CODE;
    if (context.hasIterators || methods.has(name)) this.leak(inst.args, undefined);
    this.builtIn(inst, behaviourOf(inst, namesakes.length > 1 ? context.natives() : undefined));
  }

  private builtIn(inst: Inst, behaviour: Behaviour | undefined): void {
    const { context, into } = this;
    const { args } = inst;
    if (!behaviour || hasWrongArity(inst)) into.bits |= Effect.MayFail;
    this.leak(args, behaviour?.callbacks);
    if (!behaviour) return;
    const { effects } = behaviour;
    into.bits |= (effects & ~Effect.Iterates) | (effects & Effect.Unknown ? MAY_NOT_RETURN : 0);
    if (effects & Effect.Iterates && context.hasIterators && args.some(mayBeIterator))
      into.bits |= MAY_NOT_RETURN | context.stageEffects();
    if (context.module.methods.size > 0) {
      for (const method of behaviour.dispatches) {
        // An operator calls the method of its left operand alone.
        if (this.mayHaveMethod(args, OPS[inst.op].operator ? 1 : args.length, method))
          into.bits |= context.methodEffects(method);
      }
    }
    for (const position of behaviour.callbacks) if (position < args.length) this.apply(args[position], NO_OPERANDS);
  }

  /** Whether any of the first `count` operands may. */
  private mayHaveMethod(operands: readonly Operand[], count: number, method: string): boolean {
    const types = this.context.module.methods.get(method);
    for (let i = 0; types && i < count; i++)
      if (evidentKinds(operands[i])?.some((kind) => !isScalarKind(kind) || types.has(kind)) ?? true) return true;
    return false;
  }

  /** `args` may be fewer than the function's parameters; the rest are unknown. */
  private call(name: string, args: readonly Operand[]): void {
    const { bits, readsCells, writesCells, callsParams } = this.context.summaryOf(name);
    this.into.bits |= bits;
    for (let i = 0, left = readsCells | writesCells | callsParams; left !== 0; i++, left >>= 1) {
      if (readsCells & (1 << i)) this.read(args[i]);
      if (writesCells & (1 << i)) this.write(args[i]);
      if (callsParams & (1 << i)) this.apply(args[i], NO_OPERANDS);
    }
  }

  private apply(callee: Operand | undefined, args: readonly Operand[]): void {
    const { into } = this;
    if (callee && this.closures++ < MAX_CLOSURES) {
      const global = callee.op === "get_global" ? this.context.module.globals.get(callee.attr) : undefined;
      if (global?.initial && !global.mutable) {
        // The call graph has no edge for this, so it may be part of a cycle.
        into.bits |= Effect.MayDiverge;
        return void this.apply(global.initial, args);
      }
      const known = evidentFunction(callee);
      if (known) return void this.call(known.name, [...known.captures, ...args]);
      if ((evidentKind(callee) ?? "function") !== "function") return;
    }
    const position = this.positionOf(callee);
    // A function that is given a cell can write to it, which a summary in terms of parameters could not say.
    if (position >= 0 && !args.some((arg) => arg.op === "cell")) into.callsParams |= 1 << position;
    else into.bits |= UNKNOWN_CODE;
  }

  private read(cell: Operand | undefined): void {
    const position = this.positionOf(cell);
    if (position >= 0) this.into.readsCells |= 1 << position;
    else if (cell?.op !== "cell" || !this.params) this.into.bits |= Effect.ReadsState;
  }

  private write(cell: Operand | undefined): void {
    const position = this.positionOf(cell);
    if (position >= 0) this.into.writesCells |= 1 << position;
    else if (cell?.op !== "cell" || !this.params) this.into.bits |= Effect.WritesState;
  }

  private positionOf(operand: Operand | undefined): number {
    const position = operand?.op === "param" && this.params ? this.params.indexOf(operand) : -1;
    return position < TRACKED_PARAMS ? position : -1;
  }
}

function hasEffect({ definition }: Method): boolean {
  return (definition.effects & (IMPURE | Effect.Unknown)) !== 0;
}

function isEvidentArray(operand: Operand): boolean {
  let source = operand;
  for (let pushes = 0; source.op === "push" && pushes < MAX_PARTS; pushes++) source = source.args[0];
  return evidentKind(source) === "array";
}

function mayBeIterator(operand: Operand): boolean {
  return evidentKinds(operand)?.includes("Iterator") ?? true;
}
