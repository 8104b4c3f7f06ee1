/**
 * Simplifies arithmetic on ints, and settles the tests and branches that kinds and ranges decide.
 *
 *   %1 = bit_and %0, 255           %1 = bit_and %0, 255
 *   %2 = add %1, 1           =>    %3 = add %1, 3
 *   %3 = add %2, 2                 %4 = true
 *   %4 = lt %3, 1000
 *
 * Sound because it trusts only `ranges`, and replaces an instruction only if that cannot fail. A value that may be a
 * `number`, or a sum that may become one, is left as written, since rounding depends on the order.
 */
import {
  type Block,
  contents,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  type Inst,
  newInst,
  OPS,
  type Op,
  type Operand,
  type PassContext,
  type Ranges,
  ranges,
  resolve,
  sameOperand,
  type ValueRange,
} from "../plugin-interface.ts";
import { type Operator, RULES, type Rule, type Term, type Tree } from "./algebra-rules.ts";

/** The forms that never call a method, which leaves later analyses less to prove. */
const INT_FORMS: Readonly<Partial<Record<Operator, "iadd" | "isub" | "imul" | "idiv">>> = {
  add: "iadd",
  sub: "isub",
  mul: "imul",
  div: "idiv",
};

const COMMUTATIVE: ReadonlySet<Operator> = new Set(["add", "mul", "bit_and", "bit_or", "bit_xor", "eq", "ne"]);

const RULES_BY_OPERATOR = new Map<string, Rule[]>();
for (const rule of RULES) RULES_BY_OPERATOR.set(rule.from[0], [...(RULES_BY_OPERATOR.get(rule.from[0]) ?? []), rule]);

/** Without one of these, or a branch, no value of a function is known to be an int unless it is a constant. */
const SOURCES_OF_INTS: readonly Op[] = ["bit_and", "count", "method", "builtin", "field", "index", "item"];

export const algebra: FunctionPass = {
  name: "algebra",
  description: "simplifies arithmetic on ints, and settles tests by kinds and ranges",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const found = context.analyses.of(contents, fn);
    if (fn.blocks.length === 1 && (found.size < 3 || !SOURCES_OF_INTS.some(found.has, found))) return;
    new Simplifier(fn, context.analyses.of(ranges, fn), context).run();
  },
};

function operatorOf({ op, attr }: Operand): string {
  const { operator, typed } = OPS[op];
  if (op === "builtin") return attr === "abs" ? attr : op;
  return operator && typed !== "number" ? operator : op;
}

function opFor([operator]: Tree): Exclude<Operator, "abs"> | "iadd" | "isub" | "imul" | "idiv" {
  return INT_FORMS[operator] ?? (operator as Exclude<Operator, "abs">);
}

class Simplifier {
  /** What this run has made, which the analysis has not seen, and the instruction that each stands for. */
  private originals: Map<Operand, Operand> | undefined = undefined;
  /** The names of the rule that is being matched, each followed by its operand. */
  private readonly bound: (string | Operand)[] = [];
  /** How many of those hold. Shortening the list would give its memory back at each rule. */
  private count = 0;
  private settled: [Block, boolean][] | undefined = undefined;
  private block: Block;

  constructor(
    private readonly fn: Func,
    private readonly ranges: Ranges,
    private readonly context: PassContext,
  ) {
    this.block = fn.blocks[0];
  }

  run(): void {
    const { editor, remarks } = this.context;
    for (const block of this.fn.blocks) {
      if (!this.ranges.isReached(block)) continue;
      this.block = block;
      for (const inst of block.insts) this.simplify(inst);
      const truth = block.exit.op === "branch" ? this.rangeOf(block.exit.value).truth : undefined;
      if (truth === undefined) continue;
      this.settled ??= [];
      this.settled.push([block, truth]);
    }
    // Last, since the analysis reads the exits to see what holds in a block.
    for (const [block, truth] of this.settled ?? []) {
      const { span, edges } = block.exit;
      if (editor.setExit(block, { op: "jump", edges: [edges[truth ? 0 : 1]] }))
        remarks?.applied(span, `dropped a test that is always ${truth}`);
    }
  }

  private rangeOf(value: Operand): ValueRange {
    return this.ranges.of(this.originals?.get(value) ?? value, this.block);
  }

