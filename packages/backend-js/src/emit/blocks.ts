/**
 * Turns each block into lines. A value that is used once, later in its block, is written where it is used: anywhere if
 * it is pure, and otherwise only if no line stands between, so that effects and failures keep their order.
 */
import type { FunctionOwnership } from "@shapec/consteval";
import { type Block, type Edge, type Exit, Float, type Func, type Inst, type Operand } from "@shapec/ir";
import { ANYTHING, type Fact, type FunctionKinds, K } from "@shapec/passes";
import { marking, needsMark } from "./copies.ts";
import { truthOf } from "./fast-tests.ts";
import { fillBefore } from "./fills.ts";
import { mayBeBoxed } from "./hot-loops.ts";
import { expressionOf } from "./instructions.ts";
import { flaggedParams, isPlain } from "./mixed.ts";
import { Names } from "./names.ts";
import type { Arg, Operation } from "./operation.ts";
import { member, negate } from "./syntax.ts";
import type { Unit } from "./unit.ts";
import { coalesce, forEachRead, type Variable } from "./variables.ts";

export interface Line {
  /** The value that the expression defines. Without one it is a statement. */
  readonly value: Operand | undefined;
  readonly text: string;
  readonly site: string;
  readonly pure: boolean;
  /** The values whose variables it reads. */
  readonly reads: readonly Operand[];
  readonly position: number;
  absorbed: boolean;
}

export interface BlockCode {
  readonly lines: readonly Line[];
  /** The condition of a branch, or the statement that leaves the function. */
  readonly exit: string;
  /** The opposite of a condition. */
  readonly negation: string;
  readonly moves: ReadonlyMap<Edge, readonly string[]>;
}

/** Keeps lines readable, and bounds how deeply expressions nest. */
const MAX_ABSORBED_LENGTH = 70;
/** Every variable takes room on the stack, so a function keeps any more than these in an array. */
const MAX_VARIABLES = 1000;
const BARE: Fact = { ...ANYTHING, kinds: K.Float, bare: true };

export class BlockWriter {
  readonly uses: number[];
  /** Variables of the back end's own that the function must declare. */
  readonly extras = new Set<string>();
  spilled = 0;
  readonly shared: ReadonlyMap<Operand, Variable>;
  private readonly flagged: ReadonlySet<Operand>;
  private readonly names: Names;
  private readonly identifiers = new Map<Operand | Variable, string>();
  private readonly kinds: FunctionKinds;
  readonly ownership: FunctionOwnership;
  private block: Block;
  /** The instruction being written, by its index in the block. */
  private position = 0;
  private lines: Line[] = [];
  private readonly lineOf = new Map<Operand, Line>();
  /** For each value that may be a string, the lines of its block once that is written. */
  private readonly homes = new Map<Operand, Line[]>();
  /** Where in this block each shared variable was last set. */
  private readonly setAt = new Map<Variable | undefined, number>();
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

