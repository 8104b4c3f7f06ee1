/** Places the marks of one function: first where values are consumed, then on the loans that outlive a change. */

import { appended, type Block, type Inst, type Operand, scratch } from "@shapec/ir";
import { Demand } from "./demand.ts";
import { isEdge, mayInclude, type Point } from "./liveness.ts";
import { differentKeys, keyKind, type Lender, type Loan, type Loans, pathTo } from "./loans.ts";
import type { FunctionOwnership, Mark } from "./marks.ts";
import type { PlaceSet } from "./places.ts";
import { MAX_PATH, take } from "./take.ts";
import { NONE, Use } from "./target.ts";
import { assignedBy } from "./uses.ts";
import { safeUntil } from "./write-back.ts";

/** A value gives up its ownership without being marked. */
interface Move extends Point {
  readonly kind: "move";
  readonly value: Operand;
  /** Where the ownership comes from. */
  readonly loan: Loan;
  /** Whether it may change a collection or leave a gap in one, rather than only hand it on. */
  readonly alters: boolean;
  /** The collections that it is taken out of. */
  readonly around: readonly Operand[];
  cancelled: boolean;
}

/** A call may update the contents of these places in place. */
interface Update extends Point {
  readonly kind: "update";
  readonly places: PlaceSet;
}

type Change = Move | Update;

const NO_VALUES: ReadonlySet<never> = new Set();

export const NO_MARKS: FunctionOwnership = {
  born: NO_VALUES,
  before: new Map(),
  claims: NO_VALUES,
  lendsResult: false,
};

export function planMarks(loans: Loans): FunctionOwnership {
  return new Planner(loans).plan();
}

/** As a point, it is where its visit has got to. */
class Planner implements Point {
  block: Block;
  index = 0;
  at: Point["at"];
  /** By block index, in order. Only those that some loan could notice. */
  private changes: (Change[] | undefined)[] | undefined = undefined;
  /** The moves out of a lender. */
  private takes: Move[] = NONE;
  private closures: Inst[] = NONE;
  private born: Set<Operand> | undefined = undefined;
  private before: Map<Point["at"], Mark[]> | undefined = undefined;
  private claims: Set<Inst> | undefined = undefined;

  constructor(private readonly loans: Loans) {
    this.block = loans.fn.blocks[0];
    this.at = this.block.exit;
  }

  plan(): FunctionOwnership {
    const { loans } = this;
    const { blocks } = loans.fn;
    for (const block of blocks) this.visit(block);
    for (const { params, insts } of this.changes ? blocks : NONE) {
      for (const param of params) this.checkLoan(param);
      for (const inst of insts) this.checkLoan(inst);
    }
    for (const closure of this.closures) this.markCaptures(closure);
    for (const { at, value, cancelled } of this.takes) if (cancelled) this.mark(at, value, NONE);
    // These depend on other marks, so they come last.
    for (const { at, value, cancelled, around } of this.takes)
      if (!cancelled && around.length > 0) this.mark(at, value, around);
    const { born, before, claims } = this;
    if (born && before) dropMarksOf(born, before);
    const lendsResult =
      !loans.consumesResult() && blocks.some(({ exit }) => exit.op === "return" && loans.of(exit.value));
    if (!(born || before || claims || lendsResult)) return NO_MARKS;
    return { born: born ?? NO_VALUES, before: before ?? NO_MARKS.before, claims: claims ?? NO_VALUES, lendsResult };
  }

  private mark(at: Point["at"], value: Operand, within: readonly Operand[]): void {
    this.before ??= new Map();
    this.before.set(at, appended(this.before.get(at), { value, within }));
  }

  private checkLoan(value: Operand): void {
    const loan = this.loans.of(value);
    if (!loan || this.survives(value, loan)) return;
    this.born ??= new Set();
    this.born.add(value);
  }

  private visit(block: Block): void {
    const { loans } = this;
    const { insts, exit } = block;
    this.block = block;
    for (this.index = 0; this.index < insts.length; this.index++) this.visitInst(insts[this.index]);
    this.at = exit;
    if (exit.op === "return" && loans.canMark(exit.value) && loans.consumesResult())
      this.consume(exit.value, false, false);
    for (const edge of exit.edges) {
      this.at = edge;
      let kept: Operand[] = NONE;
      for (let i = 0; i < edge.args.length; i++) {
        if (loans.canMark(edge.args[i]) && loans.has(edge.target.params[i], Demand.Kept))
          kept = appended(kept, edge.args[i]);
      }
      const repeated = repeatedIn(kept);
      for (const value of kept) this.consume(value, repeated.has(value), false);
    }
  }

  private visitInst(inst: Inst): void {
    const { loans } = this;
    const invocation = loans.invocationOf(inst);
    let repeated: ReadonlySet<Operand> | undefined;
    this.at = inst;
    for (let i = 0; i < inst.args.length; i++) {
      const value = inst.args[i];
      if (!loans.canMark(value)) continue;
      if (i < invocation.marks) {
        this.mark(inst, value, NONE);
      } else if (loans.consumes(inst, i) && !(value === assignedBy(inst) && loans.handOverOf(value) === inst)) {
        repeated ??= repeatedIn(inst.args);
        this.consume(value, repeated.has(value), invocation.runs.length > 0 || invocation.has(i, Use.updates));
      }
    }
    if (inst.op === "closure") this.closures = appended(this.closures, inst);
    else if (inst.op === "load" && loans.empties(inst))
      this.move(inst, { lender: loans.lenderOfLoad(inst), depth: 0 }, false, NONE);
    if (invocation.runs.length === 0) return;
    const places = loans.summaries.places.updatedBy(invocation);
    if (places !== 0n) this.note({ kind: "update", block: this.block, index: this.index, at: inst, places });
    if (!loans.claims(inst)) return;
    this.claims ??= new Set();
    this.claims.add(inst);
  }

