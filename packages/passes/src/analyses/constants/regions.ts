/**
 * Runs the parts of a function that read only constants but are beyond the lattice: loops, and chains that pass through
 * a value with no literal, such as an iterator or a large array. It only reads.
 *
 * A loop is copied into a function of its own for the machine, which gives back the way out that it took and the values
 * that are used later. The machine stops at the first effect, so what it finishes has none.
 */
import {
  type Block,
  type Const,
  cloneBlocks,
  constant,
  type Edge,
  type Func,
  forEachUse,
  freeze,
  type Inst,
  type Loop,
  type Loops,
  literalSize,
  MAIN,
  newEdge,
  newInst,
  OPS,
  type Operand,
  Sketch,
  type Value,
} from "@shapec/ir";
import { kindOf } from "@shapec/runtime";
import type { PassContext } from "../../api/pass.ts";
import { edgeTaken } from "../behaviour.ts";
import { dominators, edgesInto, loops } from "../flow-graph.ts";
import { folder } from "./folder.ts";
import type { CallOracle } from "./rules.ts";
import { estimateTurns } from "./turns.ts";

/** A loop that has been run to its end. */
export interface SolvedLoop {
  readonly loop: Loop;
  /** The edge by which it is left. */
  readonly exit: Edge;
  /** Its values that the edge passes on, or that may be used later. */
  readonly results: readonly Operand[];
  /** The values from outside that it reads. */
  readonly inputs: readonly Operand[];
}

export interface Regions {
  /** Whether nothing was run to its end. */
  readonly isEmpty: boolean;
  /** By header. */
  readonly solved: ReadonlyMap<Block, SolvedLoop>;
  /** The loops that read only constants but were not run to their end, with the reason. */
  readonly refused: ReadonlyMap<Loop, string>;
  /** Whether an instruction outside the solved loops was run to its end. */
  hasRun(inst: Inst): boolean;
  /** Undefined also for a value that is known but cannot be written. Within a solved loop, it is that of the last turn. */
  literalOf(value: Operand): Const | undefined;
}

/** `tried` holds the instructions and headers that earlier runs have dealt with. Undefined if there is nothing new. */
export function solveRegions(
  fn: Func,
  calls: CallOracle,
  tried: WeakSet<object>,
  context: PassContext,
): Regions | undefined {
  return mayHaveRegion(fn, calls) ? new RegionSolver(fn, calls, tried, context) : undefined;
}

/** A region begins with a call on constants, or with a loop whose variables start as constants and settle its first test. */
function mayHaveRegion({ blocks }: Func, calls: CallOracle): boolean {
  let isEntered = false;
  let hasLoop = false;
  for (const { index, insts, exit } of blocks) {
    for (const inst of insts)
      if (OPS[inst.op].calls && inst.args.every(isConstant) && calls.isWorthRunning(inst)) return true;
    for (const { target, args } of exit.edges) {
      if (target.index <= index) hasLoop = true;
      else
        isEntered ||=
          args.length > 0 && args.every(isConstant) && readsOnly(target.exit.value, target.params, MAX_GLANCE);
    }
  }
  return hasLoop && isEntered;
}

/** How far a test is followed back. */
const MAX_GLANCE = 4;

/** False if the value surely needs some other parameter. */
function readsOnly(value: Operand, params: readonly Operand[], depth: number): boolean {
  if (value.op === "param") return params.includes(value);
  return depth === 0 || value.args.every((arg) => readsOnly(arg, params, depth - 1));
}

function isConstant({ op }: Operand): boolean {
  return op === "const";
}

class RegionSolver implements Regions {
  readonly solved = new Map<Block, SolvedLoop>();
  readonly refused = new Map<Loop, string>();
  private readonly values = new Map<Operand, Value>();
  /** Instructions on known values that would gain nothing themselves. They are run only for one that reads them. */
  private readonly waiting = new Set<Operand>();
  private readonly nest: Loops;
  /** By value id: the header's index of the last loop that was found to hold it. Lent only while it solves. */
  private readonly owners: Int32Array;
  private leaving: Set<Operand> | undefined = undefined;
  private wanted: Set<Operand> | undefined = undefined;

  constructor(
    private readonly fn: Func,
    private readonly calls: CallOracle,
    private readonly tried: WeakSet<object>,
    private readonly context: PassContext,
  ) {
    this.nest = context.analyses.of(loops, fn);
    this.owners = context.scratch.ints(fn.valueCount);
    const isDone = context.scratch.ints(fn.blocks.length);
    for (const block of fn.blocks) {
      if (isDone[block.index]) continue;
      const loop = this.nest.of(block);
      if (loop?.header === block && this.solveLoop(loop)) for (const { index } of loop.blocks) isDone[index] = 1;
      else for (const inst of block.insts) this.visit(inst, loop);
    }
  }

