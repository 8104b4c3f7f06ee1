/**
 * Follows values through the whole program, to find what each call can reach. A function is evaluated once for each
 * list of argument sets that it gets, so that one caller's callback is not charged to another.
 *
 * It ends because results, slots and block parameters only grow, in a finite lattice, and because a function has a
 * bounded number of instances; its further callers share one. Evaluations stand on an explicit stack: a caller waits
 * at its call for a new callee, and goes on from there, so most instances are evaluated once. ../worklist.ts
 * waits only on JavaScript's stack, and the call graph knows no instances, so this has a solver of its own.
 */

import { type Func, type Inst, type Module, type Operand, paramsOf, type Span, sizeOf } from "@shapec/ir";
import type { Effects } from "@shapec/runtime";
import { Values } from "./parts.ts";
import type { Known, Settled } from "./settled.ts";
import { Atom, forEachWithin, type ValueSet } from "./value-set.ts";

/** A function has as many instances as make this many instructions, and at least `MIN_INSTANCES`. */
const INSTANCES_SIZE = 20_000;
const MIN_INSTANCES = 16;
/** How many instances the recursive calls under one call may have, and how long a cycle is seen to be one. */
const MAX_RECURSIVE = 12;
const MAX_CYCLE = 8;
/** How many more a function may have for calls that pass it constants. */
const MAX_KNOWN = 64;
/** The budget of the sets. Ordinary programs take a hundredth of it. */
const BASE_WORK = 50_000;
const WORK_PER_INSTRUCTION = 100;

/** An effect that an instruction has itself. */
export interface Cause {
  readonly span: Span;
  readonly effects: Effects;
  /** Completes "it ...". */
  readonly action: string;
  /** What would mend it. */
  readonly advice: string | undefined;
}

export interface Call {
  readonly span: Span;
  readonly callee: Instance;
  /** Set if the callee came in an iterator from the caller. Whatever it does then counts as this. */
  readonly onBehalf: Cause | undefined;
}

/** A set that grows, with the instances to evaluate again when it does. */
export interface Location {
  value: ValueSet;
  readonly readers: Set<Instance>;
}

/** A function with argument sets. As a slot, it holds its result. */
export interface Instance extends Location {
  readonly fn: Func;
  args: readonly ValueSet[];
  /** Set if it stands only for the calls that pass these constants. */
  known: Known | undefined;
  /** Set if it stands for a call of any method of this name; `fn` is then one of them. */
  readonly method: string | undefined;
  /** What its last evaluation found, in the order of its instructions. */
  events: readonly (Cause | Call)[];
  /** The rest of what that evaluation found, so that tests can hold it against real runs. */
  findings: Findings | undefined;
  readonly creator: Instance | undefined;
  readonly recursion: Recursion;
  readonly wave: number;
  state: "idle" | "queued" | "running" | "stale";
}

/** What an instruction gives, and where a branch can go. */
export interface Semantics {
  /** Adds what the instruction does to `Solver.events`. */
  transfer(inst: Inst, args: readonly ValueSet[]): ValueSet;
  /** Undefined if the condition can go either way. */
  decide(condition: Operand, setOf: (operand: Operand) => ValueSet): boolean | undefined;
}

export interface Findings {
  /** Both by value id. */
  readonly values: ValueSet[];
  readonly events: (readonly (Cause | Call)[] | undefined)[];
  /** By block index. */
  readonly reached: boolean[];
}

interface Evaluation extends Findings {
  readonly instance: Instance;
  block: number;
  position: number;
}

/** The instances of a function that one call of it leads to. */
interface Recursion {
  count: number;
  shared: Instance | undefined;
}

interface Family {
  readonly instances: Map<string, Instance>;
  readonly limit: number;
  /** How many of the instances are for constants. They crowd out no other. */
  known: number;
  shared: Instance | undefined;
}

export class Solver {
  readonly values: Values;
  /** The instruction in hand, and what it has been found to do. */
  inst!: Inst;
  events: (Cause | Call)[] = [];
  /** Set once something has been asked that only the whole program can tell. */
  needsProgram = false;
  readonly slots: Location[] = [];
  private readonly families = new Map<Func, Family>();
  private readonly dispatches = new Map<string, Instance>();
  private readonly stack: Evaluation[] = [];
  private readonly lost: ValueSet[] = [];
  private queue: Instance[] = [];
  private current: Instance | undefined = undefined;
  private wave = 0;
  private allowance = 1;

  constructor(
    readonly module: Module,
    private readonly settled: Settled,
  ) {
    let budget = BASE_WORK;
    for (const fn of module.functions.values()) budget += WORK_PER_INSTRUCTION * sizeOf(fn);
    this.values = new Values((lost) => this.lost.push(lost), budget);
  }

