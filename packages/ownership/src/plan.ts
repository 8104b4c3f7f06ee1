/** Places the marks of one function: first where values are consumed, then on the loans that outlive a change. */
import { appended, type Block, type Edge, type Exit, type Inst, type Operand } from "@shapec/ir";
import { Demand } from "./demand.ts";
import { isEdge, mayInclude, type Point } from "./liveness.ts";
import { differentKeys, keyKind, type Lender, type Loan, type Loans, pathTo } from "./loans.ts";
import type { FunctionOwnership, Mark } from "./marks.ts";
import type { PlaceSet } from "./places.ts";
import { MAX_PATH, take } from "./take.ts";
import { assignedBy, hasUse } from "./uses.ts";
import { safeUntil } from "./write-back.ts";

/** A value gives up its ownership without being marked. */
interface Move {
  readonly kind: "move";
  readonly point: Point;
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
interface Update {
  readonly kind: "update";
  readonly point: Point;
  readonly places: PlaceSet;
}

type Change = Move | Update;

export function planMarks(loans: Loans): FunctionOwnership {
  return new Planner(loans).plan();
}

class Planner {
  /** By block index, in order. */
  private readonly changes: (Change[] | undefined)[];
  private readonly moves: Move[] = [];
  private readonly marks: [Point["at"], Mark][] = [];
  private readonly claims = new Set<Inst>();
  private readonly closures: Inst[] = [];

  constructor(private readonly loans: Loans) {
    this.changes = new Array(loans.fn.blocks.length);
  }

  plan(): FunctionOwnership {
    const { loans } = this;
    for (const block of loans.fn.blocks) this.visit(block);
    const born = new Set<Operand>();
    for (const [value, loan] of loans.borrowers) if (!this.survives(value, loan)) born.add(value);
    for (const closure of this.closures) this.markCaptures(closure);
    const { moves } = this;
    for (const { point, value, cancelled } of moves) if (cancelled) this.marks.push([point.at, { value, within: [] }]);
    // These depend on other marks, so they come last.
    for (const { point, value, cancelled, around } of moves) {
      if (!cancelled && around.length > 0) this.marks.push([point.at, { value, within: around }]);
    }
    const before = new Map<Inst | Edge | Exit, Mark[]>();
    for (const [at, mark] of this.marks) {
      if (born.has(mark.value)) continue;
      if (before.has(at)) before.get(at)?.push(mark);
      else before.set(at, [mark]);
    }
    const lendsResult =
      !loans.consumesResult() &&
      loans.fn.blocks.some(({ exit }) => exit.op === "return" && loans.borrowers.has(exit.value));
    return { born, before, claims: this.claims, lendsResult };
  }

  private visit(block: Block): void {
    const { loans } = this;
    const { insts, exit } = block;
    for (let index = 0; index < insts.length; index++) this.visitInst(insts[index], { block, index, at: insts[index] });
    const index = insts.length;
    if (exit.op === "return" && loans.consumesResult())
      this.consume(exit.value, { block, index, at: exit }, false, false);
    for (const edge of exit.edges) {
      const kept = edge.args.filter((arg, i) => loans.canMark(arg) && loans.has(edge.target.params[i], Demand.Kept));
      const repeated = repeatedIn(kept);
      for (const value of kept) this.consume(value, { block, index, at: edge }, repeated.has(value), false);
    }
  }

  private visitInst(inst: Inst, point: Point): void {
    const { loans } = this;
    const invocation = loans.invocationOf(inst);
    let repeated: ReadonlySet<Operand> | undefined;
    for (let i = 0; i < inst.args.length; i++) {
      const value = inst.args[i];
      if (!loans.canMark(value)) continue;
      if (i < invocation.marks) {
        this.marks.push([inst, { value, within: [] }]);
      } else if (loans.consumes(inst, i) && !(value === assignedBy(inst) && loans.handedOver.get(value) === inst)) {
        repeated ??= repeatedIn(inst.args);
        this.consume(value, point, repeated.has(value), invocation.runs.length > 0 || hasUse(invocation, i, "updates"));
      }
    }
    const places = loans.summaries.places.updatedBy(invocation);
    if (places !== 0n) this.note({ kind: "update", point, places });
    if (inst.op === "closure") this.closures.push(inst);
    if (loans.empties(inst)) this.move(point, inst, { lender: loans.lenderOfLoad(inst), depth: 0 }, false, []);
    if (loans.claims(inst)) this.claims.add(inst);
  }

  /** A closure may borrow what it captures if that stays as it is for as long as the closure is live. */
  private markCaptures(closure: Inst): void {
    const { loans } = this;
    closure.args.forEach((value, i) => {
      if (!loans.canMark(value)) return;
      const lender = loans.borrowers.get(value)?.lender ?? { kind: "value", owner: value };
      if (!loans.onlyBorrows(closure, i) || !this.survives(closure, { lender, depth: 0 }))
        this.marks.push([closure, { value, within: [] }]);
    });
  }

  private consume(value: Operand, point: Point, repeated: boolean, alters: boolean): void {
    const { loans } = this;
    if (!loans.canMark(value)) return;
    const loan = loans.borrowers.get(value);
    const isLast = !repeated && !loans.liveness.after(value, point);
    const around = !isLast ? undefined : loan ? take(loans, value, loan, point) : [];
    if (!around) this.marks.push([point.at, { value, within: [] }]);
    else if (loan) this.move(point, value, loan, true, around);
    else this.move(point, value, { lender: { kind: "value", owner: value }, depth: 0 }, alters, around);
  }

  private move(point: Point, value: Operand, loan: Loan, alters: boolean, around: readonly Operand[]): void {
    const move: Move = { kind: "move", point, value, loan, alters, around, cancelled: false };
    this.moves.push(move);
    this.note(move);
  }

  private note(change: Change): void {
    const { index } = change.point.block;
    this.changes[index] = appended(this.changes[index], change);
  }

  /** Whether nothing can change the borrowed value while it is live. */
  private survives(value: Operand, loan: Loan): boolean {
    const { liveness, budget } = this.loans;
    const { lender } = loan;
    if (lender.kind === "fixed" || (lender.kind === "place" && lender.places === 0n && !lender.cell)) return true;
    const distant = liveness.distantBlocks(value);
    if (!distant) return false;
    const home = liveness.blockOf[value.id];
    let steps = 0;
    for (const index of distant.size > 0 ? [home.index, ...distant] : [home.index]) {
      const [block, changes] = [this.loans.fn.blocks[index], this.changes[index]];
      if (!changes) continue;
      const from = block === home ? safeUntil(this.loans, value) : -1;
      const until = liveness.until(value, block);
      for (let i = firstAfter(changes, from); i < changes.length && changes[i].point.index <= until; i++) {
        if (!budget.allows(steps++) || !this.withstands(value, loan, changes[i])) return false;
      }
    }
    return true;
  }

  /** The operands of an instruction count as live throughout it, since a callee may read them last. */
  private withstands(value: Operand, loan: Loan, change: Change): boolean {
    const { lender } = loan;
    const { at } = change.point;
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

const NONE_REPEATED: ReadonlySet<Operand> = new Set();

function repeatedIn(operands: readonly Operand[]): ReadonlySet<Operand> {
  if (operands.length < 2) return NONE_REPEATED;
  if (operands.length === 2 && operands[0] !== operands[1]) return NONE_REPEATED;
  const seen = new Set<Operand>();
  return new Set(operands.filter((operand) => seen.size === seen.add(operand).size));
}

function firstAfter(changes: readonly Change[], index: number): number {
  let low = 0;
  let high = changes.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (changes[middle].point.index > index) high = middle;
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
