/** What each instruction may run, as far as the text of the program tells. */

import {
  appended,
  Closure,
  type Func,
  forEachClosureIn,
  Graph,
  type Inst,
  MAIN,
  type Module,
  mayHoldClosure,
  OPS,
  type Op,
  type Operand,
  reachedFrom,
  truncate,
} from "@shapec/ir";
import { type Behaviour, type DefinedOp, Effect, opDefinition } from "@shapec/runtime";
import { isKind } from "@shapec/runtime/code";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import type { Knowledge, OwnershipOptions } from "./knowledge.ts";
import { type Callee, INERT, Invocation, NONE, NOTHING, Target } from "./target.ts";
import { isArray, isScalar } from "./uses.ts";

export class Invocations extends Graph<Target> {
  /** Every function that is used as a value. */
  readonly anyClosure = this.newTarget(undefined);
  /** What reading a lazy iterator runs: nothing, until the program is seen to make one. */
  private readonly anyIterator = this.newTarget(undefined);
  readonly knowledge: Knowledge | undefined;
  private readonly byFunction = new Map<Func, Target>();
  private readonly byMethod = new Map<string, Target>();
  /** The block parameters that are evidently given an array. */
  private readonly arrayParams = new Set<Operand>();
  /** The names of the built-ins that it calls. */
  readonly builtins = new Set<string>();
  private makesIterators = false;
  /** The edges of the function in hand. */
  private readonly calls: Target[] = [];
  private readonly callbacks: Target[] = [];
  /** The numbers of captures with which each function is a value. */
  private readonly asValues = new Map<Target, number[]>();
  private readonly entries: Target[];
  /** The invocations that many instructions share. */
  private readonly byDefinition = new Map<Behaviour, Invocation>();
  private readonly byOp = new Map<Op, Invocation>();
  private readonly byMethodName = new Map<string, Invocation>();
  private readonly readingSums: { add?: Invocation[]; iadd?: Invocation[] } = {};
  private readonly anyCall = this.invocation(NONE, NONE, [{ target: this.anyClosure, first: 1, shift: -1 }]);

  constructor(
    readonly module: Module,
    roots: Iterable<Func>,
    { entries = [], knowledge }: OwnershipOptions = {},
    /** The types of the natives that the program can make, if that is known. */
    private readonly natives?: ReadonlySet<string>,
  ) {
    super();
    this.knowledge = knowledge;
    this.entries = Array.from(entries, (fn) => this.targetOf(fn));
    for (const root of roots) this.targetOf(root);
    for (const { initial } of module.globals.values()) if (initial) this.noteConstant(initial);
  }

  /** Finds all that the roots can reach. `visit` gets each function while it is in the processor's cache. */
  build(mayHold: (target: Target) => boolean, visit?: (target: Target, fn: Func) => void): void {
    for (const target of this.nodes) {
      if (!target.fn) continue;
      const isKept = mayHold(target);
      if (isKept) target.invocations = new Array(target.fn.valueCount);
      this.scan(target, target.fn);
      if (isKept) visit?.(target, target.fn);
    }
    for (const group of [this.anyClosure, ...this.byMethod.values()]) {
      const members = group.members.map(({ target }) => target);
      // A function that came from outside may call any entry again.
      this.setEdges(group, group === this.anyClosure ? [...members, ...this.entries] : members, 0, 0);
    }
    if (this.makesIterators) this.setEdges(this.anyIterator, [this.anyClosure], 0, 0);
    const outliving = this.byMethod.has("drop") ? [this.methodGroup("drop")] : [];
    if (this.entries.length > 0) outliving.push(this.anyClosure);
    for (const target of reachedFrom(outliving, ({ mentions }) => mentions)) target.recoverable = true;
  }

  find(fn: Func): Target | undefined {
    return this.byFunction.get(fn);
  }

  named(name: string): Target {
    return this.targetOf(this.module.functions.get(name) as Func);
  }

  private newTarget(fn: Func | undefined): Target {
    return this.add(new Target(this.nodes.length, fn));
  }

  private targetOf(fn: Func): Target {
    let target = this.byFunction.get(fn);
    if (!target) {
      target = this.newTarget(fn);
      this.byFunction.set(fn, target);
    }
    return target;
  }

