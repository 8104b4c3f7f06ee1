/** What each instruction may run, as far as the text of the program tells. */
import {
  Closure,
  type Func,
  forEachClosureIn,
  type Inst,
  type Module,
  mayHoldClosure,
  OPS,
  type Operand,
} from "@shapec/ir";
import { type Behaviour, Effect, opDefinition } from "@shapec/runtime";
import { isKind } from "@shapec/runtime/code";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import type { Knowledge, OwnershipOptions } from "./knowledge.ts";
import { isArray, isScalar } from "./uses.ts";

/** A function, or a group of them that one call chooses from at run time. */
export class CallNode {
  readonly callers: CallNode[] = [];
  readonly callees: CallNode[] = [];
  /** For a group. */
  readonly members: Callee[] = [];
  /** For a function, by instruction id. */
  readonly invocations: Invocation[];
  /** Whether a built-in or a call through a value may run it. */
  indirect = false;
  /** Whether the program may outlive a failure of it: inside a `drop`, or in a call from outside. */
  recoverable = false;

  constructor(
    readonly index: number,
    readonly fn: Func | undefined,
  ) {
    this.invocations = new Array(fn?.valueCount ?? 0);
  }
}

/** Operand `i` becomes parameter `i + shift`, from operand `first` on. */
export interface Callee {
  readonly target: CallNode;
  readonly first: number;
  readonly shift: number;
}

export interface Invocation {
  /** The definitions that may receive the operands. */
  readonly builtins: readonly Behaviour[];
  /** The functions that may receive the operands and give the result. */
  readonly callees: readonly Callee[];
  /** Every function that may run: the callees, and those that the definitions call. */
  readonly runs: readonly CallNode[];
  /** How many leading operands are marked whatever else happens to them. They count as read. */
  readonly marks: number;
}

const NOTHING: Invocation = { builtins: [], callees: [], runs: [], marks: 0 };
/** Of an instruction whose operands need not be live. */
export const INERT: Invocation = { ...NOTHING };

export class CallGraph {
  /** Grows while it is built. */
  readonly targets: CallNode[] = [];
  /** Every function that is used as a value. */
  readonly anyClosure = this.add(undefined);
  /** What reading a lazy iterator runs: nothing, until the program is seen to make one. */
  private readonly anyIterator = this.add(undefined);
  readonly knowledge: Knowledge | undefined;
  private readonly byFunction = new Map<Func, CallNode>();
  private readonly byMethod = new Map<string, CallNode>();
  /** The block parameters that are evidently given an array. */
  private readonly arrayParams = new Set<Operand>();
  /** The names of the built-ins that it calls. */
  readonly builtins = new Set<string>();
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
    this.knowledge = knowledge;
    // A function that came from outside may call any entry again.
    const called = Array.from(entries, (fn) => this.targetOf(fn));
    for (const entry of called) link(this.anyClosure, entry);
    for (const root of roots) this.targetOf(root);
    for (const { initial } of module.globals.values()) if (initial) this.noteConstant(initial);
    for (const target of this.targets) if (target.fn) this.scan(target, target.fn);
    const pending = this.byMethod.has("drop") ? [this.methodGroup("drop")] : [];
    if (called.length > 0) pending.push(this.anyClosure);
    for (const target of pending) {
      if (target.recoverable) continue;
      target.recoverable = true;
      for (const callee of target.callees) pending.push(callee);
    }
  }

  find(fn: Func): CallNode | undefined {
    return this.byFunction.get(fn);
  }

  named(name: string): CallNode {
    return this.targetOf(this.module.functions.get(name) as Func);
  }

  private add(fn: Func | undefined): CallNode {
    const target = new CallNode(this.targets.length, fn);
    this.targets.push(target);
    return target;
  }

  private targetOf(fn: Func): CallNode {
    let target = this.byFunction.get(fn);
    if (!target) {
      target = this.add(fn);
      this.byFunction.set(fn, target);
    }
    return target;
  }

  private scan(target: CallNode, fn: Func): void {
    for (const block of fn.blocks) {
      this.noteConstant(block.exit.value);
      for (const { args } of block.exit.edges) for (const arg of args) this.noteConstant(arg);
      for (const inst of block.insts) {
        for (const arg of inst.args) this.noteConstant(arg);
        const invocation = this.withOverloads(this.invocationOf(inst, target), inst, fn);
        target.invocations[inst.id] = invocation;
        for (const callee of invocation.runs) link(target, callee);
      }
      for (const { target: next, args } of this.knowledge ? [] : block.exit.edges) {
        args.forEach((arg, i) => {
          if (this.arrayParams.has(arg) || isArray(arg, target.invocations[arg.id]))
            this.arrayParams.add(next.params[i]);
        });
      }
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

  private methodGroup(name: string): CallNode {
    let group = this.byMethod.get(name);
    if (!group) {
      group = this.add(undefined);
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
  observers(): CallNode[] {
    return ["display", "drop"].flatMap((name) => this.byMethod.get(name)?.members.map(({ target }) => target) ?? []);
  }

  private invocationOf(inst: Inst, caller: CallNode): Invocation {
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
  private ofSum(inst: Inst, op: "add" | "iadd", { fn, invocations }: CallNode): Invocation {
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
      if (makesIterator) link(this.anyIterator, this.anyClosure);
    }
    return { builtins, callees, runs, marks: 0 };
  }
}

function readingOnly({ effects, dispatches, callbacks, returns, makesIterator }: Behaviour): Behaviour {
  return { effects, dispatches, callbacks, returns, makesIterator, uses: ["reads"] };
}

function link(caller: CallNode, callee: CallNode): void {
  if (callee.callers.at(-1) === caller) return;
  callee.callers.push(caller);
  caller.callees.push(callee);
}

function join(group: CallNode, member: CallNode, captures: number): void {
  member.indirect = true;
  group.members.push({ target: member, first: 0, shift: captures });
  link(group, member);
}