  instancesOf(fn: Func): Iterable<Instance> {
    return this.families.get(fn)?.instances.values() ?? [];
  }

  /** Gives every function room for as many instances again, so that what was followed so far crowds out nothing. */
  allowMore(): void {
    this.allowance++;
  }

  /** Missing arguments are None, and extra ones are dropped. It is evaluated by the next `solve`. */
  instance(fn: Func, given: readonly ValueSet[], known?: Known): Instance {
    const args = paramsOf(fn).map((_, i) => given[i] ?? this.values.none);
    let family = this.families.get(fn);
    if (!family) {
      family = {
        instances: new Map(),
        limit: Math.max(MIN_INSTANCES, INSTANCES_SIZE / sizeOf(fn)),
        known: 0,
        shared: undefined,
      };
      this.families.set(fn, family);
    }
    let key = "";
    for (const { id } of args) key += `${id} `;
    const existing = family.instances.get(known ? `${key}| ${known.key}` : key);
    if (existing) return existing;
    const recursion = this.recursionOf(fn);
    if (known) {
      if (family.known >= MAX_KNOWN || (recursion && 2 * recursion.count >= MAX_RECURSIVE))
        return this.instance(fn, given);
      const instance = this.start(fn, args, undefined, recursion);
      instance.known = known;
      family.instances.set(`${key}| ${known.key}`, instance);
      family.known++;
      return instance;
    }
    const group = recursion && recursion.count >= MAX_RECURSIVE ? recursion : family;
    const isFull = group !== family || family.instances.size - family.known >= family.limit * this.allowance;
    if (isFull && group.shared) return this.widen(group.shared, args);
    const instance = this.start(fn, args, undefined, recursion);
    family.instances.set(isFull ? `shared ${family.instances.size}` : key, instance);
    if (isFull) group.shared = instance;
    return instance;
  }

  /** The constants that the instruction in hand passes, if it is a direct call of the function. */
  passedTo(callee: Func): Known | undefined {
    const { inst, current } = this;
    if (!current || inst.op !== "call" || inst.attr !== callee.name) return undefined;
    return this.settled.passedBy(inst, callee, current.fn, current.known);
  }

  /** That of the nearest instance of `fn` on the way here. */
  private recursionOf(fn: Func): Recursion | undefined {
    let caller = this.current;
    for (let distance = 0; caller && distance < MAX_CYCLE; distance++, caller = caller.creator)
      if (caller.fn === fn) return caller.recursion;
    return undefined;
  }

  /** A call of any method of this name, with any arguments. One instance serves all such calls. */
  dispatch(method: string): Instance | undefined {
    const first = this.module.methods.get(method)?.values().next().value;
    if (first !== undefined && !this.dispatches.has(method))
      this.dispatches.set(method, this.start(this.functionNamed(first), [], method));
    return this.dispatches.get(method);
  }

  functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  call(callee: Instance, span: Span, onBehalf?: Cause): ValueSet {
    this.events.push({ span, callee, onBehalf });
    return this.read(callee);
  }

  raise(cause: Cause): void {
    this.events.push(cause);
  }

  newSlot(value: ValueSet): number {
    return this.slots.push({ value, readers: new Set() }) - 1;
  }

  read(slot: Location): ValueSet {
    if (this.current) slot.readers.add(this.current);
    return slot.value;
  }

  /** The readers wait for the next wave, so that many writes cost each of them one evaluation. */
  write(slot: Location, value: ValueSet, isResult = false): void {
    const joined = this.values.join(slot.value, value);
    if (joined === slot.value) return;
    slot.value = joined;
    for (const reader of slot.readers) this.invalidate(reader, isResult && reader.wave === this.wave);
    slot.readers.clear();
  }

  /** Nothing follows these values any more, so their functions may be called with anything, and their cells hold it. */
  lose(set: ValueSet): void {
    if (set.holdsCode) this.lost.push(set);
  }

  solve(semantics: Semantics): void {
    for (;;) {
      const top = this.stack.at(-1);
      if (top) this.resume(top, semantics);
      else if (this.lost.length > 0) this.release(this.lost.pop() as ValueSet);
      else if (this.queue.length === 0) break;
      else {
        this.wave++;
        for (const instance of this.queue) this.push(instance);
        this.queue = [];
      }
    }
    this.wave++;
  }

  private release(lost: ValueSet): void {
    const anything = this.values.atoms(Atom.Any | Atom.AnyCode);
    forEachWithin(lost, ({ cases }) => {
      for (const { tag } of cases) {
        if (tag.form === "function") this.withAnything(this.functionNamed(tag.name));
        if (tag.form === "cell") this.write(this.slots[tag.detail as number], anything);
      }
    });
  }

