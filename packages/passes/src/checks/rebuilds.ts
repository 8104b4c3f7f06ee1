/**
 * Finds the built-in work that goes through a whole collection where the source does not look as if it did:
 *
 *   let [first, ...rest] = queue; queue = rest         makes `queue` anew
 *   state = state + { turn: i }; state.log.push(i)     leaves `log` with two holders
 *   for x in set { return x }                          lists all of `set` first
 *
 * It only serves remarks, so it follows values by the names of their variables and fields, and not far.
 */
import {
  appended,
  type Block,
  type Func,
  findLoops,
  type Inst,
  type Loop,
  literalSize,
  type Module,
  OPS,
  type Operand,
  paramsOf,
} from "@shapec/ir";
import { useOf } from "@shapec/runtime";
import { K, type Kinds } from "../analyses/kinds/index.ts";
import type { Plan } from "../analyses/kinds/plan.ts";

export interface Rebuild {
  readonly fn: Func;
  readonly inst: Inst;
  /** What is copied. */
  readonly value: Operand;
  readonly reason: string;
}

/** A value, a function for its result, or the name of a field or a module variable. */
type Holder = Operand | Func | string;

const MAX_FOLLOWED = 200;
const SMALL = 16;

interface Site {
  readonly fn: Func;
  readonly block: Block;
  readonly inst: Inst;
  readonly plan: Plan;
  /** The kinds of each operand. */
  readonly given: readonly number[];
}

/** `repeats` tells whether a block runs again and again. */
export function findRebuilds(module: Module, kinds: Kinds, repeats: (block: Block) => boolean): Rebuild[] {
  const flows = new Flows(module);
  const sites: Site[] = [];
  for (const [fn, version] of kinds.functions) {
    for (const block of fn.blocks) {
      flows.addExit(fn, block);
      for (const inst of block.insts) {
        const plan = version.planOf(inst);
        flows.addInst(inst, !!plan && updates(plan));
        if (plan && repeats(block))
          sites.push({ fn, block, inst, plan, given: inst.args.map((arg) => version.of(arg).kinds) });
      }
    }
  }
  /** For each record, a collection within it that is updated. */
  const holding = new Map<Holder, Operand>();
  const dictionaries = new Set<Holder>();
  for (const { inst, plan, given } of sites) {
    if (!updates(plan)) continue;
    const [updated] = given;
    if (inst.op === "set_index" && updated & K.Record && !(updated & K.Array))
      for (const holder of flows.from(inst)) dictionaries.add(holder);
    if (!(updated & K.Collection) || inst.op === "set_field") continue;
    for (let part = inst.args[0]; isProjection(part); part = part.args[0]) holding.set(part.args[0], inst.args[0]);
  }
  const readers = new Readers(flows);
  return sites.flatMap((site): Rebuild[] => {
    const { fn, inst, plan, given } = site;
    if (inst.op === "items") {
      const isListed = given[0] & LISTED && !isElement(inst.args[0]) && readers.mayStopEarly(site);
      return isListed ? [{ fn, inst, value: inst.args[0], reason: "`for` lists all of it, and may leave early" }] : [];
    }
    const isMerge = mergesRecords(site);
    if (!isMerge && !makesCollection(site)) return [];
    const reached = flows.from(inst);
    const isLarge = (at: number): boolean =>
      isMerge
        ? inst.args.some((arg) => dictionaries.has(arg))
        : (given[at] & K.Collection) !== 0 && onlyReads(plan, at);
    const value = inst.args.find((arg, at) => reached.has(arg) && isLarge(at));
    if (value) return [{ fn, inst, value, reason: `${wordsFor(inst)} makes a new one` }];
    const isHeld = (part: Operand | undefined): boolean => !!part && !leavesOut(inst, part);
    const part = isMerge ? Array.from(reached, (holder) => holding.get(holder)).find(isHeld) : undefined;
    return part ? [{ fn, inst, value: part, reason: `${wordsFor(inst)} leaves it in the old object too` }] : [];
  });
}

/** What a loop cannot go through as it is. */
const LISTED = K.String | (K.Collection & ~K.List);

function updates({ candidates }: Plan): boolean {
  return candidates.some(({ definition }) => useOf(definition, 0) === "updates");
}

function onlyReads({ candidates }: Plan, position: number): boolean {
  return candidates.every(({ definition }) => useOf(definition, position) === "reads");
}

function isProjection({ op }: Operand): boolean {
  return op === "field" || op === "index";
}

