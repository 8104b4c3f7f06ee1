/**
 * Turns each block into lines. A value that is used once, later in its block, is written where it is used: anywhere if
 * it is pure, and otherwise only if no line stands between, so that effects and failures keep their order.
 */
import type { FunctionOwnership, Mark } from "@shapec/consteval";
import { type Block, type Edge, type Exit, Float, type Func, forEachUse, type Inst, type Operand } from "@shapec/ir";
import { ANYTHING, type Fact, type FunctionKinds, K } from "@shapec/passes";
import { isMarkable, marking } from "./copies.ts";
import { truthOf } from "./fast-values.ts";
import { expressionOf } from "./instructions.ts";
import { Names } from "./names.ts";
import type { Arg, Operation } from "./operation.ts";
import { member } from "./syntax.ts";
import type { Unit } from "./unit.ts";

export interface Line {
  /** The value that the expression defines. Without one it is a statement. */
  readonly value: Operand | undefined;
  readonly text: string;
  readonly site: string;
  readonly pure: boolean;
  /** The variables that it reads. */
  readonly reads: readonly Operand[];
  readonly position: number;
  absorbed: boolean;
}

export interface BlockCode {
  readonly lines: readonly Line[];
  /** The condition of a branch, or the statement that leaves the function. */
  readonly exit: string;
  readonly moves: ReadonlyMap<Edge, readonly string[]>;
}

/** Keeps lines readable, and bounds how deeply expressions nest. */
const MAX_ABSORBED_LENGTH = 80;
/** Every variable takes room on the stack, so a function keeps any more than these in an array. */
const MAX_VARIABLES = 1000;
const BARE: Fact = { ...ANYTHING, kinds: K.Float, bare: true };