  private scan(target: Target, fn: Func): void {
    for (const block of fn.blocks) {
      this.noteConstant(block.exit.value);
      for (const { args } of block.exit.edges) for (const arg of args) this.noteConstant(arg);
      for (const inst of block.insts) {
        for (const arg of inst.args) this.noteConstant(arg);
        const invocation = this.withOverloads(this.invocationOf(inst, target), inst, fn);
        if (target.invocations !== NONE) target.invocations[inst.id] = invocation;
        if (invocation.runs.length > 0) this.noteEdges(target, invocation);
      }
      if (this.knowledge) continue;
      for (const { target: next, args } of block.exit.edges) {
        args.forEach((arg, i) => {
          if (this.arrayParams.has(arg) || isArray(arg, invocationOf(target, arg)))
            this.arrayParams.add(next.params[i]);
        });
      }
    }
    const { calls, callbacks } = this;
    if (calls.length + callbacks.length > 0)
      this.setEdges(target, calls.concat(callbacks), calls.length, callbacks.length);
    truncate(calls, 0);
    truncate(callbacks, 0);
  }

  private noteEdges(caller: Target, { runs, callees }: Invocation): void {
    for (let i = 0; i < runs.length; i++) {
      const isCall = i < callees.length;
      const edge = 2 * caller.id + (isCall ? 0 : 1);
      if (runs[i].lastEdge !== edge) (isCall ? this.calls : this.callbacks).push(runs[i]);
      runs[i].lastEdge = edge;
    }
  }

  private noteConstant(operand: Operand): void {
    if (operand.op === "const" && mayHoldClosure(operand.attr)) forEachClosureIn(operand.attr, this.noteClosure);
  }

  private readonly noteClosure = ({ name, captures }: Closure): void => this.noteValue(name, captures.length);

  private noteValue(name: string, captures: number): void {
    const member = this.named(name);
    const counts = this.asValues.get(member);
    if (counts?.includes(captures)) return;
    this.asValues.set(member, appended(counts, captures));
    join(this.anyClosure, member, captures);
  }

  private methodGroup(name: string): Target {
    let group = this.byMethod.get(name);
    if (!group) {
      group = this.newTarget(undefined);
      this.byMethod.set(name, group);
      for (const method of this.module.methods.get(name)?.values() ?? []) join(group, this.named(method), 0);
    }
    return group;
  }

  /** A call of the value in operand 0. */
  private calleeOf(fn: Operand): Callee {
    if (fn.op === "closure") return { target: this.named(fn.attr), first: 1, shift: fn.args.length - 1 };
    if (!(fn.attr instanceof Closure)) return this.anyCall.callees[0];
    return { target: this.named(fn.attr.name), first: 1, shift: fn.attr.captures.length - 1 };
  }

  /** An overloaded operator is a call like any other. */
  private withOverloads(invocation: Invocation, inst: Inst, fn: Func): Invocation {
    if (invocation.runs.length === 0 || !OPS[inst.op].operator || !this.knowledge?.mayOverload(fn, inst))
      return invocation;
    const { builtins, runs, marks } = invocation;
    return new Invocation(
      builtins,
      runs.map((target) => ({ target, first: 0, shift: 0 })),
      runs,
      marks,
    );
  }

  /** The methods that built-ins call on a value which they only read. */
  observers(): Target[] {
    return ["display", "drop"].flatMap((name) => this.byMethod.get(name)?.members.map(({ target }) => target) ?? []);
  }

  private invocationOf(inst: Inst, caller: Target): Invocation {
    const known =
      inst.op === "method" || inst.op === "builtin"
        ? this.knowledge?.definitionsOf(caller.fn as Func, inst)
        : undefined;
    if (known?.length === 0) return INERT;
    switch (inst.op) {
      case "call": {
        const target = this.named(inst.attr);
        target.called ??= this.invocation(NONE, NONE, [{ target, first: 0, shift: 0 }]);
        return target.called;
      }
      case "apply": {
        const callee = this.calleeOf(inst.args[0]);
        return callee.target === this.anyClosure ? this.anyCall : this.invocation(NONE, NONE, [callee]);
      }
      case "method":
        if (!known) return this.byMethodName.get(inst.attr) ?? this.ofMethod(inst, inst.attr);
        return known.length === 1 ? this.ofDefinition(inst, known[0]) : this.invocation(inst.args, known, NONE);
      case "closure":
        this.noteValue(inst.attr, inst.args.length);
        return NOTHING;
      case "add":
      case "iadd":
        return this.ofSum(inst, inst.op, caller);
      case "builtin":
        this.builtins.add(inst.attr);
        return this.ofDefinition(inst, builtinDefinition(inst.attr));
      case "record":
      case "is":
      case "get_global":
      case "set_global":
      case "cell":
      case "load":
      case "store":
      case "opaque":
        return NOTHING;
      default:
        return this.ofOp(inst, inst.op);
    }
  }

