import { Closure, type Func, type Module, type Value } from "@shapec/ir";
import { type Callback, Failure, type Host, type ServiceName, type Services, share } from "@shapec/runtime";
import { checkHeap } from "@shapec/stdlib/code";
import type { DecodedModule } from "./decoded-module.ts";
import { unsetGlobal } from "./faults.ts";
import { Frame, stackOf } from "./frame.ts";
import { interpret } from "./interpret.ts";
import { type Budgets, Halt, needsEffect, type Outcome, overBudget } from "./outcome.ts";
import type { Routine } from "./routine.ts";
import { MAX_CALL_DEPTH, STACK_OVERFLOW } from "./stack.ts";

/** What a running program has and folding lacks. `comptime` code has all but the services. */
export interface World {
  readonly print: (line: string) => void;
  readonly globals: Map<string, Value>;
  readonly services: Services | undefined;
}

export const UNLIMITED: Budgets = { steps: Infinity, depth: Infinity, size: Infinity };

/**
 * A callback of a built-in does use JavaScript's stack. Under budgets their nesting is counted, so that the outcome
 * does not depend on how much of that stack the compiler has left.
 */
const MAX_BUDGETED_CALLBACKS = 200;

/** An instruction takes the machine about this many times as long as it takes generated code. */
export const WORK_PER_STEP = 10;

/** At compile time a cache's own code is still cold, so a miss takes as long as many instructions. */
const STEPS_PER_MISS = 200;

/** Allocating takes time too. */
const ELEMENTS_PER_STEP = 16;

/** Thrown when an evaluation that has an `attemptSize` exceeds that or its budget. */
const OUTGROWN = new Halt("limit", "limit", "the attempt allocated too much");

/** A short program never looks at the heap. */
const STEPS_TO_FIRST_CHECK = 20_000;

let evaluations = 0;

/** One call into the machine: what is left of its budgets, and the host that built-ins see. */
export class Evaluation implements Host {
  readonly id = evaluations++;
  readonly module: Module;
  steps = 0;
  /** Past this many steps, `checkpoint` is due. */
  maxSteps: number;
  /** The innermost frame, whenever a definition runs. */
  frame: Frame | undefined = undefined;
  private size = 0;
  private readonly maxSize: number;
  private readonly maxDepth: number;
  private callbacks = 0;
  /** The last thing thrown and the frame it came from, kept here so that throwing needs no stack of its own. */
  private thrown: unknown = undefined;
  private thrownFrom: Frame | undefined = undefined;

  constructor(
    readonly decoded: DecodedModule,
    readonly budgets: Budgets,
    readonly world: World | undefined,
    private readonly attemptSize: number,
  ) {
    this.module = decoded.module;
    this.maxSteps = world?.services ? Math.min(budgets.steps, STEPS_TO_FIRST_CHECK) : budgets.steps;
    this.maxSize = Math.min(budgets.size, attemptSize);
    this.maxDepth = Math.min(budgets.depth, MAX_CALL_DEPTH);
  }

  run(fn: Func, args: readonly Value[]): Outcome | undefined {
    return this.finish(this.openWith(this.decoded.routineOf(fn), [], args, undefined));
  }

  /** Runs the outermost frame to its outcome. `OUTGROWN` gives none. */
  finish(base: Frame): Outcome | undefined {
    try {
      const value = share(interpret(this, base));
      return { kind: "value", value, steps: this.steps };
    } catch (thrown) {
      if (thrown === OUTGROWN) return undefined;
      const { kind, code, message } = this.classify(thrown);
      const stack = stackOf(thrown === this.thrown ? this.thrownFrom : this.frame);
      return { kind, code, message, stack, steps: this.steps };
    }
  }

  /** Runs a frame for a built-in, which may catch what it throws: so the caller's frame is restored. */
  private nest(frame: Frame): Value {
    const caller = this.frame;
    if (this.callbacks >= MAX_BUDGETED_CALLBACKS && this.budgets !== UNLIMITED) throw this.overflow();
    this.callbacks++;
    try {
      return interpret(this, frame);
    } catch (thrown) {
      if (thrown !== this.thrown) {
        this.thrown = thrown;
        this.thrownFrom = this.frame;
      }
      throw thrown;
    } finally {
      this.callbacks--;
      this.frame = caller;
    }
  }

  /** A frame whose parameters are not set yet. */
  open(routine: Routine, caller: Frame | undefined): Frame {
    const depth = caller ? caller.depth + 1 : 0;
    if (depth > this.maxDepth) throw depth > this.budgets.depth ? overBudget("depth", this.budgets) : this.overflow();
    const { fn } = routine;
    return new Frame(routine, new Array<Value>(fn.valueCount), routine.entryOf(fn.blocks[0]), caller, depth);
  }