export class BlockWriter {
  readonly uses: number[];
  usesTemporary = false;
  spilled = 0;
  private readonly names: Names;
  private readonly variables = new Map<Operand, string>();
  private readonly kinds: FunctionKinds;
  private readonly ownership: FunctionOwnership;
  private block: Block;
  private lines: Line[] = [];
  private readonly lineOf = new Map<Operand, Line>();
  /** What the expression being written has taken in. */
  private absorbed: Line[] = [];
  private site = "";
  private unnamed = 0;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
  ) {
    this.names = new Names((name) => unit.names.has(name));
    this.kinds = unit.kindsOf(fn);
    this.ownership = unit.ownership.of(fn);
    this.block = fn.blocks[0];
    const uses = new Array<number>(fn.valueCount).fill(0);
    const count = (operand: Operand): void => {
      if (operand.op !== "const") uses[operand.id]++;
    };
    for (const block of fn.blocks) forEachUse(block, count);
    for (const value of this.ownership.born) if (this.needsMark(value)) count(value);
    for (const marks of this.ownership.before.values()) {
      for (const { value, within } of marks) if (this.needsMark(value)) [value, ...within].forEach(count);
    }
    this.uses = uses;
  }

  variable(value: Operand, spills = this.variables.size >= MAX_VARIABLES): string {
    let name = this.variables.get(value);
    if (name === undefined) {
      name = spills ? `$v[${this.spilled++}]` : this.names.fresh(value.name ?? `v${++this.unnamed}`);
      this.variables.set(value, name);
    }
    return name;
  }

  write(block: Block): BlockCode {
    const { exit } = block;
    this.block = block;
    this.lines = [];
    this.lineOf.clear();
    for (const param of block.params) this.markIfBorn(param);
    for (const inst of block.insts) {
      for (const statement of this.marksBefore(inst)) this.append(undefined, statement, false, []);
      this.writeInst(inst);
      this.markIfBorn(inst);
    }
    for (const statement of this.marksBefore(exit)) this.append(undefined, statement, false, []);
    this.site = this.unit.sites.mark(this.fn.label, exit.span, exit.inlinedAt);
    const moves = new Map(exit.edges.map((edge) => [edge, this.movesOf(edge, exit.op === "jump")]));
    return { exit: this.exitOf(exit), moves, lines: this.lines.filter(({ absorbed }) => !absorbed) };
  }

  private exitOf({ op, value }: Exit): string {
    const { unit, site } = this;
    if (op === "jump") return "";
    const { text, fact } = this.take(value);
    if (op === "branch") return truthOf(unit, { text, fact });
    if (op === "return") return `${site}return ${unit.convert(text, fact, this.kinds.result)};`;
    return `${site}return ${unit.call("failWith", unit.convert(text, fact, ANYTHING))};`;
  }

  private writeInst(inst: Inst): void {
    const plan = this.kinds.planOf(inst);
    // Some operand never gets a value, so this is never reached.
    if (!plan) return void this.append(inst, "undefined", true, []);
    this.site = this.unit.sites.mark(this.fn.label, inst.span, inst.inlinedAt);
    this.absorbed = [];
    const op: Operation = {
      unit: this.unit,
      inst,
      plan,
      args: inst.args.map((operand) => this.arg(operand)),
      result: this.kinds.of(inst),
      pure: false,
      once: () =>
        inst.args
          .toReversed()
          .map((operand) => this.take(operand))
          .reverse(),
      temporary: () => {
        this.usesTemporary = true;
        return "$t";
      },
    };
    const text = expressionOf(op, this.ownership.claims.has(inst));
    const { absorbed } = this;
    const reads = absorbed.length > 0 ? inst.args.concat(...absorbed.map((line) => line.reads)) : inst.args;
    this.append(inst, text, op.pure && absorbed.every((line) => line.pure), reads);
  }

  private append(value: Operand | undefined, text: string, pure: boolean, reads: readonly Operand[]): void {
    if (value && pure && this.uses[value.id] === 0) return;
    const line = { value, text, site: this.site, pure, reads, position: this.lines.length, absorbed: false };
    this.lines.push(line);
    if (value) this.lineOf.set(value, line);
  }

  private arg(operand: Operand): Arg {
    if (operand.op !== "const") return new Variable(operand, this.kinds.at(operand, this.block), this);
    const fact = operand.attr instanceof Float ? BARE : this.kinds.of(operand);
    return { operand, fact, text: this.unit.constant(operand) };
  }

  /** The operand as its whole expression, if its line can go. One with a name stays, unless it only gets another. */
  private take(operand: Operand, isRenamed = false): Arg {
    const { lines } = this;
    const line = this.lineOf.get(operand);
    const arg = this.arg(operand);
    if (!line || this.uses[operand.id] !== 1) return arg;
    if (!isRenamed && (operand.name !== undefined || line.text.length > MAX_ABSORBED_LENGTH)) return arg;
    while (lines.at(-1)?.absorbed) lines.pop();
    if (!line.pure && lines.at(-1) !== line) return arg;
    line.absorbed = true;
    this.absorbed.push(line);
    return { operand, fact: arg.fact, text: line.pure ? line.text : line.site + line.text + this.site };
  }

  /** Parameters are set all at once, so one that a later move still reads is set last, from a copy. */
  private movesOf(edge: Edge, absorbs: boolean): string[] {
    const marks = this.marksBefore(edge);
    const positionOf = (operand: Operand): number => this.lineOf.get(operand)?.position ?? -1;
    const moves = edge.args
      .map((operand, i) => ({ operand, param: edge.target.params[i] }))
      .filter(({ operand, param }) => operand !== param)
      .sort((a, b) => positionOf(b.operand) - positionOf(a.operand));
    const readLater = new Set<Operand>();
    const early: string[] = [];
    const late: string[] = [];
    for (const { operand, param } of moves) {
      this.absorbed = [];
      const { text, fact } = absorbs && marks.length === 0 ? this.take(operand, true) : this.arg(operand);
      const value = this.unit.convert(text, fact, this.kinds.of(param));
      if (readLater.has(param)) {
        const copy = this.spilled > 0 ? `$v[${this.spilled++}]` : this.names.fresh(`next_${param.name ?? "value"}`);
        early.push(`${copy[0] === "$" ? "" : "const "}${copy} = ${value};`);
        late.push(`${this.variable(param)} = ${copy};`);
      } else early.push(`${this.variable(param)} = ${value};`);
      for (const read of this.absorbed[0]?.reads ?? [operand]) readLater.add(read);
    }
    return [...marks, ...early.reverse(), ...late];
  }

  private needsMark(value: Operand): boolean {
    return value.op !== "const" && isMarkable(this.kinds.of(value));
  }

  private markIfBorn(value: Operand): void {
    if (!this.ownership.born.has(value) || !this.needsMark(value)) return;
    this.append(undefined, `${marking(this.unit, this.arg(value))};`, false, []);
  }

  private marksBefore(point: Inst | Edge | Exit): string[] {
    const marks: readonly Mark[] = this.ownership.before.get(point) ?? [];
    return marks
      .filter(({ value }) => this.needsMark(value) && isMarkable(this.arg(value).fact))
      .map(({ value, within }) => {
        const tests = within.map((holder) => member(this.arg(holder).text, "shared", true));
        return `${tests.length > 0 ? `if (${tests.join(" || ")}) ` : ""}${marking(this.unit, this.arg(value))};`;
      });
  }
}

/** Gets its name only when that is asked for, so that a value which is absorbed uses none up. */
class Variable implements Arg {
  constructor(
    readonly operand: Operand,
    readonly fact: Fact,
    private readonly writer: BlockWriter,
  ) {}

  get text(): string {
    return this.writer.variable(this.operand);
  }
}