/** Such a value is another on each turn, or small. */
function isElement(value: Operand): boolean {
  let whole = value;
  while (whole.op === "field") whole = whole.args[0];
  return (
    whole.op === "item" || whole.op === "index" || (whole.op === "const" && literalSize(whole.attr, SMALL) < Infinity)
  );
}

function mergesRecords({ inst, plan, given }: Site): boolean {
  if (inst.op === "builtin") return inst.attr === ".merge" || inst.attr === ".without";
  return inst.op === "add" && plan.targets.length === 0 && given.every((kinds) => kinds & K.Record);
}

function leavesOut({ attr, args }: Inst, part: Operand): boolean {
  return attr === ".without" && args.some((key) => key.op === "const" && key.attr === part.attr);
}

/** One that takes a callback plainly goes through all elements. */
function makesCollection({ inst, plan }: Site): boolean {
  if (OPS[inst.op].operator === "add" || inst.attr === ".slice") return true;
  return plan.candidates.some(({ definition }) => definition.returns === "array" && definition.callbacks.length === 0);
}

function wordsFor({ op, attr }: Inst): string {
  if (attr === ".rest" || attr === ".without") return "the rest pattern";
  if (attr === ".merge") return "the spread";
  const name = op === "method" || op === "builtin" ? attr : "+";
  return name.startsWith(".") ? "this expression" : `\`${name}\``;
}

/** Where each value goes as a whole. */
class Flows {
  private readonly next = new Map<Holder, Holder[]>();

  constructor(private readonly module: Module) {}

  from(start: Holder): Set<Holder> {
    const reached = new Set([start]);
    for (const holder of reached) {
      for (const next of this.next.get(holder) ?? []) if (reached.add(next).size > MAX_FOLLOWED) return reached;
    }
    return reached;
  }

  addExit(fn: Func, { exit }: Block): void {
    if (exit.op === "return") this.add(exit.value, fn);
    for (const { target, args } of exit.edges) args.forEach((arg, i) => void this.add(arg, target.params[i]));
  }

  addInst(inst: Inst, isUpdate: boolean): void {
    const { args } = inst;
    if (isUpdate || inst.op === "load" || inst.op === "cell" || inst.attr === ".expect") this.add(args[0], inst);
    switch (inst.op) {
      case "call": {
        const callee = this.module.functions.get(inst.attr) as Func;
        paramsOf(callee).forEach((param, i) => void this.add(args[i], param));
        return void this.add(callee, inst);
      }
      case "record":
        return void inst.attr.keys.forEach((key, i) => void this.add(args[i], `.${key}`));
      case "field":
        return void this.add(`.${inst.attr}`, inst);
      case "set_field":
        return void this.add(args[1], `.${inst.attr}`);
      case "get_global":
        return void this.add(`@${inst.attr}`, inst);
      case "set_global":
        return void this.add(args[0], `@${inst.attr}`);
      case "store":
        return void this.add(args[1], args[0]);
    }
  }

  private add(from: Holder, to: Holder): void {
    this.next.set(from, appended(this.next.get(from), to));
  }
}

/** The loops that read what an `items` gives. */
class Readers {
  private fn: Func | undefined = undefined;
  /** By the sequence, the loop around each `item` of it in the function that was last asked about. */
  private readonly loops = new Map<Holder, (Loop | undefined)[]>();

  constructor(private readonly flows: Flows) {}

  mayStopEarly({ fn, block, inst }: Site): boolean {
    if (fn !== this.fn) this.scan(fn);
    // A body that always leaves is no loop any more.
    const isLeft = (loop: Loop | undefined): boolean => !loop || loop.header.index <= block.index || hasEarlyExit(loop);
    return [...this.flows.from(inst)].some((sequence) => this.loops.get(sequence)?.some(isLeft));
  }

  private scan(fn: Func): void {
    this.fn = fn;
    this.loops.clear();
    const nest = findLoops(fn);
    for (const block of fn.blocks) {
      for (const { op, args } of block.insts)
        if (op === "item") this.loops.set(args[0], appended(this.loops.get(args[0]), nest.of(block)));
    }
  }
}

function hasEarlyExit({ blocks }: Loop): boolean {
  const inside = new Set(blocks);
  return blocks.some(({ exit }) => {
    const isAtEnd = exit.value.op === "lt" && exit.value.args[1].op === "count";
    return !isAtEnd && exit.edges.some(({ target }) => !inside.has(target) && target.exit.op !== "fail");
  });
}
