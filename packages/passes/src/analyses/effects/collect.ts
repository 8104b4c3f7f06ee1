/** The effects of one instruction, given the summaries of the functions that it may run. */

import type { Func, Inst, Module, Operand, Param, Span } from "@shapec/ir";
import { type Behaviour, Effect, type Effects } from "@shapec/runtime";
import { methodsNamed } from "@shapec/stdlib";
import { behaviourOf, evidentFunction, evidentKind, hasWrongArity } from "../behaviour.ts";
import { MAX_PARTS } from "../constants/lattice.ts";
import {
  callAt,
  effectAt,
  IMPURE,
  LEAKS_CLOSURE,
  MAKES_CELL,
  MAY_NOT_RETURN,
  type Summary,
  TRACKED_PARAMS,
  type Witness,
  WRITES_STATE,
} from "./summary.ts";

export interface Surroundings {
  readonly module: Module;
  /** Whether any value in the module can be a lazy iterator. */
  readonly hasIterators: boolean;
  /** Whether all functions that an iterator can hold are known, and at worst fail or do not end. */
  readonly hasPureStages: boolean;
  functionNamed(name: string): { readonly fn: Func; readonly summary: Summary };
  /** All the module's methods of this name together, with no parameter effects. */
  methodsNamed(name: string): Summary | undefined;
}

/** How many known closures, captured by one another, are followed for one instruction. */
const MAX_CLOSURES = 32;

const NO_OPERANDS: readonly Operand[] = [];

export class Collector {
  private closures = 0;

  /** `params` are those of the function being summarized. Without them, every cell belongs to the outside world. */
  constructor(
    private readonly around: Surroundings,
    private readonly into: Summary,
    private readonly params: readonly Param[] | undefined,
  ) {}

  add(inst: Inst): void {
    const { args, span } = inst;
    this.closures = 0;
    switch (inst.op) {
      case "record":
      case "is":
      case "closure":
        break;
      case "call":
        this.call(inst.attr, args, span);
        break;
      case "apply":
        this.into.bits |= Effect.MayFail;
        this.apply(args[0], args.slice(1), span, undefined);
        return void this.leak(args, [0]);
      case "push":
        if (!isEvidentArray(args[0])) this.builtIn(inst, behaviourOf(inst));
        break;
      case "cell":
        this.into.bits |= this.params ? MAKES_CELL : Effect.Identity;
        break;
      case "load":
        this.read(args[0], span);
        break;
      case "store":
        this.write(args[0], effectAt(span, `writes to ${describe(args[0], "a variable")}, which is not its own`));
        break;
      case "get_global": {
        const global = this.around.module.globals.get(inst.attr);
        if (!global?.initial) this.into.bits |= Effect.MayFail;
        if (global?.mutable)
          this.raise(Effect.ReadsState, span, `reads \`${inst.attr}\`, a module variable that can change`);
        break;
      }
      case "set_global":
        this.raise(WRITES_STATE, span, `writes to the module variable \`${inst.attr}\``);
        break;
      case "opaque":
        this.raise(Effect.Unknown | MAY_NOT_RETURN, span, `uses code that cannot be analyzed (${inst.attr})`);
        break;
      default:
        return void this.builtIn(inst, behaviourOf(inst, this.around.module));
    }
    this.leak(args, undefined);
  }

  /** Notes the closures among the operands that may be kept, which is all but those at the positions `called`. */
  leak(operands: readonly Operand[], called: readonly number[] | undefined): void {
    for (let i = 0; i < operands.length; i++) {
      if (operands[i].op === "closure" && !called?.includes(i)) this.into.bits |= LEAKS_CLOSURE;
    }
  }

  private builtIn(inst: Inst, behaviour: Behaviour | undefined): void {
    const { args, span } = inst;
    const name = typeof inst.attr === "string" ? inst.attr : inst.op;
    const isMethod = inst.op === "method";
    if (isMethod || !behaviour || hasWrongArity(inst)) this.into.bits |= Effect.MayFail;
    if (isMethod) {
      this.dispatch(name, span);
      const { fieldNames, methods } = this.around.module;
      const mayBeField = fieldNames.has(name) || (!methods.has(name) && methodsNamed(name).length === 0);
      if (mayBeField && (evidentKind(args[0]) ?? "record") === "record") {
        this.raise(Effect.Unknown | MAY_NOT_RETURN, span, `calls \`${name}\`, which may be a function held in a field`);
      }
    }
    const mayKeepCallback = isMethod && (this.around.hasIterators || this.around.module.methods.has(name));
    this.leak(args, mayKeepCallback ? undefined : behaviour?.callbacks);
    if (!behaviour) return;
    let effects = behaviour.effects & ~Effect.Iterates;
    if (behaviour.effects & Effect.Iterates && this.around.hasIterators && args.some(mayBeIterator)) {
      effects |= MAY_NOT_RETURN;
      if (!this.around.hasPureStages)
        this.raise(Effect.Unknown, span, "may run the functions that a lazy iterator holds");
    }
    if (effects & (IMPURE | Effect.Unknown)) {
      effects |= effects & Effect.Unknown ? MAY_NOT_RETURN : 0;
      this.raise(effects, span, name === "print" ? "prints" : `uses \`${name}\`, which ${outsideEffect(effects)}`);
    }
    this.into.bits |= effects;
    if (this.around.module.methods.size > 0) {
      for (const method of behaviour.dispatches) {
        // An operator calls the method of its left operand alone.
        if (this.mayHaveMethod(method === inst.op ? args.slice(0, 1) : args, method)) this.dispatch(method, span);
      }
    }
    for (const position of behaviour.callbacks) {
      if (position < args.length) this.apply(args[position], NO_OPERANDS, span, undefined);
    }
  }