  private withAnything(fn: Func): Instance {
    const anything = this.values.atoms(Atom.Any | Atom.AnyCode);
    return this.instance(
      fn,
      paramsOf(fn).map(() => anything),
    );
  }

  private start(fn: Func, args: readonly ValueSet[], method?: string, within?: Recursion): Instance {
    const recursion = within ?? { count: 0, shared: undefined };
    recursion.count++;
    const { wave, values } = this;
    const instance: Instance = {
      fn,
      args,
      known: undefined,
      method,
      value: values.zero,
      readers: new Set(),
      events: [],
      findings: undefined,
      creator: this.current,
      recursion,
      wave,
      state: "idle",
    };
    this.push(instance);
    return instance;
  }

  private widen(shared: Instance, args: readonly ValueSet[]): Instance {
    const joined = shared.args.map((old, i) => this.values.join(old, args[i]));
    if (joined.some((arg, i) => arg !== shared.args[i])) this.invalidate(shared, false);
    shared.args = joined;
    return shared;
  }

  private invalidate(instance: Instance, atOnce: boolean): void {
    if (instance.state === "running") instance.state = "stale";
    else if (instance.state !== "idle") return;
    else if (atOnce) this.push(instance);
    else {
      instance.state = "queued";
      this.queue.push(instance);
    }
  }

  private push(instance: Instance): void {
    instance.state = "running";
    this.stack.push({ instance, values: [], events: [], reached: [], block: 0, position: 0 });
  }

  /** Goes on until the evaluation is done, or has to wait for others that it has put on the stack. */
  private resume(evaluation: Evaluation, semantics: Semantics): void {
    const { instance } = evaluation;
    const height = this.stack.length;
    this.current = instance;
    const result = instance.method ? this.callAll(evaluation, instance.method) : this.run(evaluation, semantics);
    this.current = undefined;
    if (this.stack.length > height) return;
    this.stack.pop();
    instance.events = evaluation.events.flatMap((events) => events ?? []);
    instance.findings = evaluation;
    const isStale = instance.state === "stale";
    instance.state = "idle";
    if (isStale) this.push(instance);
    this.write(instance, result, true);
  }

  private callAll({ instance, events }: Evaluation, method: string): ValueSet {
    this.events = [];
    const members = Array.from(this.module.methods.get(method)?.values() ?? [], (name) => this.functionNamed(name));
    const results = members.map((fn) => this.call(this.withAnything(fn), instance.fn.span));
    events[0] = this.events;
    return this.values.joinAll(results);
  }

  private run(evaluation: Evaluation, semantics: Semantics): ValueSet {
    const { instance, values, reached, events } = evaluation;
    const { blocks } = instance.fn;
    const { zero, join } = this.values;
    const height = this.stack.length;
    const setOf = (operand: Operand): ValueSet =>
      operand.op === "const" ? this.values.constant(operand.attr) : (values[operand.id] ?? zero);
    if (!reached[0]) {
      reached[0] = true;
      instance.state = "running";
      for (const [i, { id }] of paramsOf(instance.fn).entries()) values[id] = instance.args[i];
    }
    while (evaluation.block < blocks.length) {
      const { insts, exit, index } = blocks[evaluation.block];
      let next = index + 1;
      if (reached[index]) {
        for (; evaluation.position < insts.length; evaluation.position++) {
          const inst = insts[evaluation.position];
          const args = inst.args.map(setOf);
          if (args.includes(zero)) continue;
          this.inst = inst;
          values[inst.id] = semantics.transfer(inst, args);
          events[inst.id] = this.events.length > 0 ? this.events.splice(0) : undefined;
          if (this.stack.length > height) return zero;
        }
        const holds =
          exit.op === "branch"
            ? (semantics.decide(exit.value, setOf) ?? this.settled.decide(exit.value, instance.fn, instance.known))
            : undefined;
        for (const [way, { target, args }] of exit.edges.entries()) {
          if (holds === (way === 1)) continue;
          reached[target.index] = true;
          for (const [i, passed] of args.map(setOf).entries()) {
            const { id } = target.params[i];
            const joined = join(values[id] ?? zero, passed);
            if (joined !== values[id] && target.index <= index) next = Math.min(next, target.index);
            values[id] = joined;
          }
        }
      }
      evaluation.block = next;
      evaluation.position = 0;
    }
    const returns = blocks.filter(({ index, exit }) => reached[index] && exit.op === "return");
    return this.values.joinAll(returns.map(({ exit }) => setOf(exit.value)));
  }
}
