/** What the calls so far say about one callback: whether to time it, and whether workers would pay. Times are in ms. */

/** Handing out a job and taking its results in costs a fraction of this. */
export const LEAST_JOB = 0.4;
/** Below this, moving an element and its result costs about as much as the callback. */
const LEAST_ELEMENT = 0.00015;
/** The share of the work that packing may add. */
const PACKING_SHARE = 0.15;
/** Until a callback has been slow for this long on end, its speed says more about V8's warming up than about the work. */
const WARM_UP = 2;
/** A shorter batch says more about the clock and the processor's cache. */
const LEAST_BATCH = 0.02;
/** One slow batch may be a pause of the collector's, but of a few elements the first is believed if it takes this long. */
const LONG_ELEMENT = 10;
const FEW_ELEMENTS = 256;
const MOST_UNTIMED = 1024;
const NANOSECONDS = 1e6;

export class Pace {
  /** So many more elements may run without a look at the clock, which tiny maps would feel. */
  untimed = 0;
  /** What an element took in the last call, if workers helped with that. */
  lastShared = 0;
  private cheapElements = 0;
  private timed = 0;
  /** What an element of this call's last batch took. Undefined if the first batch needs no second one. */
  private last: number | undefined = undefined;
  /** What may be spent on packing. It adds up over calls, so a large value that many short calls read goes in the end. */
  private savings = 0;
  private leastSavings = 0;
  /** After workers were of no use, so many calls run in order. */
  private pause = 0;
  private setbacks = 0;

  startCall(count: number): void {
    this.last = count <= FEW_ELEMENTS && this.cheapElements === 0 ? undefined : 0;
  }

  /** What the next elements will take at least, now that a batch of so many took so long; 0 while that is not known. */
  estimate(count: number, took: number): number {
    const each = took / count;
    const least = Math.min(each, this.last ?? (each > LONG_ELEMENT ? each : 0));
    this.last = each;
    this.timed = each < LEAST_ELEMENT ? 0 : this.timed + least * count;
    return this.timed < WARM_UP || took < LEAST_BATCH ? 0 : least;
  }

  noteCheapCall(count: number): void {
    this.cheapElements += count;
    this.untimed = Math.min(MOST_UNTIMED, this.cheapElements >> 4);
    this.cheapElements = Math.min(this.cheapElements, MOST_UNTIMED << 4);
  }

  pays(each: number, count: number): boolean {
    return each >= LEAST_ELEMENT && each * count >= LEAST_JOB;
  }

  /** The budgets for packing a job of this length, in nanoseconds, or undefined if it is not to be tried. */
  budgetsFor(work: number): { contextBudget: number; elementBudget: number } | undefined {
    this.cheapElements = 0;
    this.savings += PACKING_SHARE * work;
    if (this.savings < this.leastSavings || this.pause-- > 0) return undefined;
    return { contextBudget: this.savings * NANOSECONDS, elementBudget: PACKING_SHARE * work * NANOSECONDS };
  }

  notePacking(succeeded: boolean, took: number): void {
    this.leastSavings = succeeded ? 0 : 2 * this.savings;
    this.savings = succeeded ? Math.max(0, this.savings - took) : 0;
  }

  /** `saved` is the work that workers did, and `overhead` what that cost the caller. */
  noteJob(saved: number, overhead: number): void {
    this.setbacks = saved > overhead ? 0 : Math.min(this.setbacks + 1, 7);
    this.pause = (1 << this.setbacks) >> 2;
  }
}