  private ofMethod({ args }: Inst, name: string): Invocation {
    const callees: Callee[] = [];
    if (this.module.methods.has(name)) callees.push({ target: this.methodGroup(name), first: 0, shift: 0 });
    if (this.module.fieldNames.has(name)) callees.push(this.anyCall.callees[0]);
    const builtins = methodsNamed(name)
      .filter(({ receiver }) => receiver === "any" || isKind(receiver) || (this.natives?.has(receiver) ?? true))
      .map(({ definition }) => definition);
    const invocation = this.invocation(args, builtins, callees);
    if (builtins.every(({ callbacks }) => callbacks.length === 0)) this.byMethodName.set(name, invocation);
    return invocation;
  }

  private ofOp(inst: Inst, op: DefinedOp): Invocation {
    const known = this.byOp.get(op);
    if (known) return known;
    const invocation = this.ofDefinition(inst, opDefinition(op));
    if (invocation.builtins[0].callbacks.length === 0) this.byOp.set(op, invocation);
    return invocation;
  }

  /**
   * `+` appends to an array in place, but nearly every sum is of numbers, and wanting those would make owners of all
   * the records that they are read from. So only a sum with a likely array updates; an unclear one marks.
   */
  private ofSum(inst: Inst, op: "add" | "iadd", caller: Target): Invocation {
    const { knowledge } = this;
    const [left, right] = inst.args;
    const joins = knowledge
      ? inst.args.every((arg) => knowledge.mayBeArray(caller.fn as Func, arg))
      : isArray(right, invocationOf(caller, right)) || this.arrayParams.has(left);
    if (joins) return this.ofOp(inst, op);
    this.readingSums[op] ??= readingOnly(this.ofOp(inst, op));
    const isClear = knowledge || inst.args.some((arg) => isScalar(arg, invocationOf(caller, arg)));
    return this.readingSums[op][isClear ? 0 : 1];
  }

  private ofDefinition({ args }: Inst, behaviour: Behaviour | undefined): Invocation {
    if (!behaviour) return NOTHING;
    const known = this.byDefinition.get(behaviour);
    if (known) return known;
    const invocation = this.invocation(args, [behaviour], NONE);
    if (behaviour.callbacks.length === 0) this.byDefinition.set(behaviour, invocation);
    return invocation;
  }

  private invocation(args: readonly Operand[], builtins: readonly Behaviour[], callees: readonly Callee[]): Invocation {
    let runs = callees.map(({ target }) => target);
    for (const { dispatches, callbacks, effects, makesIterator } of builtins) {
      for (const name of dispatches) if (this.module.methods.has(name)) runs = appended(runs, this.methodGroup(name));
      for (const at of callbacks) if (at < args.length) runs = appended(runs, this.calleeOf(args[at]).target);
      if (effects & Effect.Iterates) runs = appended(runs, this.anyIterator);
      if (effects & Effect.Unknown) runs = appended(runs, this.anyClosure);
      this.makesIterators ||= makesIterator;
    }
    return new Invocation(builtins, callees, runs);
  }
}

function invocationOf({ invocations }: Target, { id }: Operand): Invocation | undefined {
  return id < 0 ? undefined : invocations[id];
}

/** The sum as one that only reads, by the number of operands that it marks. */
function readingOnly({ builtins: [sum], runs }: Invocation): Invocation[] {
  const { effects, dispatches, callbacks, returns, makesIterator } = sum;
  const reading: Behaviour = { effects, dispatches, callbacks, returns, makesIterator, uses: ["reads"] };
  return [0, 1].map((marks) => new Invocation([reading], NONE, runs, marks));
}

function join(group: Target, member: Target, captures: number): void {
  member.indirect = true;
  group.members = appended(group.members, { target: member, first: 0, shift: captures });
}

/** The interpreter keeps its own calls on the heap. Only those that a built-in makes take JavaScript's stack. */
export function mayRecurseThroughBuiltins(module: Module): boolean {
  const graph = new Invocations(module, [module.functions.get(MAIN) as Func]);
  graph.build(() => true);
  const deep = graph.findDeep();
  return [...reachedFrom([graph.named(MAIN)], ({ mentions }) => mentions)].some(({ mentions, callbacks }) =>
    mentions.slice(mentions.length - callbacks).some(({ index }) => deep[index]),
  );
}
