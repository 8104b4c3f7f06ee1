/** Writes a function: its blocks' lines inside the loops and ifs that `structure` found. */
import { type Block, type Func, type Operand, paramsOf } from "@shapec/ir";
import { type BlockCode, BlockWriter, type Line } from "./blocks.ts";
import { isBrief, TURNS } from "./hot-loops.ts";
import { writeMemoized } from "./memoized.ts";
import { NO_SITE } from "./sites.ts";
import { flatten, type Region, type Step, structure } from "./structure.ts";
import { conjunct, group } from "./syntax.ts";
import type { Unit } from "./unit.ts";
import { forEachRead, forEachReadAt } from "./variables.ts";

/** Deeper code is not indented further, which would make its size quadratic. */
const MAX_INDENT = 24;

export function writeFunction(unit: Unit, fn: Func): string {
  const write = (name: string): string => new FunctionWriter(unit, fn).write(name);
  return fn.cacheSize === 0 ? write(unit.nameOf(fn)) : writeMemoized(unit, fn, write);
}

class FunctionWriter {
  private readonly writer: BlockWriter;
  private readonly out: string[] = [];
  private code: BlockCode[] = [];
  /** The variables that are declared at the top: block parameters, shared ones, and those used outside their braces. */
  private readonly hoisted = new Set<Operand>();
  private readonly labels = new Map<Region, string>();

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
  ) {
    this.writer = new BlockWriter(unit, fn);
  }

  write(name: string): string {
    const { fn, writer, out } = this;
    const params = paramsOf(fn).map((param) => writer.identifier(param, false));
    const steps = structure(fn);
    this.code = fn.blocks.map((block) => writer.write(block));
    this.hoist(steps);
    if (steps) this.writeSteps(steps, 1);
    else {
      out.push("  for (let $at = 0; ; ) switch ($at) {");
      this.writeSteps(flatten(fn), 2);
      out.push("  }");
    }
    const identifiers = new Set(Array.from(this.hoisted, (value) => writer.identifier(value)));
    for (const param of params) identifiers.delete(param);
    const variables = [...[...identifiers].filter((each) => each[0] !== "$"), ...writer.extras];
    if (writer.spilled > 0) variables.push(`$v = new Array(${writer.spilled}).fill(null)`);
    if (variables.length > 0) out.unshift(`  let ${variables.join(", ")};`);
    const site = this.unit.sites.mark(fn.label, fn.span);
    return `${site}function ${name}(${params.join(", ")}) {\n${out.join("\n")}\n}${NO_SITE}\n`;
  }

  /** A definition comes before its uses in the text, so it is in scope unless a use comes after its braces close. */
  private hoist(steps: readonly Step[] | undefined): void {
    const { blocks, valueCount } = this.fn;
    const { ownership, shared } = this.writer;
    const lastUse = new Array<number>(valueCount).fill(0);
    const scopeEnd = blocks.map(() => 0);
    let count = 0;
    const use = ({ id }: Operand): void => {
      if (id >= 0) lastUse[id] = count;
    };
    const visit = (list: readonly Step[]): void => {
      for (const step of list) {
        count++;
        if (step.kind === "code") forEachRead(step.block, ownership, use);
        else if (step.kind === "pass") forEachReadAt(step.edge, ownership, use);
        else if (step.kind === "if") [step.yes, step.no].forEach(visit);
        else if ("body" in step) visit(step.body);
      }
      for (const step of list) if (step.kind === "code") scopeEnd[step.block.index] = count;
    };
    if (steps) visit(steps);
    for (const { index, params } of blocks) {
      if (index > 0) for (const param of params) this.hoisted.add(param);
      for (const { value } of this.code[index].lines) {
        if (value && (!steps || shared.has(value) || lastUse[value.id] > scopeEnd[index])) this.hoisted.add(value);
      }
    }
  }

  private emit(depth: number, text: string): void {
    this.out.push("  ".repeat(Math.min(depth, MAX_INDENT)) + text);
  }

  private statementOf({ value, text, site }: Line): string {
    if (!value) return text;
    if (this.writer.uses[value.id] === 0) {
      // An assignment is written `(x = v, null)` for the sake of its value, which nobody wants here.
      const isAssignment = value.op === "set_global" || (value.op === "store" && group(text) === text);
      const effect = (isAssignment && /^\((.*), null\)$/s.exec(text)?.[1]) || text;
      return `${site}${effect[0] === "{" ? `(${effect})` : effect};`;
    }
    const name = this.writer.identifier(value);
    return `${site}${this.hoisted.has(value) || name[0] === "$" ? "" : "const "}${name} = ${text};`;
  }

  private labelOf(region: Region): string {
    const label = this.labels.get(region) ?? `${region.kind === "loop" ? "loop" : "block"}${this.labels.size + 1}`;
    this.labels.set(region, label);
    return label;
  }

  /** The steps without those that write nothing. */
  private visible(steps: readonly Step[]): Step[] {
    return steps.filter((step) => {
      if (step.kind === "pass") return this.code[step.from.index].moves.get(step.edge)?.length !== 0;
      return step.kind !== "code" || this.code[step.block.index].lines.length > 0 || leaves(step.block);
    });
  }

  private writeSteps(steps: readonly Step[], depth: number): void {
    for (const step of steps) {
      switch (step.kind) {
        case "code": {
          const { lines, exit } = this.code[step.block.index];
          for (const line of lines) this.emit(depth, this.statementOf(line));
          if (leaves(step.block)) this.emit(depth, exit);
          break;
        }
        case "pass":
          for (const move of this.code[step.from.index].moves.get(step.edge) ?? []) this.emit(depth, move);
          break;
        case "if":
          this.writeIf(step, depth, "");
          break;
        case "break":
        case "continue":
          this.emit(depth, this.jumpOf(step));
          break;
        case "case":
          this.emit(depth, `case ${step.block.index}:`);
          break;
        case "goto":
          this.emit(depth, `$at = ${step.block.index}; continue;`);
          break;
        default:
          this.writeRegion(step, depth);
      }
    }
  }

  /** The `if` with something in its first arm, and with any `if` that is all of that arm folded into its condition. */
  private tidy(step: Step & { kind: "if" }): { conditions: string[]; yes: Step[]; no: Step[] } {
    const { exit, negation } = this.code[step.block.index];
    const [first, second] = [this.visible(step.yes), this.visible(step.no)];
    const [condition, yes, no] = first.length > 0 ? [exit, first, second] : [negation, second, first];
    const inner = no.length === 0 && yes.length === 1 && yes[0].kind === "if" ? this.tidy(yes[0]) : undefined;
    return inner?.no.length === 0
      ? { ...inner, conditions: [condition, ...inner.conditions] }
      : { conditions: [condition], yes, no };
  }

  private writeIf(step: Step & { kind: "if" }, depth: number, prefix: string): void {
    const { conditions, yes, no } = this.tidy(step);
    const head = `${prefix}if (${conditions.length > 1 ? conditions.map(conjunct).join(" && ") : conditions[0]})`;
    if (!prefix && no.length === 0 && yes.length === 1 && "region" in yes[0]) {
      this.emit(depth, `${head} ${this.jumpOf(yes[0])}`);
      return;
    }
    this.emit(depth, `${head} {`);
    this.writeSteps(yes, depth + 1);
    if (no.length === 1 && no[0].kind === "if") this.writeIf(no[0], depth, "} else ");
    else {
      if (no.length > 0) this.emit(depth, "} else {");
      this.writeSteps(no, depth + 1);
      this.emit(depth, "}");
    }
  }

  private jumpOf({ kind, region }: Step & { region: Region }): string {
    return region.named ? `${kind} ${this.labelOf(region)};` : `${kind};`;
  }

  private writeRegion(region: Region, depth: number): void {
    const { header, isNested } = region.innermost ?? {};
    const conversions = header && this.hasColdPath(region.body) ? this.writer.conversionsBefore(header) : [];
    const resumes = header && conversions.length > 0 && !isNested && !isBrief(header, this.unit.kindsOf(this.fn));
    const inner = resumes ? depth + 1 : depth;
    if (resumes) {
      this.writer.extras.add("$turns");
      this.emit(depth, "do {");
      conversions.push(`$turns = ${TURNS};`);
    }
    for (const conversion of conversions) this.emit(inner, conversion);
    const body = this.visible(region.body);
    const condition = region.kind === "loop" ? this.conditionOf(region, body[0]) : undefined;
    const test = resumes ? `--$turns > 0${condition ? ` && ${conjunct(condition)}` : ""}` : (condition ?? "true");
    this.emit(
      inner,
      `${region.named ? `${this.labelOf(region)}: ` : ""}${region.kind === "loop" ? `while (${test}) ` : ""}{`,
    );
    this.writeSteps(condition === undefined ? body : body.slice(1), inner + 1);
    this.emit(inner, "}");
    if (resumes) this.emit(depth, "} while ($turns === 0);");
  }

  /** Any call may be, or may hold, a path that never runs. */
  private hasColdPath(steps: readonly Step[]): boolean {
    return steps.some((step) => {
      if (step.kind === "if") return this.hasColdPath(step.yes) || this.hasColdPath(step.no);
      if (step.kind === "pass") return this.code[step.from.index].moves.get(step.edge)?.some(isCall);
      if (step.kind !== "code") return "body" in step && this.hasColdPath(step.body);
      const { lines, exit } = this.code[step.block.index];
      return isCall(exit) || lines.some(({ text }) => isCall(text));
    });
  }

  /** The condition under which the loop goes on, if its first step only tests that. */
  private conditionOf(loop: Region, first: Step | undefined): string | undefined {
    if (first?.kind !== "if") return undefined;
    const [yes, no] = [this.visible(first.yes), this.visible(first.no)];
    const [only, ...more] = [...yes, ...no];
    if (only?.kind !== "break" || only.region !== loop || more.length > 0) return undefined;
    const { exit, negation } = this.code[first.block.index];
    return yes.length > 0 ? negation : exit;
  }
}

function isCall(text: string): boolean {
  return /(?<!Math\.\w*)\b\(/.test(text);
}

function leaves({ exit }: Block): boolean {
  return exit.edges.length === 0;
}
