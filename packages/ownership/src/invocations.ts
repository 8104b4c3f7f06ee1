/** What each instruction may run, as far as the text of the program tells. */
import {
  Closure,
  type Func,
  forEachClosureIn,
  Graph,
  GraphNode,
  type Inst,
  MAIN,
  type Module,
  mayHoldClosure,
  OPS,
  type Operand,
  reachedFrom,
  truncate,
} from "@shapec/ir";
import { type Behaviour, Effect, opDefinition } from "@shapec/runtime";
import { isKind } from "@shapec/runtime/code";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import type { Knowledge, OwnershipOptions } from "./knowledge.ts";
import { isArray, isScalar } from "./uses.ts";

/** A function, or a group of them that one call chooses from at run time. */
export class Target extends GraphNode {
  /** For a group. */
  readonly members: Callee[] = [];
  /** For a function, by instruction id. */
  readonly invocations: Invocation[];
  /** Whether a built-in or a call through a value may run it. */
  indirect = false;
  /** Whether the program may outlive a failure of it: inside a `drop`, or in a call from outside. */
  recoverable = false;
  /** Tells the last edge to it from others, so that a function has few that are the same. */
  lastEdge = -1;

  constructor(
    readonly id: number,
    fn: Func | undefined,
  ) {
    super(fn);
    this.invocations = new Array(fn?.valueCount ?? 0);
  }
}

/** Operand `i` becomes parameter `i + shift`, from operand `first` on. */
export interface Callee {
  readonly target: Target;
  readonly first: number;
  readonly shift: number;
}

export interface Invocation {
  /** The definitions that may receive the operands. */
  readonly builtins: readonly Behaviour[];
  /** The functions that may receive the operands and give the result. */
  readonly callees: readonly Callee[];
  /** Every function that may run: the callees, and those that the definitions call. */
  readonly runs: readonly Target[];
  /** How many leading operands are marked whatever else happens to them. They count as read. */
  readonly marks: number;
}

