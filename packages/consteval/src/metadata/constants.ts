/**
 * The values of module constants whose initializers have to be run, as in `const SIZE = square(3)`. Each is computed
 * when it is first read, by running its slice of the top level: the instructions that it needs, and the branches that
 * lead to them. An effect in the slice stops it. Effects outside cannot change an SSA value, so they are passed over.
 *
 * The program itself is left as it is: there such a constant is still set only when its `let` is reached.
 */
import {
  type Block,
  Boxed,
  Closure,
  type Const,
  Dominators,
  type Exit,
  type Func,
  findLoops,
  type Global,
  type Incoming,
  type Inst,
  type Loops,
  MAIN,
  type Module,
  NONE,
  type Operand,
  partsOf,
  predecessorsOf,
  type Value,
} from "@shapec/ir";
import { Collection, isTruthy, kindOf, Native, share } from "@shapec/runtime";
import { Machine } from "../machine/machine.ts";
import type { Budgets } from "../machine/outcome.ts";

/** How many constants may wait for one another, and how deep an argument's expression is followed. */
const MAX_NESTING = 100;
/** After this many have run out of budget, no more are tried. */
const MAX_EXHAUSTED = 4;

export class ModuleConstants {
  /** The module, with each constant's `initial` computed on demand. */
  readonly module: Module;
  /** Why the constant that failed last has no value. */
  refusal: { readonly name: string; readonly message: string } | undefined = undefined;
  private readonly machine: Machine;
  private top: TopLevel | undefined = undefined;
  private readonly immutable = new WeakSet<object>();
  private message = "";
  private nesting = 0;
  private exhausted = 0;

  /** `supply` is asked for the variables that the top level does not set. */
  constructor(
    module: Module,
    private readonly budgets: Budgets,
    private readonly supply?: (name: string) => Value | undefined,
  ) {
    const lazily = (global: Global): Global => (global.mutable || global.initial ? global : this.onDemand(global));
    this.module = { ...module, globals: new Map(Array.from(module.globals, ([name, each]) => [name, lazily(each)])) };
    this.machine = new Machine(this.module, { budgets });
  }

  private onDemand({ name, span }: Global): Global {
    let initial: Const | undefined;
    let isTried = false;
    const compute = (): Const | undefined => {
      if (isTried || this.nesting > MAX_NESTING) return initial;
      isTried = true;
      this.refusal = { name, message: "it needs itself" };
      const stored = this.topLevel?.stored.get(name);
      const found = stored ? this.valueOf(stored) : this.supply?.(name);
      const isHiding = found !== undefined && hidesFunction(found);
      const value = isHiding ? this.refuse("it keeps functions in an iterator") : found;
      if (value === undefined) this.refusal = { name, message: this.message };
      else [initial, this.refusal] = [{ ...NONE, attr: value }, undefined];
      return initial;
    };
    return {
      name,
      span,
      mutable: false,
      get initial() {
        return compute();
      },
    };
  }

  private get topLevel(): TopLevel | undefined {
    const main = this.module.functions.get(MAIN);
    this.top ??= main && new TopLevel(main);
    return this.top;
  }

  /** For an operand of the top level, or of any function if it is made of constants alone. */
  valueOf(operand: Operand): Value | undefined {
    if (operand.op === "const") return operand.attr;
    if (this.nesting > MAX_NESTING || this.exhausted >= MAX_EXHAUSTED) return undefined;
    const top = this.topLevel;
    this.nesting++;
    try {
      if (top?.holds(operand)) return this.runSlice(top, operand);
      if (operand.op === "param") return undefined;
      const args = operand.args.map((arg) => this.valueOf(arg));
      return args.includes(undefined) ? undefined : this.execute(operand, args as Value[], { steps: 0 });
    } finally {
      this.nesting--;
    }
  }

  private runSlice(top: TopLevel, root: Operand): Value | undefined {
    if (top.settled.has(root)) return top.settled.get(root);
    const slice = top.sliceOf(root);
    const values = new Map<Operand, Value | undefined>();
    const read = (operand: Operand): Value | undefined =>
      operand.op === "const" ? operand.attr : (values.has(operand) ? values : top.settled).get(operand);
    const used = { steps: 0 };
    const finish = (value: Value | undefined): Value | undefined => {
      top.settled.set(root, value);
      return value;
    };
    let ahead = 0;
    for (let block: Block | undefined = slice.spine[0]; block; ) {
      for (const inst of slice.insts.get(block) ?? []) {
        const args = inst.args.map(read);
        const value = args.includes(undefined) ? undefined : this.execute(inst, args as Value[], used);
        if (value === undefined) return finish(undefined);
        (top.loops.of(block) ? values : top.settled).set(inst, value);
      }
      if (!slice.followed.has(block)) {
        const { index }: Block = block;
        while (slice.spine[ahead]?.index <= index) ahead++;
        block = slice.spine[ahead];
        continue;
      }
      const exit: Exit = block.exit;
      const condition = read(exit.value);
      if (condition === undefined || !this.spend(used, 1)) return finish(undefined);
      const { target, args } = exit.edges[exit.op === "branch" && !isTruthy(condition) ? 1 : 0];
      const passed = args.map(read);
      for (const [i, param] of target.params.entries()) if (slice.needed.has(param)) values.set(param, passed[i]);
      block = target;
    }
    return finish(read(root));
  }