    this.block = fn.blocks[0];
    const uses = new Array<number>(fn.valueCount).fill(0);
    const count = (operand: Operand): void => {
      if (operand.op !== "const") uses[operand.id]++;
    };
    // Marks on what turns out to be a scalar are not written, so they are not uses.
    const ownership = unit.ownership.of(fn);
    const before = new Map(
      Array.from(ownership.before, ([at, marks]) => [at, marks.filter(({ value }) => this.needsMark(value))]),
    );
    this.ownership = { ...ownership, before };
    this.shared = coalesce(fn, this.ownership);
    this.flagged = flaggedParams(fn, this.kinds, this.shared);
    for (const block of fn.blocks) forEachRead(block, this.ownership, count);
    for (const value of this.ownership.born) if (this.needsMark(value)) count(value);
    this.uses = uses;
  }

  identifier(value: Operand, spills = this.identifiers.size >= MAX_VARIABLES): string {
    const variable = this.shared.get(value) ?? value;
    let name = this.identifiers.get(variable);
    if (name === undefined) {
      name = spills ? `$v[${this.spilled++}]` : this.names.fresh(variable.name ?? `v${++this.unnamed}`);
      this.identifiers.set(variable, name);
    }
    return name;
  }

  write(block: Block): BlockCode {
    const { exit, insts } = block;
    this.block = block;
    this.position = 0;
    this.lines = [];
    this.lineOf.clear();
    this.setAt.clear();
    for (const param of block.params) this.markIfBorn(param);
    for (const inst of insts) {
      for (const statement of this.marksBefore(inst)) this.append(undefined, statement);
      this.writeInst(inst);
      this.position++;
      this.markIfBorn(inst);
    }
    for (const statement of this.marksBefore(exit)) this.append(undefined, statement);
    this.site = this.unit.sites.mark(this.fn.label, exit.span, exit.inlinedAt);
    const moves = new Map(exit.edges.map((edge) => [edge, this.movesOf(edge, exit.op === "jump")]));
    const text = this.exitOf(exit);
    const isAmongInts = exit.value.args.every((operand) => this.kinds.at(operand, block).kinds === K.Int);
    const negation = exit.op === "branch" ? negate(text, isAmongInts) : "";
    const code = { exit: text, negation, moves, lines: this.lines.filter(({ absorbed }) => !absorbed) };
    for (const value of [...block.params, ...insts])
      if (this.kinds.of(value).kinds & K.String) this.homes.set(value, code.lines);
    return code;
  }

  /** Statements that change nothing, but tell V8 which of the header's parameters are numbers. */
  conversionsBefore({ params }: Block): string[] {
    const { kinds, flagged } = this;
    return params
      .filter((param) => flagged.has(param) || mayBeBoxed(param, this.shared.get(param)?.values ?? [param], kinds))
      .map((param) => {
        const name = this.identifier(param);
        const fact = kinds.of(param);
        if (flagged.has(param) || isPlain(fact)) return `${name} = +${name};`;
        return `${name} = typeof ${name} === "number" ? +${name} : ${this.unit.call("same", name)};`;
      });
  }

  private exitOf({ op, value }: Exit): string {
    const { unit, site } = this;
    if (op === "jump") return "";
    const { text, fact } = this.take(value, value.name === undefined);
    if (op === "branch") return truthOf(unit, { text, fact });
    if (op === "return") return `${site}return ${unit.convert(text, fact, this.kinds.result)};`;
    return `${site}return ${unit.call("failWith", unit.convert(text, fact, ANYTHING))};`;
  }

  private writeInst(inst: Inst): void {
    const plan = this.kinds.planOf(inst);
    this.site = this.unit.sites.mark(this.fn.label, inst.span, inst.inlinedAt);
    this.absorbed = [];
    if (!plan) {
      // Some operand never gets a value, so this is never reached.
      this.append(inst, "undefined", true);
      return;
    }
    const variable = this.shared.get(inst);
    const op: Operation = {
      unit: this.unit,
      kinds: this.kinds,
      inst,
      plan,
      args: inst.args.map((operand) => this.arg(operand)),
      result: this.kinds.of(inst),
      overwrites: variable !== undefined && variable === this.shared.get(inst.args[0]),
      form: "effect",
      once: () =>
        inst.args
          .toReversed()
          .map((operand) => this.take(operand))
          .reverse(),
      temporary: () => {
        this.extras.add("$t");
        return "$t";
      },
      noteOn: (operand) => this.noteOn(operand),
    };
    const text = expressionOf(op, this.ownership.claims.has(inst));
    const { absorbed } = this;
    const reads = absorbed.length > 0 ? inst.args.concat(...absorbed.map((line) => line.reads)) : inst.args;
    if (op.form === "read" && absorbed.length === 0 && this.uses[inst.id] === 0) return;
    if (op.form === "statement") this.append(undefined, this.site + text);
    else if (!op.overwrites || text !== op.args[0].text)
      this.append(inst, text, op.form === "pure" && absorbed.every((line) => line.pure), reads);
    if (variable) this.setAt.set(variable, this.position);
  }

  /** Only for a value from an earlier block, whose lines can still take the reset at their end. */
  private noteOn(operand: Operand): string | undefined {
    const home = this.homes.get(operand);
    if (!home || this.spilled > 0) return undefined;
    const name = `$note${operand.id}`;
    if (!this.extras.has(name))
      home.push({
        value: undefined,
        text: `${name} = undefined;`,
        site: "",
        pure: false,
        reads: [],
        position: 0,
        absorbed: false,
      });
    this.extras.add(name);
    return name;
  }

  private append(value: Operand | undefined, text: string, pure = false, reads: readonly Operand[] = []): void {
    if (value && pure && this.uses[value.id] === 0) return;
    const line = { value, text, site: this.site, pure, reads, position: this.position, absorbed: false };
    this.lines.push(line);
    if (value) this.lineOf.set(value, line);
  }

  private flagOf(param: Operand): string {
    const flag = `$${this.identifier(param).replace(/\W/g, "$")}$isInt`;
    this.extras.add(flag);
    return flag;
  }

  private arg(operand: Operand): Arg {
    if (this.flagged.has(operand)) {
      const double = this.identifier(operand);
      const text = `(${this.flagOf(operand)} ? ${double} : ${this.unit.call("box", double)})`;
      return { operand, fact: this.kinds.of(operand), text, double };
    }
    if (operand.op !== "const") return new Named(operand, this.kinds.at(operand, this.block, this.position), this);
    const fact = operand.attr instanceof Float ? BARE : this.kinds.of(operand);
    return { operand, fact, text: this.unit.constant(operand) };
  }

  /** The operand as its whole expression, if its line can go. A long or named one stays, unless it is to stand `alone`. */
  private take(operand: Operand, alone = false): Arg {
    const { lines } = this;
    const line = this.lineOf.get(operand);
    const arg = this.arg(operand);
    if (!line || this.uses[operand.id] !== 1) return arg;
    if (!alone && (operand.name !== undefined || line.text.length > MAX_ABSORBED_LENGTH)) return arg;
    while (lines.at(-1)?.absorbed) lines.pop();
    const isStale = (read: Operand): boolean => (this.setAt.get(this.shared.get(read)) ?? -1) > line.position;
    if (line.pure ? line.reads.some(isStale) : lines.at(-1) !== line) return arg;
    line.absorbed = true;
    this.absorbed.push(line);
    return { operand, fact: arg.fact, text: line.pure ? line.text : line.site + line.text + this.site };
  }

  /** Parameters are set all at once, so one that a later move still reads is set last, from a copy. */
  private movesOf(edge: Edge, absorbs: boolean): string[] {
    const marks = this.marksBefore(edge);
    const positionOf = (operand: Operand): number => this.lineOf.get(operand)?.position ?? -1;
    const variableOf = (operand: Operand): Operand | Variable => this.shared.get(operand) ?? operand;
    const moves = edge.args
      .map((operand, i) => ({ operand, param: edge.target.params[i] }))
      .reverse()
      .sort((a, b) => positionOf(b.operand) - positionOf(a.operand));
    const readLater = new Set<Operand | Variable>();
    const early: string[] = [];
    const late: string[] = [];
    for (const { operand, param } of moves) {
      const isThere = variableOf(operand) === variableOf(param);
      this.absorbed = [];
      const { text, fact } = absorbs && !isThere && marks.length === 0 ? this.take(operand, true) : this.arg(operand);
      const target = this.identifier(param);
      if (this.flagged.has(param) && this.flagged.has(operand)) continue;
      if (this.flagged.has(param)) late.push(`${this.flagOf(param)} = ${fact.kinds === K.Int};`);
      const value = this.flagged.has(param) ? text : this.unit.convert(text, fact, this.kinds.of(param));
      if (value === target) continue;
      if (readLater.has(variableOf(param))) {
        const copy = this.spilled > 0 ? `$v[${this.spilled++}]` : this.names.fresh(`next_${target}`);
        early.push(`${copy[0] === "$" ? "" : "const "}${copy} = ${value};`);
        late.push(`${target} = ${copy};`);
      } else early.push(`${target} = ${value};`);
      for (const read of this.absorbed[0]?.reads ?? [operand]) readLater.add(variableOf(read));
    }
    const isEntry = edge.target.index > this.block.index;
    const fill = isEntry ? fillBefore(edge.target, this.unit, this.kinds, (operand) => this.arg(operand)) : undefined;
    return [...marks, ...early.reverse(), ...late, ...(fill ? [fill] : [])];
  }

  private needsMark(value: Operand): boolean {
    return value.op !== "const" && needsMark(this.kinds.of(value));
  }

  private markIfBorn(value: Operand): void {
    if (!this.ownership.born.has(value) || !this.needsMark(value)) return;
    this.append(undefined, `${marking(this.unit, this.arg(value))};`);
  }

  private marksBefore(point: Inst | Edge | Exit): string[] {
    return (this.ownership.before.get(point) ?? []).map(({ value, within }) => {
      const tests = within.map((operand) => {
        const { text, fact } = this.arg(operand);
        return member(text, "shared", (fact.kinds & K.None) !== 0);
      });
      return `${tests.length > 0 ? `if (${tests.join(" || ")}) ` : ""}${marking(this.unit, this.arg(value))};`;
    });
  }
}

/** Gets its identifier only when that is asked for, so that a value which is absorbed uses none up. */
class Named implements Arg {
  constructor(
    readonly operand: Operand,
    readonly fact: Fact,
    private readonly writer: BlockWriter,
  ) {}

  get text(): string {
    return this.writer.identifier(this.operand);
  }
}
