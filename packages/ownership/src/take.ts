/**
 * Decides whether a borrowed value can be taken out of its lender instead of being marked:
 *
 *   %1 = get_global @g
 *   %2 = index %1, %i
 *   %3 = push %2, %v          takes %2, unless %1 is marked
 *   %4 = set_index %1, %i, %3    takes %1
 *   set_global @g, %4
 *
 * Taking leaves a gap: the lender still refers to something that it no longer owns. That is safe if no path from here
 * can look into the gap before it is overwritten or everything around it is dead. So this follows each path with the
 * values that contain the gap, and allows them only to be read on the way to it, read beside it, or written back to.
 */
import type { Block, Edge, Inst, Operand } from "@shapec/ir";
import { Effect } from "@shapec/runtime";
import { isEdge, mayInclude, type Point } from "./liveness.ts";
import { differentKeys, keyKind, type Lender, type Loan, type Loans, pathTo, sameKey } from "./loans.ts";
import { INERT, type Invocation } from "./target.ts";
import { assignedBy, isLoad, storedBy } from "./uses.ts";

export const MAX_PATH = 16;

type Place = Extract<Lender, { kind: "place" }>;

interface Gaps {
  /** Whether the place still holds the gap. */
  inPlace: boolean;
  /** The live values that contain it, each with the index in the path of its projection towards the gap. */
  readonly values: Map<Operand, number>;
}

/** The collections around the value, whose marks apply to it too; or undefined if it cannot be taken at this point. */
export function take(loans: Loans, value: Operand, loan: Loan, point: Point): Operand[] | undefined {
  const { lender } = loan;
  if (lender.kind === "fixed" || lender.kind === "unknown" || loan.depth > MAX_PATH) return undefined;
  const place = lender.kind === "place" ? lender : undefined;
  if (place && (loans.summaries.places.updatableIn(loans.target) & place.places) === 0n) return undefined;
  const path = pathTo(value, loan);
  // What a built-in lends is its operand or lies directly inside it, so the path has every collection on the way.
  if (path.some((step) => loans.invocationOf(step).runs.length > 0)) return undefined;
  const values = new Map(path.map((step, depth) => [step.args[0], depth]));
  if (path.length > 0) addRereadings(loans, path, place, point, values);
  const around = [...values.keys()];
  return new TakeSearch(loans, path, place).isSafe(point, { inPlace: place !== undefined, values })
    ? around
    : undefined;
}

/** How many instructions before the point are searched for them. */
const MAX_REREAD = 24;

/**
 * In `m = m.set(k, m.get(k).push(v))` the receiver of `set` is read first, and apart from that of `get`. With no store
 * or call between the two they are one collection, so it contains the gap too, and may have it filled.
 */
function addRereadings(
  loans: Loans,
  path: readonly Inst[],
  place: Place | undefined,
  { block, index }: Point,
  values: Map<Operand, number>,
): void {
  const { insts } = block;
  const isQuiet = (inst: Inst): boolean => !storedBy(inst) && loans.invocationOf(inst).runs.length === 0;
  const load = place && loans.liveness.blockOf[place.load.id] === block ? place.load : undefined;
  const pivot = load ? loans.liveness.indexOf[load.id] : index;
  if (index - pivot > MAX_REREAD) return;
  let at = pivot;
  while (at > 0 && index - at < MAX_REREAD && isQuiet(insts[at - 1])) at--;
  const found = new Map(values);
  for (; at < index && isQuiet(insts[at]); at++) {
    const inst = insts[at];
    const outer = found.get(inst.args[0]) ?? path.length;
    const isReload = inst.op === load?.op && inst.attr === load.attr && inst.args[0] === load.args[0];
    const isStep = outer + 1 < path.length && isKeyed(loans, inst) && sameKey(inst, path[outer]) && !replacesPart(inst);
    if (!(isReload || isStep) || !loans.of(inst)) continue;
    found.set(inst, isReload ? 0 : outer + 1);
    if (loans.liveness.until(inst, block) >= index) values.set(inst, isReload ? 0 : outer + 1);
  }
}

function isKeyed(loans: Loans, inst: Inst): boolean {
  return keyKind(inst) !== undefined && loans.invocationOf(inst).callees.length === 0;
}

function mayFail({ op }: Inst, { builtins, runs }: Invocation): boolean {
  return op === "opaque" || runs.length > 0 || builtins.some(({ effects }) => effects !== Effect.None);
}

function replacesPart(inst: Inst): boolean {
  return inst.op === "method" ? inst.attr === "set" : assignedBy(inst) !== undefined;
}

class TakeSearch {
  private seen: Map<Block, Gaps> | undefined = undefined;
  private readonly pending: [Block, Gaps][] = [];
  private steps = 0;
  /** Whether the program would go on with the gap after a failure. */
  private readonly isExposed: boolean;

  constructor(
    private readonly loans: Loans,
    private readonly path: readonly Inst[],
    private readonly place: Place | undefined,
  ) {
    this.isExposed = loans.target.recoverable && ((place?.places ?? 0n) & loans.summaries.places.lasting) !== 0n;
  }