  private simplify(inst: Inst): void {
    const { editor, remarks } = this.context;
    const range = this.ranges.of(inst);
    const known = range.isSmallInt
      ? range.low === range.high
        ? range.low
        : undefined
      : range.is("bool")
        ? range.truth
        : undefined;
    if (known !== undefined) {
      if (this.isHarmless(inst)) editor.replace(inst, editor.constant(known));
    } else if (inst.op === "items") {
      if (this.rangeOf(inst.args[0]).is("array")) editor.replace(inst, inst.args[0]);
    } else if (inst.op === "truthy") {
      if (this.rangeOf(inst.args[0]).is("bool")) editor.replace(inst, inst.args[0]);
    } else if (range.isSmallInt || OPS[inst.op].relation) {
      // A result may match another rule, but is smaller each time.
      let current: Operand | undefined = inst;
      while (current && current.op !== "const" && current.op !== "param") current = this.rewrite(current, inst);
      if (resolve(inst) !== inst) remarks?.applied(inst.span, "simplified this arithmetic on ints");
    }
  }

  private isHarmless(inst: Inst): boolean {
    return this.ranges.cannotFail(inst, this.block) || this.context.analyses.get(effects).isRemovable(inst);
  }

  /** Applies a rule to `current`, which stands for `inst`. Gives the new instruction, if it made one. */
  private rewrite(current: Inst, inst: Inst): Operand | undefined {
    const rules = RULES_BY_OPERATOR.get(operatorOf(current));
    if (!rules) return undefined;
    for (const arg of current.args) if (!this.rangeOf(arg).isSmallInt) return undefined;
    for (const { from, to, when } of rules) {
      this.count = 0;
      if (!this.matchesTree(from, current) || (when && !when(this.boundRanges())) || !this.isHarmless(inst)) continue;
      const { editor } = this.context;
      if (typeof to !== "object") return void editor.replace(current, this.operandFor(to) as Operand);
      const args = to.slice(1).map((term) => this.operandFor(term));
      if (args.includes(undefined)) continue;
      return this.make(to, args as Operand[], current, inst);
    }
    return undefined;
  }

  private make(tree: Tree, args: Operand[], current: Inst, inst: Inst): Inst | undefined {
    const { editor } = this.context;
    let made: Inst | undefined;
    editor.rewrite(() => {
      made = editor.before(inst).insert(opFor(tree), args);
      made.name = inst.name;
      editor.replace(current, made);
      this.originals = (this.originals ?? new Map()).set(made, inst);
    });
    return made;
  }

  private matches(term: Term, given: Operand): boolean {
    const operand = resolve(given);
    if (typeof term === "number" || typeof term === "boolean") return operand.op === "const" && operand.attr === term;
    if (typeof term === "object") {
      return operatorOf(operand) === term[0] && this.matchesTree(term, operand) && this.rangeOf(operand).isSmallInt;
    }
    const at = this.bound.indexOf(term);
    if (at >= 0 && at < this.count) return sameOperand(this.bound[at + 1] as Operand, operand);
    if ((term < "a" && operand.op !== "const") || !this.rangeOf(operand).isSmallInt) return false;
    this.bound[this.count++] = term;
    this.bound[this.count++] = operand;
    return true;
  }

  private matchesTree(tree: Tree, { args }: Operand): boolean {
    if (args.length !== tree.length - 1) return false;
    if (args.length === 1) return this.matches(tree[1], args[0]);
    const { count } = this;
    if (this.matches(tree[1], args[0]) && this.matches(tree[2], args[1])) return true;
    this.count = count;
    return COMMUTATIVE.has(tree[0]) && this.matches(tree[1], args[1]) && this.matches(tree[2], args[0]);
  }

  private boundRanges(): Record<string, ValueRange> {
    const named: Record<string, ValueRange> = {};
    for (let at = 0; at < this.count; at += 2)
      named[this.bound[at] as string] = this.rangeOf(this.bound[at + 1] as Operand);
    return named;
  }

  /** Undefined for constants that do not fold to a small int. */
  private operandFor(term: Term): Operand | undefined {
    const { analyses, editor } = this.context;
    if (typeof term === "string") return this.bound[this.bound.indexOf(term) + 1] as Operand;
    if (typeof term !== "object") return editor.constant(term);
    const args = term.slice(1).map((part) => this.operandFor(part) as Operand);
    const inst = newInst(this.fn, opFor(term), undefined, args, this.fn.span);
    const value = analyses.get(evaluator).evaluate(inst, args);
    return typeof value?.attr === "number" ? value : undefined;
  }
}
