/**
 * Lets the values of one source variable share one JavaScript variable again, so that a loop reads `i = i + 1`.
 * A parameter joins its arguments, and an updated collection joins the one that it came from, unless one of them is
 * still needed where another is set.
 */

import {
  appended,
  type Block,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  OPS,
  type Operand,
  Sources,
} from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";

/** The values that one JavaScript variable holds in turn. */
export interface Variable {
  values: Operand[];
  name: string | undefined;
}

/** Bounds on the work, past which values keep variables of their own. */
const MAX_VALUES = 64;
const STEPS_PER_INSTRUCTION = 40;

interface Life {
  /** The index of its block, and its position there. A parameter's is -1, and the exit comes after the last instruction. */
  home: number;
  start: number;
  /** The index of a block and a position, for each use, in order. */
  readonly uses: number[];
  /** For each block in which it is needed, the position of its last use; `PAST_THE_END` if it is needed after the block. */
  until: Map<number, number> | undefined;
}

const PAST_THE_END = 2 ** 30;

/** By value id, the variables that hold more than one value. */
export function coalesce(fn: Func, ownership: FunctionOwnership): readonly (Variable | undefined)[] {
  const variables = new Array<Variable | undefined>(fn.valueCount);
  const pairs = candidatesOf(fn);
  if (pairs.length === 0) return variables;
  const liveness = new Liveness(fn, ownership, pairs);
  for (let i = 0; i < pairs.length; i += 2) {
    const a = variables[pairs[i].id] ?? alone(pairs[i]);
    const b = variables[pairs[i + 1].id] ?? alone(pairs[i + 1]);
    if (a === b || (a.name && b.name && a.name !== b.name) || a.values.length + b.values.length > MAX_VALUES) continue;
    if (a.values.some((x) => b.values.some((y) => liveness.clash(x, y)))) continue;
    for (const value of b.values) a.values = appended(a.values, value);
    a.name ??= b.name;
    for (const { id } of a.values) variables[id] = a;
  }
  return variables;
}

function alone(value: Operand): Variable {
  return { values: [value], name: value.name };
}

/** Each two of them are worth joining. */
function candidatesOf(fn: Func): Operand[] {
  const pairs: Operand[] = [];
  for (const { insts, exit } of fn.blocks) {
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length; i++) if (args[i].op !== "const") pairs.push(target.params[i], args[i]);
    }
    for (const inst of insts) {
      const isUpdate =
        inst.op === "method" ? inst.name !== undefined && inst.name === inst.args[0].name : OPS[inst.op].updates;
      if (isUpdate && inst.args[0].op !== "const") pairs.push(inst.args[0], inst);
    }
  }
  return pairs;
}

class Liveness {
  /** By value id. */
  private readonly lives: (Life | undefined)[];
  private readonly sources: Sources;
  private steps: number;

  constructor(
    fn: Func,
    private readonly ownership: FunctionOwnership,
    values: readonly Operand[],
  ) {
    this.lives = new Array(fn.valueCount);
    this.sources = new Sources(fn);
    this.steps = STEPS_PER_INSTRUCTION * (fn.valueCount + fn.blocks.length + 1000);
    for (const { id } of values) this.lives[id] ??= { home: 0, start: -1, uses: [], until: undefined };
    for (const block of fn.blocks) this.visit(block);
  }

  clash(a: Operand, b: Operand): boolean {
    if (this.steps-- < 0) return true;
    const [x, y] = [this.lives[a.id] as Life, this.lives[b.id] as Life];
    return (x.home === y.home && x.start === y.start) || this.outlasts(x, y) || this.outlasts(y, x);
  }

  private visit({ index, params, insts, exit }: Block): void {
    for (const param of params) this.define(param, index, -1);
    for (const [position, inst] of insts.entries()) {
      this.define(inst, index, position);
      this.readAt(inst, inst.args, index, position);
    }
    this.read(exit.value, index, insts.length);
    this.readAt(exit, [], index, insts.length);
    for (const edge of exit.edges) this.readAt(edge, edge.args, index, insts.length);
  }

  private define({ id }: Operand, block: number, position: number): void {
    const life = this.lives[id];
    if (!life) return;
    life.home = block;
    life.start = position;
  }

  /** The marks that ownership asks for read values too. */
  private readAt(point: Inst | Exit | Edge, operands: readonly Operand[], block: number, position: number): void {
    const { before } = this.ownership;
    for (const operand of operands) this.read(operand, block, position);
    const marks = before.size > 0 ? before.get(point) : undefined;
    if (!marks) return;
    for (const { value, within } of marks)
      for (const operand of [value, ...within]) this.read(operand, block, position);
  }

  private read({ id }: Operand, block: number, position: number): void {
    if (id >= 0) this.lives[id]?.uses.push(block, position);
  }

  /** Whether the first is needed after the second is defined. */
  private outlasts(life: Life, { home, start }: Life): boolean {
    if (home < life.home || (home === life.home && start < life.start)) return false;
    life.until ??= this.extentOf(life);
    return (life.until.get(home) ?? -1) > start;
  }

  private extentOf({ home, uses }: Life): Map<number, number> {
    const until = new Map<number, number>();
    const pending: number[] = [];
    for (let i = 0; i < uses.length; i += 2) {
      if (uses[i] !== home && !until.has(uses[i])) this.sources.pushTo(pending, uses[i]);
      until.set(uses[i], uses[i + 1]);
    }
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (block !== home && !until.has(block)) this.sources.pushTo(pending, block);
      until.set(block, PAST_THE_END);
      this.steps--;
    }
    return until;
  }
}