  isSafe({ block, index, at }: Point, gaps: Gaps): boolean {
    if (isEdge(at)) {
      if (!this.cross(at, gaps)) return false;
    } else {
      const inst = block.insts[index];
      if (inst && mayInclude(inst.args, (arg) => gaps.values.has(arg))) return false;
      if (!this.walk(block, index, gaps, inst)) return false;
    }
    for (const [next, state] of this.pending) {
      if (!state.inPlace && state.values.size === 0) continue;
      if (mayInclude(next.params, (param) => this.names(param)) || !this.walk(next, 0, state, undefined)) return false;
    }
    return true;
  }

  private walk(block: Block, from: number, gaps: Gaps, taker: Inst | undefined): boolean {
    const { insts, exit } = block;
    for (let index = from; ; index++) {
      this.forgetDead(gaps, block, index);
      if (!gaps.inPlace && gaps.values.size === 0) return true;
      if (!this.loans.budget.allows(this.steps++)) return false;
      if (index === insts.length) break;
      if (!this.step(insts[index], gaps, insts[index] === taker)) return false;
    }
    if (gaps.values.has(exit.value)) return false;
    if (exit.edges.length === 0) return !gaps.inPlace || (exit.op === "fail" && !this.isExposed);
    return exit.edges.every((edge) => this.cross(edge, gaps));
  }

  private cross({ target, args }: Edge, { inPlace, values }: Gaps): boolean {
    if (values.size > 0 && mayInclude(args, (arg) => values.has(arg))) return false;
    const gaps = { inPlace, values: new Map(values) };
    this.forgetDead(gaps, target, -1);
    this.seen ??= new Map();
    const known = this.seen.get(target);
    if (known && includes(known, gaps)) return true;
    this.seen.set(target, { inPlace: gaps.inPlace, values: new Map(gaps.values) });
    this.pending.push([target, gaps]);
    return true;
  }

  private forgetDead(gaps: Gaps, block: Block, index: number): void {
    if (gaps.values.size > 0)
      for (const value of gaps.values.keys()) if (!this.isLive(value, block, index)) gaps.values.delete(value);
    if (gaps.inPlace && this.place?.cell && !this.isLive(this.place.cell, block, index)) gaps.inPlace = false;
  }

  /** An index of -1 stands for the start of the block. */
  private isLive(value: Operand, block: Block, index: number): boolean {
    const { liveness } = this.loans;
    return index < 0 ? liveness.atStart(value, block) : liveness.until(value, block) >= index;
  }

  /** Whether the value is a key on the path, or the cell. Once a loop defines it again, it means another one. */
  private names(value: Operand): boolean {
    return this.place?.load.args[0] === value || this.path.some((step) => step.args[1] === value);
  }

  private step(inst: Inst, gaps: Gaps, isTaker: boolean): boolean {
    const { loans } = this;
    if (this.names(inst)) return false;
    if (mayInclude(inst.args, (arg, i) => i > 0 && gaps.values.has(arg))) return false;
    if (loans.invocationOf(inst) === INERT) return true;
    const depth = gaps.values.get(inst.args[0]);
    if (depth !== undefined) return this.stepInto(inst, depth, gaps);
    if (!gaps.inPlace || !this.place) return true;
    if (isLoad(inst) || storedBy(inst)) return this.access(inst, this.place, gaps);
    const invocation = loans.invocationOf(inst);
    if (this.isExposed && mayFail(inst, invocation) && !(isTaker && invocation.runs.length === 0)) return false;
    if (this.place.cell && !inst.args.includes(this.place.cell)) return true;
    return (loans.summaries.places.readBy(invocation) & this.place.places) === 0n;
  }

  /** The instruction's first operand contains the gap. */
  private stepInto(inst: Inst, depth: number, gaps: Gaps): boolean {
    const towards = this.path[depth];
    if (inst.op === "is") return true;
    if (!isKeyed(this.loans, inst)) return false;
    if (!sameKey(inst, towards)) {
      return !replacesPart(inst) && differentKeys(inst, towards) && !(gaps.inPlace && this.isExposed);
    }
    if (replacesPart(inst)) return true;
    gaps.values.set(inst, depth + 1);
    return depth + 1 < this.path.length;
  }

  private access(inst: Inst, place: Place, gaps: Gaps): boolean {
    const { load } = place;
    const isGlobal = inst.op === "get_global" || inst.op === "set_global";
    if (isGlobal ? load.attr === inst.attr : load.args[0] === inst.args[0]) {
      if (isLoad(inst)) gaps.values.set(inst, 0);
      else gaps.inPlace = false;
      return !isLoad(inst) || this.path.length > 0;
    }
    if (this.isExposed) return false;
    if (inst.op !== "load" || place.cell || this.loans.privateCell(inst)) return true;
    return (this.loans.summaries.places.of(this.loans.target, inst) & place.places) === 0n;
  }
}

function includes(all: Gaps, some: Gaps): boolean {
  return (all.inPlace || !some.inPlace) && [...some.values].every(([value, depth]) => all.values.get(value) === depth);
}