  /** A closure may borrow what it captures if that stays as it is for as long as the closure is live. */
  private markCaptures(closure: Inst): void {
    const { loans } = this;
    closure.args.forEach((value, i) => {
      if (!loans.canMark(value)) return;
      if (!loans.onlyBorrows(closure, i) || !this.survives(closure, { lender: loans.lenderOf(value), depth: 0 }))
        this.mark(closure, value, NONE);
    });
  }

  private consume(value: Operand, repeated: boolean, alters: boolean): void {
    const { loans } = this;
    const loan = loans.of(value);
    const isLast = !repeated && !loans.liveness.after(value, this);
    const around = !isLast ? undefined : loan ? take(loans, value, loan, this) : NONE;
    if (!around) this.mark(this.at, value, NONE);
    else if (loan) this.takes = appended(this.takes, this.move(value, loan, true, around));
    else if (loans.lends(value) || (alters && loans.hasUnknown))
      this.move(value, { lender: loans.lenderOf(value), depth: 0 }, alters, around);
  }

  private move(value: Operand, loan: Loan, alters: boolean, around: readonly Operand[]): Move {
    const { block, index, at } = this;
    const move: Move = { kind: "move", block, index, at, value, loan, alters, around, cancelled: false };
    this.note(move);
    return move;
  }

  private note(change: Change): void {
    const { index } = change.block;
    this.changes ??= scratch.table(this.loans.fn.blocks.length);
    this.changes[index] = appended(this.changes[index], change);
  }

  /** Whether nothing can change the borrowed value while it is live. */
  private survives(value: Operand, loan: Loan): boolean {
    const { lender } = loan;
    if (lender.kind === "fixed" || (lender.kind === "place" && lender.places === 0n && !lender.cell)) return true;
    const { liveness, budget } = this.loans;
    if (!this.changes) return true;
    if (!liveness.isTraced(value)) return false;
    const home = liveness.blockOf[value.id];
    let steps = 0;
    for (let block: Block | undefined = home; block; block = liveness.nextBlock(value, block)) {
      const changes = this.changes[block.index];
      if (!changes) continue;
      const from = block === home ? safeUntil(this.loans, value) : -1;
      const until = liveness.until(value, block);
      for (let i = firstAfter(changes, from); i < changes.length && changes[i].index <= until; i++) {
        if (!budget.allows(steps++) || !this.withstands(value, loan, changes[i])) return false;
      }
    }
    return true;
  }

  /** The operands of an instruction count as live throughout it, since a callee may read them last. */
  private withstands(value: Operand, loan: Loan, change: Change): boolean {
    const { lender } = loan;
    const { at } = change;
    if (change.kind === "update") {
      if (lender.kind !== "place") return lender.kind !== "unknown";
      if (lender.cell && !(at as Inst).args.includes(lender.cell)) return true;
      return (lender.places & change.places) === 0n;
    }
    if (change.cancelled || change.value === value || change.around.includes(value)) return true;
    if (isEdge(at) && !this.loans.liveness.atStart(value, at.target) && !mayInclude(at.args, (arg) => arg === value))
      return true;
    if (lender.kind === "unknown") return !change.alters;
    if (!mayBeSame(lender, change.loan.lender) || areApart(value, loan, change.value, change.loan)) return true;
    // Of a part and its whole, the part is the cheaper to copy.
    change.cancelled = change.loan.depth > loan.depth;
    return change.cancelled;
  }
}

/** What is marked from its birth needs no other mark. */
function dropMarksOf(born: ReadonlySet<Operand>, before: Map<Point["at"], Mark[]>): void {
  before.forEach((marks, at) => {
    const needed = marks.filter(({ value }) => !born.has(value));
    if (needed.length === 0) before.delete(at);
    else if (needed.length < marks.length) before.set(at, needed);
  });
}

/** So few operands are compared pair by pair. */
const FEW = 12;

function repeatedIn(operands: readonly Operand[]): ReadonlySet<Operand> {
  if (operands.length <= FEW && operands.every((operand, at) => operand.id < 0 || operands.indexOf(operand) === at))
    return NO_VALUES;
  const seen = new Set<Operand>();
  return new Set(operands.filter((operand) => seen.size === seen.add(operand).size));
}

function firstAfter(changes: readonly Change[], index: number): number {
  let low = 0;
  let high = changes.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (changes[middle].index > index) high = middle;
    else low = middle + 1;
  }
  return low;
}

function mayBeSame(a: Lender, b: Lender): boolean {
  if (a.kind === "value") return b.kind === "value" && a.owner === b.owner;
  if (a.kind !== "place" || b.kind !== "place") return false;
  return a.cell || b.cell ? a.cell === b.cell : (a.places & b.places) !== 0n;
}

/** Whether two paths from one lender certainly part. */
function areApart(first: Operand, firstLoan: Loan, second: Operand, secondLoan: Loan): boolean {
  if (firstLoan.depth > MAX_PATH) return false;
  const other = pathTo(second, secondLoan);
  for (const [i, step] of pathTo(first, firstLoan).entries()) {
    if (i >= other.length) return false;
    if (differentKeys(step, other[i])) return true;
    // Past a step that may give the whole itself, equal depths no longer mean equal levels.
    if (step !== other[i] && (keyKind(step) === undefined || keyKind(other[i]) === undefined)) return false;
  }
  return false;
}