  get isEmpty(): boolean {
    return this.values.size === 0 && this.solved.size === 0;
  }

  hasRun(inst: Inst): boolean {
    return this.values.has(inst);
  }

  literalOf(operand: Operand): Const | undefined {
    if (operand.op === "const") return operand;
    const value = this.values.get(operand);
    const { result } = this.context.settings.foldBudgets;
    return value !== undefined && literalSize(value, result) < Infinity ? constant(value) : undefined;
  }

  private readonly isKnown = (operand: Operand): boolean =>
    operand.op === "const" || this.values.has(operand) || this.waiting.has(operand);

  private visit(inst: Inst, loop: Loop | undefined): void {
    if (!inst.args.every(this.isKnown) || OPS[inst.op].stateful || inst.op === "opaque") return;
    if (!this.calls.isWorthRunning(inst)) return;
    if (inst.args.every(isConstant) || this.tried.has(inst) || (!loop && !this.isWanted(inst))) this.waiting.add(inst);
    else {
      this.tried.add(inst);
      this.run(inst, 0);
    }
  }

  private valueOf(operand: Operand, depth: number): Value | undefined {
    if (operand.op === "const") return operand.attr;
    if (depth < MAX_WAITING && this.waiting.delete(operand)) this.run(operand as Inst, depth + 1);
    return this.values.get(operand);
  }

  private run(inst: Inst, depth: number): void {
    const args = inst.args.map((arg) => this.valueOf(arg, depth));
    if (args.includes(undefined)) return;
    // Ownership does not see the functions in an iterator, so only the library's own methods are given one.
    const { module, analyses } = this.context;
    const isLibrary = inst.op === "items" || (inst.op === "method" && !module.methods.has(inst.attr));
    if (!isLibrary && args.some(isIterator)) return;
    const outcome = analyses.get(folder).attempt(inst, args as Value[]);
    if (outcome.kind === "value") this.hold(inst, outcome.value, isLibrary);
  }

  /** Only what nothing can change is kept. */
  private hold(operand: Operand, value: Value, mayIterate: boolean): boolean {
    const isPlain = literalSize(value, this.context.settings.foldBudgets.size) < Infinity;
    if (isPlain) freeze(value);
    else if (!mayIterate || !isIterator(value)) return false;
    this.values.set(operand, value);
    return true;
  }

  /** The top level runs once, so computing a part of it pays only if functions get to see the result. */
  private isWanted(value: Operand): boolean {
    if (this.fn.name !== MAIN) return true;
    if (!this.wanted) {
      const wanted = new Set<Operand>();
      for (const { insts } of this.fn.blocks) {
        for (const { op, attr, args } of insts) {
          const isKept = op === "set_global" && !this.context.module.globals.get(attr)?.mutable;
          if (isKept || op === "call") for (const arg of args) wanted.add(arg);
        }
      }
      this.wanted = wanted;
    }
    return this.wanted.has(value);
  }

  private solveLoop(loop: Loop): boolean {
    const { analyses, settings } = this.context;
    const { header, blocks } = loop;
    if (this.tried.has(header)) return false;
    const entries = analyses
      .of(edgesInto, this.fn)
      .of(header)
      .filter(({ from }) => from.index < header.index);
    if (entries.length !== 1 || !entries[0].edge.args.every(this.isKnown)) return false;
    const { args } = entries[0].edge;
    const inputs = this.inputsOf(loop, args);
    if (!inputs || (!loop.parent && !header.params.some((param) => this.isWanted(param)))) return false;
    this.tried.add(header);
    const turns = estimateTurns(loop, (value) => {
      const position = (header.params as readonly Operand[]).indexOf(value);
      return position < 0 ? value : args[position];
    });
    const { steps } = settings.foldBudgets;
    if (turns !== undefined && turns * (blocks.length + 2) > steps) {
      this.refused.set(loop, `it would exceed the budget of ${steps} steps`);
      return false;
    }
    const given = inputs.map((input) => this.valueOf(input, 0));
    if (given.some((value) => value === undefined || isIterator(value))) return false;
    const { fn, ways } = this.extract(loop, args, inputs);
    const outcome = analyses.get(folder).attempt(fn, given as Value[]);
    if (outcome.kind !== "value") {
      this.refused.set(loop, outcome.message);
      return false;
    }
    const [way, ...values] = outcome.value as Value[];
    const { exit, results } = ways[way as number];
    results.forEach((result, i) => void this.hold(result, values[i], false));
    this.solved.set(header, { loop, exit, results, inputs });
    return true;
  }