  /** As a call through a value has it: missing arguments are None, extra ones are dropped. */
  openWith(routine: Routine, captures: readonly Value[], args: readonly Value[], caller: Frame | undefined): Frame {
    const frame = this.open(routine, caller);
    const { params } = routine.fn.blocks[0];
    for (let i = 0; i < params.length; i++) {
      const at = i - captures.length;
      frame.registers[params[i].id] = at < 0 ? captures[i] : at < args.length ? args[at] : null;
    }
    return frame;
  }

  /** The result that a memoized function remembers for the frame's arguments. */
  recall(frame: Frame, routine: Routine): Value | undefined {
    const { cache } = routine;
    if (!cache) return undefined;
    if (cache.rest > 0) {
      cache.rest--;
      return undefined;
    }
    const args = routine.fn.blocks[0].params.map(({ id }) => frame.registers[id]);
    const known = cache.find(args, this.workDone);
    frame.miss = cache.miss;
    if (known === undefined && this.budgets !== UNLIMITED) this.work(STEPS_PER_MISS);
    return known;
  }

  /** In the steps that caches count, which are those of generated code. */
  get workDone(): number {
    return WORK_PER_STEP * this.steps;
  }

  private enter(routine: Routine, captures: readonly Value[], args: readonly Value[], discards: boolean): Value {
    const frame = this.openWith(routine, captures, args, this.frame);
    // JavaScript's stack bounds these calls, so a running program counts its depth afresh in each.
    if (this.budgets === UNLIMITED) frame.depth = 0;
    const known = this.recall(frame, routine);
    const result = known === undefined ? this.nest(frame) : known;
    return routine.ownership?.lendsResult && !discards ? share(result) : result;
  }

  getGlobal(name: string): Value {
    const current = this.world?.globals.get(name);
    if (current !== undefined) return current;
    const global = this.module.globals.get(name);
    if (global?.initial && (this.world || !global.mutable)) return global.initial.attr;
    if (!this.world) throw needsEffect(`reading the module variable \`${name}\``);
    return unsetGlobal(name);
  }

  setGlobal(name: string, value: Value): void {
    if (!this.world) throw needsEffect(`setting the module variable \`${name}\``);
    this.world.globals.set(name, value);
  }

  call(fn: Closure, args: Value[]): Value {
    return this.enter(this.decoded.routineNamed(fn.name), fn.captures, args, false);
  }

  callback(fn: Closure, discards = false): Callback {
    const routine = this.decoded.routineNamed(fn.name);
    return (first, second) => this.enter(routine, fn.captures, [first, second], discards);
  }

  findMethod(name: string, type: string): Closure | undefined {
    const found = this.module.methods.get(name)?.get(type);
    return found === undefined ? undefined : new Closure(found, []);
  }

  print(line: string): void {
    if (!this.world) throw needsEffect("printing");
    this.world.print(line);
  }

  services(name: ServiceName): Services {
    if (!this.world?.services) throw needsEffect(`using the \`${name}\` service`);
    return this.world.services;
  }

  allocate(size: number): void {
    this.size += size;
    if (this.size > this.maxSize) throw this.attemptSize < Infinity ? OUTGROWN : overBudget("size", this.budgets);
    this.steps += Math.floor(size / ELEMENTS_PER_STEP);
    if (this.steps > this.maxSteps) this.checkpoint(size);
  }

  work(size: number): void {
    this.steps += size;
    if (this.steps > this.maxSteps) this.checkpoint(0);
  }

  /** Ends an evaluation that has used up its steps. A running program, which has no such budget, minds the heap. */
  checkpoint(incoming: number): void {
    if (this.steps > this.budgets.steps) throw overBudget("steps", this.budgets);
    this.maxSteps = Math.min(this.budgets.steps, this.steps + checkHeap(incoming));
  }

  /** Only a program that runs without budgets has overflowed for certain. */
  private overflow(): Halt {
    const { code, message } = STACK_OVERFLOW;
    return this.budgets === UNLIMITED ? new Halt("failure", code, message) : new Halt("limit", "limit", message);
  }

  private classify(thrown: unknown): Halt {
    if (thrown instanceof Failure) {
      const { code, message } = thrown;
      return new Halt(
        this.world || code === "runtime" ? "failure" : code === "limit" ? "limit" : "effect",
        code,
        message,
      );
    }
    if (thrown instanceof Halt) return thrown;
    if (!(thrown instanceof RangeError)) throw thrown;
    if (thrown.message.includes("call stack")) return this.overflow();
    return new Halt(this.budgets === UNLIMITED ? "failure" : "limit", "limit", "a value is too large to hold");
  }
}
