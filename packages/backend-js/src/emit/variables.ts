/**
 * Lets the values of one source variable share one JavaScript variable again, so that a loop reads `i = i + 1`.
 * A parameter joins its arguments, and an updated collection joins the one that it came from, unless one of them is
 * still needed where another is set.
 */
import type { FunctionOwnership } from "@shapec/consteval";
import {
  type Block,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  OPS,
  type Operand,
  predecessorsOf,
  sizeOf,
} from "@shapec/ir";

/** The values that one JavaScript variable holds in turn. */
export interface Variable {
  readonly values: Operand[];
  name: string | undefined;
}

/** Bounds on the work, past which values keep variables of their own. */
const MAX_VALUES = 64;
const STEPS_PER_INSTRUCTION = 40;

/** A parameter is defined at position -1, and the exit comes after the last instruction. */
type Point = readonly [block: Block, position: number];

interface Life {
  definition: Point;
  readonly uses: Point[];
  /** For each block in which it is needed, the position of its last use; Infinity if it is needed after the block. */
  until: Map<Block, number> | undefined;
}

/** Calls `visit` on each value that is read at the point, by the marks that ownership asks for too. */
function forEachReadAt(
  point: Inst | Exit | Edge,
  { before }: FunctionOwnership,
  visit: (operand: Operand) => void,
): void {
  if ("args" in point) for (const operand of point.args) visit(operand);
  else visit(point.value);
  const marks = before.size > 0 ? before.get(point) : undefined;
  if (marks) for (const { value, within } of marks) for (const operand of [value, ...within]) visit(operand);
}

function forEachRead(
  { insts, exit }: Block,
  ownership: FunctionOwnership,
  visit: (operand: Operand, position: number) => void,
): void {
  let position = 0;
  const visitHere = (operand: Operand): void => visit(operand, position);
  for (; position < insts.length; position++) forEachReadAt(insts[position], ownership, visitHere);
  forEachReadAt(exit, ownership, visitHere);
  for (const edge of exit.edges) forEachReadAt(edge, ownership, visitHere);
}

/** The variables that hold more than one value, by those values. */
export function coalesce(fn: Func, ownership: FunctionOwnership): ReadonlyMap<Operand, Variable> {
  const variables = new Map<Operand, Variable>();
  const pairs = candidatesOf(fn);
  if (pairs.length === 0) return variables;
  const liveness = new Liveness(fn, ownership, pairs.flat());
  const variableOf = (value: Operand): Variable => variables.get(value) ?? { values: [value], name: value.name };
  for (const pair of pairs) {
    const [a, b] = pair.map(variableOf);
    if (a === b || (a.name && b.name && a.name !== b.name) || a.values.length + b.values.length > MAX_VALUES) continue;
    if (a.values.some((x) => b.values.some((y) => liveness.clash(x, y)))) continue;
    a.values.push(...b.values);
    a.name ??= b.name;
    for (const value of a.values) variables.set(value, a);
  }
  return variables;
}

function candidatesOf(fn: Func): [Operand, Operand][] {
  const pairs: [Operand, Operand][] = [];
  for (const { insts, exit } of fn.blocks) {
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length; i++) if (args[i].op !== "const") pairs.push([target.params[i], args[i]]);
    }
    for (const inst of insts) {
      const container = inst.args[0];
      const isUpdate =
        inst.op === "method" ? inst.name !== undefined && inst.name === container.name : OPS[inst.op].updates;
      if (isUpdate && container.op !== "const") pairs.push([container, inst]);
    }
  }
  return pairs;
}

class Liveness {
  /** By value id. */
  private readonly lives: (Life | undefined)[];
  private readonly sources: Block[][];
  private steps: number;

  constructor(fn: Func, ownership: FunctionOwnership, values: readonly Operand[]) {
    const lives = new Array<Life | undefined>(fn.valueCount);
    this.lives = lives;
    this.sources = predecessorsOf(fn).map((edges) => edges.map(({ from }) => from));
    this.steps = STEPS_PER_INSTRUCTION * (sizeOf(fn) + 1000);
    for (const { id } of values) lives[id] ??= { definition: [fn.blocks[0], -1], uses: [], until: undefined };
    for (const block of fn.blocks) {
      const define = ({ id }: Operand, position: number): void => {
        const life = lives[id];
        if (life) life.definition = [block, position];
      };
      for (const param of block.params) define(param, -1);
      block.insts.forEach(define);
      forEachRead(block, ownership, ({ id }, position) => id >= 0 && lives[id]?.uses.push([block, position]));
    }
  }

  clash(a: Operand, b: Operand): boolean {
    if (this.steps-- < 0) return true;
    const [x, y] = [this.lives[a.id] as Life, this.lives[b.id] as Life];
    const areSetTogether = x.definition[0] === y.definition[0] && x.definition[1] === y.definition[1];
    return areSetTogether || this.isNeededAfter(x, y.definition) || this.isNeededAfter(y, x.definition);
  }

  private isNeededAfter(life: Life, [block, position]: Point): boolean {
    const [home, start] = life.definition;
    if (block.index < home.index || (block === home && position < start)) return false;
    life.until ??= this.extentOf(life);
    return (life.until.get(block) ?? -1) > position;
  }

  private extentOf({ definition: [home], uses }: Life): Map<Block, number> {
    const until = new Map(uses);
    const pending = [...until.keys()];
    for (const block of pending) {
      if (block === home) continue;
      for (const source of this.sources[block.index]) {
        if (!until.has(source)) pending.push(source);
        until.set(source, Infinity);
        this.steps--;
      }
    }
    return until;
  }
}