  /** Undefined if the loop reads what is not known, or plainly has an effect. */
  private inputsOf({ header, blocks }: Loop, args: readonly Operand[]): Operand[] | undefined {
    const { owners } = this;
    const inputs = [...args];
    let isClosed = true;
    const use = (operand: Operand): void => {
      if (operand.op === "const" || owners[operand.id] === header.index) return;
      isClosed &&= this.isKnown(operand);
      if (isClosed) inputs.push(operand);
    };
    for (const block of blocks) {
      for (const { id } of block.params) owners[id] = header.index;
      for (const { id } of block.insts) owners[id] = header.index;
      forEachUse(block, use);
      if (!isClosed) return undefined;
    }
    const mayRun = (inst: Inst): boolean =>
      inst.op === "get_global"
        ? this.context.module.globals.get(inst.attr)?.initial !== undefined
        : inst.op !== "set_global" && this.calls.isWorthRunning(inst);
    return blocks.every(({ insts }) => insts.every(mayRun))
      ? [...new Set(inputs)].filter((each) => !isConstant(each))
      : undefined;
  }

  /** A function of the inputs that runs the loop, and returns the number of its way out with that way's results. */
  private extract(
    { header, blocks }: Loop,
    args: readonly Operand[],
    inputs: readonly Operand[],
  ): { fn: Func; ways: Pick<SolvedLoop, "exit" | "results">[] } {
    const sketch = new Sketch(this.fn.label, header.exit.span);
    const { fn } = sketch;
    const [entry] = fn.blocks;
    const params = new Map(inputs.map((input) => [input, sketch.addParam(entry, input.span)]));
    const start = sketch.addBlock();
    const variables = header.params.map(({ span }) => sketch.addParam(start, span));
    const clone = cloneBlocks(fn, blocks, { args: variables }, edgeTaken);
    const inward = (operand: Operand): Operand => params.get(operand) ?? operand;
    const tree = this.context.analyses.of(dominators, this.fn);
    const later = blocks.flatMap(({ index, params, insts }) =>
      [...params, ...insts].filter((value) => this.isUsedLater(value)).map((value) => ({ value, index })),
    );
    const inside = new Set(blocks);
    const ways: Pick<SolvedLoop, "exit" | "results">[] = [];
    for (const copy of clone.blocks) {
      for (const inst of copy.insts) inst.args = inst.args.map(inward);
      copy.exit.value = inward(copy.exit.value);
      for (const edge of copy.exit.edges) edge.args = edge.args.map(inward);
    }
    // Blocks that were joined in the copy share one exit, which is that of the last.
    const lastIn = new Map(blocks.map((block) => [clone.blockFor(block), block]));
    for (const copy of clone.blocks) {
      const block = lastIn.get(copy) as Block;
      const { value, edges } = block.exit;
      const settled = clone.valueFor(value);
      for (const [i, edge] of copy.exit.edges.entries()) {
        const exit = settled.op === "const" ? edgeTaken(block.exit, settled) : edges[i];
        if (exit.target === header) edge.target = start;
        if (inside.has(exit.target)) continue;
        const defined = later.filter(({ index }) => tree.dominates(index, block.index)).map((each) => each.value);
        const results = [...new Set([...exit.args, ...defined])].filter((each) => !isConstant(each));
        const held = [constant(ways.length), ...results.map((each) => inward(clone.valueFor(each)))];
        ways.push({ exit, results });
        edge.target = sketch.addBlock();
        edge.args = [];
        edge.target.insts = [newInst(fn, "array", undefined, held, fn.span)];
        sketch.setExit(edge.target, { op: "return", value: edge.target.insts[0] });
      }
    }
    sketch.setExit(entry, { op: "jump", edges: [newEdge(start, args.map(inward))] });
    sketch.setExit(start, { op: "jump", edges: [newEdge(clone.blocks[0], [])] });
    sketch.finish();
    return { fn, ways };
  }

  /** Whether it is used outside the innermost loop that defines it. */
  private isUsedLater(value: Operand): boolean {
    if (!this.leaving) {
      const leaving = new Set<Operand>();
      const homes = new Array<Loop | undefined>(this.fn.valueCount);
      for (const block of this.fn.blocks) {
        const loop = this.nest.of(block);
        for (const { id } of block.params) homes[id] = loop;
        for (const { id } of block.insts) homes[id] = loop;
        forEachUse(block, (used) => {
          const home = used.id < 0 ? undefined : homes[used.id];
          let around = loop;
          while (home && around && around !== home) around = around.parent;
          if (home && !around) leaving.add(used);
        });
      }
      this.leaving = leaving;
    }
    return this.leaving.has(value);
  }
}

/** How long a chain of waiting instructions is followed. */
const MAX_WAITING = 50;

function isIterator(value: Value | undefined): boolean {
  return value !== undefined && kindOf(value) === "Iterator";
}
