/**
 * The budgets of unfolding. Each loop and each call is a trial, which is taken back whole if the code that it writes is
 * more than the work that it removes has earned. So an interpreter of a large rule may become large, and a loop that
 * only counts may not.
 */

import type { Func } from "../../plugin-interface.ts";
import { OUT_OF_ROOM } from "../shared/growth.ts";

/** What `specialize: true` multiplies the budgets by. */
const GENEROSITY = 8;
/** The instructions that may be looked at for each that may be written. */
const STEPS_PER_INSTRUCTION = 30;
/** The most that folded arithmetic can earn. */
const MAX_FOR_ARITHMETIC = 48;
/** What a test on constant data earns. */
const PER_DECISION = 8;
/** How far a trial may run ahead of its earnings before it ends. */
const SLACK = 40;
/** Unfolded calls in progress, which call stacks keep. */
const MAX_DEPTH = 200;

class Tally {
  /** Instructions and branches of the new code. */
  written = 0;
  folded = 0;
  /** Those of the folded that looked into a constant. */
  reads = 0;
  /** Branches and callees that constants settled, besides the ends of loops. */
  decisions = 0;
  /** Loops that were unfolded. */
  loops = 0;
  /** Calls that were unfolded within a trial. */
  calls = 0;
}

interface Trial {
  readonly start: Tally;
  readonly firstStep: number;
  /** What it may write without earning it. */
  readonly grant: number;
  readonly isGenerous: boolean;
  readonly callee: Func | undefined;
  /** Whether it is one step of a recursion, which stands or falls with the first. */
  isStep: boolean;
}

/** Thrown to end a trial. */
export class Abandonment {
  constructor(
    /** Undefined if there was nothing to gain, which is not worth a remark. */
    readonly reason: string | undefined,
    readonly trial: Trial,
  ) {}
}

export class Trials {
  tally = new Tally();
  steps = 0;
  private readonly open: Trial[] = [];

  /** `most` is for one outermost trial, and `room` for all. */
  constructor(
    private readonly most: number,
    private readonly room: number,
  ) {}

  get isInTrial(): boolean {
    return this.open.length > 0;
  }

  get isGenerous(): boolean {
    return this.open.at(-1)?.isGenerous ?? false;
  }

  /** Runs `unfold` as a trial: of a call of `callee`, or else of a loop. After a refusal the caller must take back its code. */
  run(grant: number, isGenerous: boolean, callee: Func | undefined, unfold: () => void): Abandonment | undefined {
    const { open } = this;
    const start = this.mark();
    const trial = {
      start,
      firstStep: this.steps,
      grant,
      isGenerous: isGenerous || this.isGenerous,
      callee,
      isStep: false,
    };
    const depth = open.push(trial) - 1;
    if (callee && depth > 0) this.tally.calls++;
    const first = callee ? open.findIndex((each) => each.callee === callee) : depth;
    for (let at = first + 1; at <= depth; at++) open[at].isStep = open[at].callee !== undefined;
    try {
      if (depth >= MAX_DEPTH) throw new Abandonment(`it goes more than ${MAX_DEPTH} calls deep`, open[0]);
      unfold();
      this.check(0);
      const hasGained = this.tally.decisions + this.tally.loops > start.decisions + start.loops;
      if (!hasGained && !trial.isStep && !isGenerous) this.refuse(undefined);
      return undefined;
    } catch (thrown) {
      if (!(thrown instanceof Abandonment) || thrown.trial !== trial) throw thrown;
      this.tally = start;
      return thrown;
    } finally {
      open.length = depth;
    }
  }

  mark(): Tally {
    return Object.assign(new Tally(), this.tally);
  }

  /** Ends the innermost trial. */
  refuse(reason: string | undefined): never {
    throw new Abandonment(reason, this.open.at(-1) as Trial);
  }

  /** Ends the trial that is past its budget, if any is. */
  check(slack = SLACK): void {
    const { open, tally } = this;
    if (open.length === 0) return;
    const [outermost] = open;
    const scale = open.some(({ isGenerous }) => isGenerous) ? GENEROSITY : 1;
    const most = scale * this.most;
    if (tally.written - outermost.start.written > most)
      throw new Abandonment(`it would take more than ${most} instructions`, outermost);
    if (this.steps - outermost.firstStep > most * STEPS_PER_INSTRUCTION)
      throw new Abandonment(`it would take more than ${most * STEPS_PER_INSTRUCTION} steps`, outermost);
    if (tally.written > this.room + (scale > 1 ? most : 0)) throw new Abandonment(OUT_OF_ROOM, outermost);
    const trial = open.findLast(({ isStep }) => !isStep) as Trial;
    if (trial.isGenerous) return;
    const { start, grant } = trial;
    // One test that a copy of a whole function saves is too little to notice.
    const isLone = trial === outermost && trial.callee && tally.loops + tally.calls === start.loops + start.calls;
    const decisions = isLone ? 0 : Math.min(tally.decisions - start.decisions, 3 * (tally.reads - start.reads));
    const earned = Math.min(MAX_FOR_ARITHMETIC, tally.folded - start.folded) + PER_DECISION * decisions;
    if (tally.written - start.written > grant + earned + (trial === open.at(-1) ? slack : SLACK))
      throw new Abandonment("it would add more code than it removes work", trial);
  }
}