  private execute(inst: Inst, args: readonly Value[], used: { steps: number }): Value | undefined {
    // A variable in a cell may have been changed by code that is passed over. A temporary one has no name.
    if (inst.op === "load" || (inst.op === "cell" && inst.name)) return this.refuse("it reads a variable that changes");
    const mustCopy = inst.op === "call" && args.some(hidesFunction);
    const machine = mustCopy ? new Machine(this.module, { budgets: this.budgets, inPlace: false }) : this.machine;
    const outcome = machine.evaluate(inst, args);
    if (outcome.kind === "limit") this.exhausted++;
    if (outcome.kind !== "value") return this.refuse(outcome.message);
    if (!this.spend(used, outcome.steps + 1)) return undefined;
    if (inst.op !== "cell" && !this.isImmutable(outcome.value, inst))
      return this.refuse("it holds state that can change");
    return share(outcome.value);
  }

  private spend(used: { steps: number }, steps: number): boolean {
    used.steps += steps;
    if (used.steps <= this.budgets.steps) return true;
    this.exhausted++;
    this.refuse(`evaluation exceeded its budget of ${this.budgets.steps} steps`);
    return false;
  }

  refuse(message: string): undefined {
    this.message = message;
    return undefined;
  }

  /** An iterator hides its functions, so one counts only if a built-in method has just made it from immutable values. */
  private isImmutable(root: Value, maker: Inst): boolean {
    const isStaged =
      maker.op === "method" && !this.module.methods.has(maker.attr) && !this.module.fieldNames.has(maker.attr);
    if (isStaged && kindOf(root) === "Iterator") this.immutable.add(root as object);
    const seen = new Set<Value>([root]);
    for (const value of seen) {
      if (typeof value !== "object" || value === null || this.immutable.has(value)) continue;
      const parts = immutablePartsOf(value);
      if (!parts) return false;
      for (const part of parts) if (typeof part === "object") seen.add(part);
    }
    // Like a literal, it is marked all through, so that nothing updates a part of it in place.
    for (const value of seen) if (typeof value === "object" && value !== null) this.immutable.add(share(value));
    return true;
  }
}

/** Undefined for what can change, or cannot be looked into. */
function immutablePartsOf(value: Value): readonly Value[] | undefined {
  if (value instanceof Native) return value.parts(true);
  if (value instanceof Collection) return value.parts();
  if (!(value instanceof Boxed) || value instanceof Closure) return partsOf(value);
  return kindOf(value) === "cell" || kindOf(value) === "Iterator" ? undefined : [];
}

/** Ownership analysis does not find the functions that an iterator holds. */
function hidesFunction(root: Value): boolean {
  const seen = new Set([root]);
  for (const value of seen) {
    if (kindOf(value) === "Iterator") return true;
    for (const part of immutablePartsOf(value) ?? []) if (typeof part === "object") seen.add(part);
  }
  return false;
}

interface Slice {
  readonly needed: ReadonlySet<Operand>;
  /** The needed instructions of each block, in order. */
  readonly insts: ReadonlyMap<Block, readonly Inst[]>;
  /** The blocks whose exits must be taken as the program would take them. */
  readonly followed: ReadonlySet<Block>;
  /** The blocks with any of that which every way to the value passes through, in order. */
  readonly spine: readonly Block[];
}

class TopLevel {
  /** What each module variable is set to. */
  readonly stored = new Map<string, Operand>();
  /** The values that are the same whenever they are computed, and undefined for those that have none. */
  readonly settled = new Map<Operand, Value | undefined>();
  readonly loops: Loops;
  private readonly places = new Map<Operand, { readonly block: Block; readonly position: number }>();
  private readonly incoming: Incoming[][];
  private readonly dominators: Dominators;

  constructor(private readonly fn: Func) {
    for (const block of fn.blocks) {
      for (const [position, param] of block.params.entries()) this.places.set(param, { block, position });
      for (const [position, inst] of block.insts.entries()) {
        this.places.set(inst, { block, position });
        if (inst.op === "set_global") this.stored.set(inst.attr, inst.args[0]);
      }
    }
    this.loops = findLoops(fn);
    this.incoming = predecessorsOf(fn);
    this.dominators = new Dominators(fn);
  }

  holds(operand: Operand): boolean {
    return this.places.has(operand);
  }

  sliceOf(root: Operand): Slice {
    const needed = new Set<Operand>([root]);
    const followed = new Set<Block>();
    const insts = new Map<Block, Inst[]>();
    const need = (operand: Operand): void => {
      if (operand.op !== "const" && !this.settled.has(operand)) needed.add(operand);
    };
    for (const operand of needed) {
      const { block, position } = this.placeOf(operand);
      if (!insts.has(block)) insts.set(block, []);
      if (operand.op !== "param") {
        insts.get(block)?.push(operand as Inst);
        operand.args.forEach(need);
        continue;
      }
      for (const { edge } of this.incoming[block.index]) need(edge.args[position]);
      const fork = this.dominators.parent[block.index];
      const ways = new Set(this.incoming[block.index].map(({ from }) => from));
      for (const way of ways) {
        followed.add(way);
        need(way.exit.value);
        if (way.index !== fork) for (const { from } of this.incoming[way.index]) ways.add(from);
      }
    }
    for (const list of insts.values()) list.sort((a, b) => this.placeOf(a).position - this.placeOf(b).position);
    const last = this.placeOf(root).block.index;
    const involved = [...new Set([...insts.keys(), ...followed])];
    const spine = involved.filter(({ index }) => this.dominators.dominates(index, last));
    return { needed, insts, followed, spine: spine.sort((a, b) => a.index - b.index) };
  }

  private placeOf(operand: Operand): { readonly block: Block; readonly position: number } {
    return this.places.get(operand) ?? { block: this.fn.blocks[0], position: 0 };
  }
}