const NOTHING: Invocation = { builtins: [], callees: [], runs: [], marks: 0 };
/** Of an instruction whose operands need not be live. */
export const INERT: Invocation = { ...NOTHING };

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
  private readonly asValues = new Set<string>();
  private readonly readingSums: { add?: Behaviour; iadd?: Behaviour } = {};
  private readonly plainInvocations = new Map<Behaviour, Invocation>();

  /** Holds the functions that `roots` can reach. */
  constructor(
    readonly module: Module,
    roots: Iterable<Func>,
    { entries = [], knowledge }: OwnershipOptions = {},
    /** The types of the natives that the program can make, if that is known. */
    private readonly natives?: ReadonlySet<string>,
  ) {
    super();
    this.knowledge = knowledge;
    const called = Array.from(entries, (fn) => this.targetOf(fn));
    for (const root of roots) this.targetOf(root);
    for (const { initial } of module.globals.values()) if (initial) this.noteConstant(initial);
    for (const target of this.nodes) if (target.fn) this.scan(target, target.fn);
    for (const group of [this.anyClosure, ...this.byMethod.values()]) {
      const members = group.members.map(({ target }) => target);
      // A function that came from outside may call any entry again.
      this.setEdges(group, group === this.anyClosure ? [...members, ...called] : members, 0, 0);
    }
    if (this.makesIterators) this.setEdges(this.anyIterator, [this.anyClosure], 0, 0);
    const outliving = this.byMethod.has("drop") ? [this.methodGroup("drop")] : [];
    if (called.length > 0) outliving.push(this.anyClosure);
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
        target.invocations[inst.id] = invocation;
        if (invocation.runs.length > 0) this.noteEdges(target, invocation);
      }
      for (const { target: next, args } of this.knowledge ? [] : block.exit.edges) {
        args.forEach((arg, i) => {
          if (this.arrayParams.has(arg) || isArray(arg, target.invocations[arg.id]))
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
    const key = `${captures} ${name}`;
    if (this.asValues.has(key)) return;
    this.asValues.add(key);
    join(this.anyClosure, this.named(name), captures);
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
    if (!(fn.attr instanceof Closure)) return { target: this.anyClosure, first: 1, shift: -1 };
    return { target: this.named(fn.attr.name), first: 1, shift: fn.attr.captures.length - 1 };
  }

  /** An overloaded operator is a call like any other. */
  private withOverloads(invocation: Invocation, inst: Inst, fn: Func): Invocation {
    if (invocation.runs.length === 0 || !OPS[inst.op].operator || !this.knowledge?.mayOverload(fn, inst))
      return invocation;
    return { ...invocation, callees: invocation.runs.map((target) => ({ target, first: 0, shift: 0 })) };
  }

  /** The methods that built-ins call on a value which they only read. */
  observers(): Target[] {
    return ["display", "drop"].flatMap((name) => this.byMethod.get(name)?.members.map(({ target }) => target) ?? []);
  }

  private invocationOf(inst: Inst, caller: Target): Invocation {
    const known = this.knowledge?.definitionsOf(caller.fn as Func, inst);
    if (known?.length === 0) return INERT;
    switch (inst.op) {
      case "call":
        return this.invocation(inst, [], [{ target: this.named(inst.attr), first: 0, shift: 0 }]);
      case "apply":
        return this.invocation(inst, [], [this.calleeOf(inst.args[0])]);
      case "method": {
        if (known) return known.length === 1 ? this.ofDefinition(inst, known[0]) : this.invocation(inst, known, []);
        const callees: Callee[] = [];
        if (this.module.methods.has(inst.attr))
          callees.push({ target: this.methodGroup(inst.attr), first: 0, shift: 0 });
        if (this.module.fieldNames.has(inst.attr)) callees.push({ target: this.anyClosure, first: 1, shift: -1 });
        return this.invocation(
          inst,
          methodsNamed(inst.attr)
            .filter(({ receiver }) => receiver === "any" || isKind(receiver) || (this.natives?.has(receiver) ?? true))
            .map(({ definition }) => definition),
          callees,
        );
      }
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
        return this.ofDefinition(inst, opDefinition(inst.op));
    }
  }

  /**
   * `+` appends to an array in place, but nearly every sum is of numbers, and wanting those would make owners of all
   * the records that they are read from. So only a sum with a likely array updates; an unclear one marks.
   */
  private ofSum(inst: Inst, op: "add" | "iadd", { fn, invocations }: Target): Invocation {
    const { knowledge } = this;
    const [left, right] = inst.args;
    const joins = knowledge
      ? inst.args.every((arg) => knowledge.mayBeArray(fn as Func, arg))
      : isArray(right, invocations[right.id]) || this.arrayParams.has(left);
    if (joins) return this.ofDefinition(inst, opDefinition(op));
    this.readingSums[op] ??= readingOnly(opDefinition(op));
    const invocation = this.ofDefinition(inst, this.readingSums[op]);
    const isClear = knowledge || isScalar(left, invocations[left.id]) || isScalar(right, invocations[right.id]);
    return isClear ? invocation : { ...invocation, marks: 1 };
  }

  private ofDefinition(inst: Inst, behaviour: Behaviour | undefined): Invocation {
    if (!behaviour) return NOTHING;
    const known = this.plainInvocations.get(behaviour);
    if (known) return known;
    const invocation = this.invocation(inst, [behaviour], []);
    if (behaviour.callbacks.length === 0) this.plainInvocations.set(behaviour, invocation);
    return invocation;
  }

  private invocation(inst: Inst, builtins: readonly Behaviour[], callees: readonly Callee[]): Invocation {
    const runs = callees.map(({ target }) => target);
    for (const { dispatches, callbacks, effects, makesIterator } of builtins) {
      for (const name of dispatches) if (this.module.methods.has(name)) runs.push(this.methodGroup(name));
      for (const at of callbacks) if (at < inst.args.length) runs.push(this.calleeOf(inst.args[at]).target);
      if (effects & Effect.Iterates) runs.push(this.anyIterator);
      if (effects & Effect.Unknown) runs.push(this.anyClosure);
      this.makesIterators ||= makesIterator;
    }
    return { builtins, callees, runs, marks: 0 };
  }
}

function readingOnly({ effects, dispatches, callbacks, returns, makesIterator }: Behaviour): Behaviour {
  return { effects, dispatches, callbacks, returns, makesIterator, uses: ["reads"] };
}

function join(group: Target, member: Target, captures: number): void {
  member.indirect = true;
  group.members.push({ target: member, first: 0, shift: captures });
}

/** The interpreter keeps its own calls on the heap. Only those that a built-in makes take JavaScript's stack. */
export function mayRecurseThroughBuiltins(module: Module): boolean {
  const graph = new Invocations(module, [module.functions.get(MAIN) as Func]);
  const deep = graph.findDeep();
  return [...reachedFrom([graph.named(MAIN)], ({ mentions }) => mentions)].some(({ mentions, callbacks }) =>
    mentions.slice(mentions.length - callbacks).some(({ index }) => deep[index]),
  );
}
