/** What each instruction may run, as far as the text of the program tells. */
import { Closure, type Func, forEachClosureIn, forEachUse, type Inst, type Module, type Operand } from "@shapec/ir";
import { type Behaviour, Effect, opDefinition } from "@shapec/runtime";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import { isArray, isScalar } from "./uses.ts";

/** A function, or a group of them that one call chooses from at run time. */
export class Target {
  readonly callers: Target[] = [];
  readonly callees: Target[] = [];
  /** For a group. */
  readonly members: Callee[] = [];
  /** For a function, by instruction id. */
  readonly sites: Site[] = [];
  /** Whether a built-in or a call through a value may run it. */
  indirect = false;
  /** Whether it may run inside a `drop`, where the program outlives a failure. */
  recoverable = false;

  constructor(
    readonly index: number,
    readonly fn: Func | undefined,
  ) {}
}

/** Operand `i` becomes parameter `i + shift`, from operand `first` on. */
export interface Callee {
  readonly target: Target;
  readonly first: number;
  readonly shift: number;
}

export interface Site {
  /** The definitions that may receive the operands. */
  readonly builtins: readonly Behaviour[];
  /** The functions that may receive the operands and give the result. */
  readonly callees: readonly Callee[];
  /** Every function that may run: the callees, and those that the definitions call. */
  readonly runs: readonly Target[];
  /** How many leading operands are marked whatever else happens to them. They count as read. */
  readonly marks: number;
}

const NOTHING: Site = { builtins: [], callees: [], runs: [], marks: 0 };

export class CallGraph {
  /** Grows while it is built. */
  readonly targets: Target[] = [];
  /** Every function that is used as a value. */
  readonly anyClosure = this.add(undefined);
  /** What reading a lazy iterator runs: nothing, until the program is seen to make one. */
  private readonly anyIterator = this.add(undefined);
  private readonly byFunction = new Map<Func, Target>();
  private readonly byMethod = new Map<string, Target>();
  private readonly asValues = new Set<string>();
  private readonly readingSums: { add?: Behaviour; iadd?: Behaviour } = {};
  private readonly plainSites = new Map<Behaviour, Site>();

  /** Holds the functions that `roots` can reach. */
  constructor(
    readonly module: Module,
    roots: Iterable<Func>,
  ) {
    for (const root of roots) this.targetOf(root);
    for (const { initial } of module.globals.values()) if (initial) this.noteConstant(initial);
    for (const target of this.targets) if (target.fn) this.scan(target, target.fn);
    const pending = this.byMethod.has("drop") ? [this.methodGroup("drop")] : [];
    for (const target of pending) {
      if (target.recoverable) continue;
      target.recoverable = true;
      for (const callee of target.callees) pending.push(callee);
    }
  }

  find(fn: Func): Target | undefined {
    return this.byFunction.get(fn);
  }

  named(name: string): Target {
    return this.targetOf(this.module.functions.get(name) as Func);
  }

  private add(fn: Func | undefined): Target {
    const target = new Target(this.targets.length, fn);
    this.targets.push(target);
    return target;
  }

  private targetOf(fn: Func): Target {
    let target = this.byFunction.get(fn);
    if (!target) {
      target = this.add(fn);
      this.byFunction.set(fn, target);
    }
    return target;
  }

  private scan(target: Target, fn: Func): void {
    for (const block of fn.blocks) {
      forEachUse(block, this.noteConstant);
      for (const inst of block.insts) {
        const site = this.siteOf(inst, target);
        target.sites[inst.id] = site;
        for (const callee of site.runs) link(target, callee);
      }
    }
  }

  private readonly noteConstant = (operand: Operand): void => {
    if (operand.op !== "const" || typeof operand.attr !== "object") return;
    forEachClosureIn(operand.attr, ({ name, captures }) => this.noteValue(name, captures.length));
  };

  private noteValue(name: string, captures: number): void {
    const key = `${captures} ${name}`;
    if (this.asValues.has(key)) return;
    this.asValues.add(key);
    join(this.anyClosure, this.named(name), captures);
  }

  private methodGroup(name: string): Target {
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

  private siteOf(inst: Inst, caller: Target): Site {
    switch (inst.op) {
      case "call":
        return this.site(inst, [], [{ target: this.named(inst.attr), first: 0, shift: 0 }]);
      case "apply":
        return this.site(inst, [], [this.calleeOf(inst.args[0])]);
      case "method": {
        const callees: Callee[] = [];
        if (this.module.methods.has(inst.attr))
          callees.push({ target: this.methodGroup(inst.attr), first: 0, shift: 0 });
        if (this.module.fieldNames.has(inst.attr)) callees.push({ target: this.anyClosure, first: 1, shift: -1 });
        return this.site(
          inst,
          methodsNamed(inst.attr).map(({ definition }) => definition),
          callees,
        );
      }
      case "closure":
        this.noteValue(inst.attr, inst.args.length);
        return { ...NOTHING, marks: inst.args.length };
      case "add":
      case "iadd":
        return this.sumSite(inst, inst.op, caller);
      case "builtin":
        return this.plainSite(inst, builtinDefinition(inst.attr));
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
        return this.plainSite(inst, opDefinition(inst.op));
    }
  }

  /**
   * `+` appends to an array in place, but nearly every sum is of numbers, and wanting those would make owners of all
   * the records that they are read from. So only a sum with an evident array updates; an unclear one marks.
   */
  private sumSite(inst: Inst, op: "add" | "iadd", { sites }: Target): Site {
    const [left, right] = inst.args;
    if (isArray(right, sites[right.id])) return this.plainSite(inst, opDefinition(op));
    this.readingSums[op] ??= { ...opDefinition(op), uses: ["reads"] };
    const site = this.plainSite(inst, this.readingSums[op]);
    return isScalar(left, sites[left.id]) || isScalar(right, sites[right.id]) ? site : { ...site, marks: 1 };
  }

  private plainSite(inst: Inst, behaviour: Behaviour | undefined): Site {
    if (!behaviour) return NOTHING;
    const site = this.plainSites.get(behaviour) ?? this.site(inst, [behaviour], []);
    if (behaviour.callbacks.length === 0) this.plainSites.set(behaviour, site);
    return site;
  }

  private site(inst: Inst, builtins: readonly Behaviour[], callees: readonly Callee[]): Site {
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

function link(caller: Target, callee: Target): void {
  if (callee.callers.at(-1) === caller) return;
  callee.callers.push(caller);
  caller.callees.push(callee);
}

function join(group: Target, member: Target, captures: number): void {
  member.indirect = true;
  group.members.push({ target: member, first: 0, shift: captures });
  link(group, member);
}