  private mayHaveMethod(operands: readonly Operand[], method: string): boolean {
    const types = this.around.module.methods.get(method);
    if (!types) return false;
    return operands.some((operand) => {
      const kind = evidentKind(operand);
      return !kind || !SCALARS.has(kind) || types.has(kind);
    });
  }

  private dispatch(method: string, span: Span): void {
    const summary = this.around.methodsNamed(method);
    if (summary) this.inherit(summary, method, span);
  }

  private inherit(callee: Summary, label: string, span: Span): void {
    const { into } = this;
    into.bits |= callee.bits;
    if (callee.whyImpure) into.whyImpure ??= callAt(span, label, callee.whyImpure);
    if (callee.whyUnknown && callee.bits & Effect.Unknown) into.whyUnknown ??= callAt(span, label, callee.whyUnknown);
  }

  /** `args` may be fewer than the function's parameters; the rest are unknown. */
  private call(name: string, args: readonly Operand[], span: Span): void {
    const { fn, summary } = this.around.functionNamed(name);
    this.inherit(summary, fn.label, span);
    const { readsCells, writesCells, callsParams, whyWrites, whyCalls } = summary;
    for (let i = 0, left = readsCells | writesCells | callsParams; left !== 0; i++, left >>= 1) {
      const arg: Operand | undefined = args[i];
      if (readsCells & (1 << i)) this.read(arg, span);
      if (writesCells & (1 << i) && whyWrites) this.write(arg, callAt(span, fn.label, whyWrites));
      if (callsParams & (1 << i) && whyCalls) this.apply(arg, NO_OPERANDS, span, callAt(span, fn.label, whyCalls));
    }
  }

  private apply(callee: Operand | undefined, args: readonly Operand[], span: Span, through: Witness | undefined): void {
    const { into } = this;
    if (callee && this.closures++ < MAX_CLOSURES) {
      const global = callee.op === "get_global" ? this.around.module.globals.get(callee.attr) : undefined;
      if (global?.initial && !global.mutable) {
        // The call graph has no edge for this, so it may be part of a cycle.
        into.bits |= Effect.MayDiverge;
        return void this.apply(global.initial, args, span, through);
      }
      const known = evidentFunction(callee);
      if (known) return void this.call(known.name, [...known.captures, ...args], span);
      if ((evidentKind(callee) ?? "function") !== "function") return;
    }
    const position = this.positionOf(callee);
    // A function that is given a cell can write to it, which a summary in terms of parameters could not say.
    if (position >= 0 && !args.some((arg) => arg.op === "cell")) {
      into.callsParams |= 1 << position;
      into.whyCalls ??=
        through ?? effectAt(span, `calls ${describe(callee, "a parameter")}, a function that it was given`);
    } else {
      into.bits |= Effect.Unknown | MAY_NOT_RETURN;
      into.whyUnknown ??=
        through ?? effectAt(span, `calls ${describe(callee, "a value")}, a function that is not known here`);
    }
  }

  private read(cell: Operand | undefined, span: Span): void {
    if (cell?.op === "cell" && this.params) return;
    const position = this.positionOf(cell);
    if (position >= 0) this.into.readsCells |= 1 << position;
    else this.raise(Effect.ReadsState, span, `reads ${describe(cell, "a variable")}, which others can change`);
  }

  private write(cell: Operand | undefined, why: Witness): void {
    if (cell?.op === "cell" && this.params) return;
    const { into } = this;
    const position = this.positionOf(cell);
    if (position >= 0) {
      into.writesCells |= 1 << position;
      into.whyWrites ??= why;
    } else {
      into.bits |= WRITES_STATE;
      into.whyImpure ??= why;
    }
  }

  private raise(effects: Effects, span: Span, action: string): void {
    const { into } = this;
    into.bits |= effects;
    if (effects & Effect.Unknown) into.whyUnknown ??= effectAt(span, action);
    else into.whyImpure ??= effectAt(span, action);
  }

  private positionOf(operand: Operand | undefined): number {
    const position = operand?.op === "param" && this.params ? this.params.indexOf(operand) : -1;
    return position < TRACKED_PARAMS ? position : -1;
  }
}

const SCALARS: ReadonlySet<string> = new Set(["none", "unit", "bool", "int", "number", "decimal", "char", "string"]);

function isEvidentArray(operand: Operand): boolean {
  let source = operand;
  for (let pushes = 0; source.op === "push" && pushes < MAX_PARTS; pushes++) source = source.args[0];
  return evidentKind(source) === "array";
}

function mayBeIterator(operand: Operand): boolean {
  return (evidentKind(operand) ?? "Iterator") === "Iterator";
}

function describe(operand: Operand | undefined, otherwise: string): string {
  return operand?.name ? `\`${operand.name}\`` : otherwise;
}

function outsideEffect(effects: Effects): string {
  if (effects & Effect.Unknown) return "cannot be analyzed";
  return effects & Effect.WritesWorld ? "changes the world outside" : "reads the world outside";
}
