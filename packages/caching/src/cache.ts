/**
 * The results that one memoized function remembers. Keys are exact: two calls share one only if no program can tell
 * their arguments apart.
 *
 * The cache keeps an account in steps, of about a nanosecond each. A lookup costs some, and more for what it has to read.
 * A hit earns what its call took, with the calls within it. All other work earns a small share. A cache that runs into
 * debt stands aside for as many calls as it takes that share to pay the debt, and then tries again. So where hits do not
 * pay, it costs that share and no more. Everything is counted and nothing is timed, so each run decides alike.
 */
import type { Value } from "@shapec/ir";
import { share } from "@shapec/runtime/code";
import { type CacheStats, type Caches, NO_WORK } from "./caches.ts";
import { finishHash, hashOfNumber, mixHash, NO_HASH } from "./hashing.ts";
import type { StoredCall, StoredResults } from "./stored.ts";
import { ResultTable } from "./table.ts";

/** A call that the cache did not know, while it runs. */
export interface Miss {
  readonly hash: number;
  readonly args: readonly Value[];
  /** The work done and saved before it began. */
  readonly began: number;
  readonly stored: StoredCall | undefined;
}

const HIT_COST = 12;
const MISS_COST = 60;

/** A table of more entries no longer fits in the processor's cache, and each lookup costs more. */
const NEAR_ENTRIES = 131_072;
const FAR_COST = 50;

/**
 * Enough for 30,000 misses, or a few MiB of results, before the first hit. With more, V8 would conclude that the
 * function's results are long-lived, and make all later ones in the part of the heap that is slow to collect.
 */
const FIRST_CREDIT = 2_000_000;
/** Enough for 500 misses, among which a recursion that repeats itself has hits. */
const RETRY_CREDIT = 30_000;
/** One part in this many of the program's work is the cache's to spend. Each vain retry halves that, a few times. */
const WORK_SHARE = 64;
const MOST_BACKOFF = 8;

/** A cache that was asked for reads its first large values for free, since the program may use them many times. */
const LARGE_READ = 10_000;
const FREE_LARGE_READS = 8;

/** Any other cache gives up on arguments that are too large, rests for this many times as long, and then reads twice as much. */
const REST_PER_READ = 8;

/** A cache grows past this only as far as hits pay. */
const FIRST_ALLOWANCE = 33_554_432;

/** With a folder, entries of this many bytes get one part in so many of the allowance, for the reason given for `FIRST_CREDIT`. */
const LARGE_ENTRY = 4096;
const LARGE_SHARE = 16;

/** The largest integer that V8 holds without a box on every platform. */
const MOST_COUNTED = 0x3fffffff;

export class FunctionCache {
  /** While this is above 0, the caller takes one off and calls the function without asking. */
  rest = 0;
  /** After `find` has found nothing, what `keep` must be given. */
  miss: Miss | undefined = undefined;
  /** Set if results are also kept between runs. */
  stored: StoredResults | undefined = undefined;
  private table: ResultTable;
  private hits = 0;
  private misses = 0;
  private evictions = 0;
  private rested = 0;

  private credit = FIRST_CREDIT + NO_WORK;
  private freeReads: number;
  private readLimit: number;
  private backoff = 1;
  private hasRested = false;
  /** The program's work when its share was last credited, and the work and lookups since the last rest. */
  private creditedAt = NO_WORK;
  private trialWork = NO_WORK;
  private trialStart = 0;

  private allowance = FIRST_ALLOWANCE;
  /** What hits have saved, and how many misses there had been, since the allowance was last reached. */
  private saved = NO_WORK;
  private missesBefore = 0;

  /** `callCost` is the work of one call, beyond what the engine counts. */
  constructor(
    private readonly caches: Caches,
    readonly name: string,
    arity: number,
    private readonly callCost: number,
    origin: "requested" | "inferred",
  ) {
    this.freeReads = origin === "requested" ? FREE_LARGE_READS : 0;
    this.readLimit = origin === "requested" ? Infinity : FIRST_CREDIT / 2;
    this.table = new ResultTable(arity, caches.inspector);
    caches.add(this);
  }

  get bytes(): number {
    return this.table.bytes;
  }

  /** `work` is what the program has done so far. The arguments of a miss are marked, so that they stay as they are. */
  find(args: readonly Value[], work: number): Value | undefined {
    const { table } = this;
    const quick = table.findQuickly(args);
    if (quick !== 0) return this.hit(quick);
    const { inspector } = this.caches;
    const read = inspector.work;
    const hash = this.hashOf(args, read + this.readLimit);
    if (hash === NO_HASH && inspector.work > read + this.readLimit) return this.giveUpReading();
    const entry = hash === NO_HASH ? 0 : table.find(hash, args);
    if (entry === 0) return this.beginMiss(hash, args, work, read);
    this.credit -= this.costOfReading(read);
    return this.hit(entry);
  }

  /** Returns the result, which is marked if it is kept. */
  keep(miss: Miss | undefined, result: Value, work: number): Value {
    if (!miss) return result;
    const { caches } = this;
    const worth = Math.min(work + caches.uncounted - miss.began, MOST_COUNTED);
    if (miss.stored) this.stored?.finish(miss.stored, result, worth);
    // A call that began before the debt may have a result of any size.
    if (this.rest > 0) return result;
    const earned = this.hasRested ? 0 : Math.max(0, work - this.creditedAt);
    this.creditedAt = work;
    this.trialWork += earned;
    this.hold(miss, result, worth, earned / WORK_SHARE);
    return result;
  }

  /** Drops the older half, for the budget that all caches share. */
  shrink(): void {
    const { count, bytes } = this.table;
    this.evict((place) => place >= count / 2);
    // If the entries share most of what they hold, halving again and again would count that each time.
    const last = this.table.count - 1;
    if (last > 0 && this.bytes > 0.9 * bytes) this.evict((place) => place === last);
  }

  stats(): CacheStats {
    const { name, hits, misses, evictions, bytes, stored } = this;
    const counts = { name, hits, misses, evictions, bytes, stoodAside: this.rested - this.rest };
    return stored ? { ...counts, loaded: stored.loaded, stored: stored.written } : counts;
  }

  private hashOf(args: readonly Value[], limit: number): number {
    let hash = 0;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === "number") hash = mixHash(hash, hashOfNumber(arg));
      else {
        const part = this.caches.inspector.inspect(arg, undefined, limit);
        if (part === NO_HASH) return NO_HASH;
        hash = mixHash(hash, part);
      }
    }
    return finishHash(hash);
  }

  private hit(entry: number): Value {
    const worth = this.table.worthOf(entry);
    this.hits++;
    this.saved += worth;
    this.caches.uncounted += worth;
    this.credit += worth - HIT_COST - this.distance;
    if (this.credit < 0) this.standAside();
    return this.table.resultOf(entry);
  }

  private beginMiss(hash: number, args: readonly Value[], work: number, read: number): Value | undefined {
    const { caches } = this;
    this.misses++;
    // The work during a rest has paid the debt, and does not count again.
    if (this.hasRested) this.creditedAt = work;
    this.hasRested = false;
    this.miss = undefined;
    const stored = hash === NO_HASH ? undefined : this.stored?.begin(hash, args);
    this.settle(-MISS_COST, read);
    if (hash === NO_HASH) return undefined;
    for (let i = 0; i < args.length; i++) share(args[i]);
    const miss = { hash, args, began: work + caches.uncounted, stored };
    if (!stored?.found) {
      caches.uncounted += this.callCost;
      this.miss = miss;
      return undefined;
    }
    const { result, worth } = stored.found;
    caches.uncounted += worth;
    this.hold(miss, result, worth, worth);
    return result;
  }

  /**
   * With a folder, a full cache takes no more results instead of dropping some. Nor does it stand aside for the sake of
   * large ones, which would cut off the disk as well.
   */
  private hold(miss: Miss, result: Value, worth: number, gain: number): void {
    const { inspector } = this.caches;
    const read = inspector.work;
    const room = this.bytes > LARGE_ENTRY * this.table.count ? this.allowance / LARGE_SHARE : this.allowance;
    const isFull = this.stored !== undefined && this.bytes > room;
    if (!isFull) this.add(miss, share(result), worth);
    else if (this.hasPaid) this.grow(2 * this.allowance);
    this.settle(gain, this.stored ? inspector.work : read);
  }

  private add({ hash, args }: Miss, result: Value, worth: number): void {
    const { table } = this;
    const before = table.bytes;
    table.add(hash, args, result, worth);
    this.caches.bytes += table.bytes - before;
    if (table.bytes > this.allowance && !this.stored) this.growOrThin();
    this.caches.keepToBudget();
  }

  /**
   * A cache that has not paid so far keeps its oldest entries, which a second round of the same calls will ask for first,
   * and its newest, which the next call may.
   */
  private growOrThin(): void {
    const { count } = this.table;
    if (!this.hasPaid && count > 2) this.evict((place) => place < (count - 1) / 2 || place === count - 1);
    this.grow(Math.max(this.allowance, (this.hasPaid ? 2 : 1.25) * this.bytes));
  }

  private get hasPaid(): boolean {
    return this.saved > ((this.misses - this.missesBefore) * MISS_COST) / 4;
  }

  private grow(allowance: number): void {
    this.allowance = allowance;
    this.saved = 0;
    this.missesBefore = this.misses;
  }

  private evict(keeps: (place: number) => boolean): void {
    const before = this.table;
    this.table = before.filter(keeps);
    this.evictions += before.count - this.table.count;
    this.caches.bytes += this.table.bytes - before.bytes;
  }

  /** Books a gain or a loss, and all reading since the inspector's work was `read`. */
  private settle(gain: number, read: number): void {
    const { count } = this.table;
    // Past gains finance only so many losses: about enough to double the table.
    const most = FIRST_CREDIT + (MISS_COST + FAR_COST) * count;
    this.credit = Math.min(this.credit, most) + gain - this.costOfReading(read) - this.distance;
    if (this.credit < 0) this.standAside();
  }

  private get distance(): number {
    return this.table.count > NEAR_ENTRIES ? FAR_COST : 0;
  }

  private costOfReading(read: number): number {
    const cost = this.caches.inspector.work - read;
    if (cost <= LARGE_READ || this.freeReads === 0) return cost;
    this.freeReads--;
    return 0;
  }

  private giveUpReading(): undefined {
    this.misses++;
    this.miss = undefined;
    this.restFor(REST_PER_READ * this.readLimit);
    this.readLimit *= 2;
    // Reading so much is paid for now.
    this.freeReads = 2;
  }

  private standAside(): void {
    const lookups = this.hits + this.misses - this.trialStart;
    this.backoff = lookups > (8 * RETRY_CREDIT) / MISS_COST ? 1 : Math.min(2 * this.backoff, MOST_BACKOFF);
    this.restFor((RETRY_CREDIT - this.credit) * WORK_SHARE * this.backoff);
    this.credit = RETRY_CREDIT;
  }

  /** Rests for as many calls as do this much work. */
  private restFor(work: number): void {
    const lookups = this.hits + this.misses - this.trialStart;
    const workPerCall = this.callCost + this.trialWork / Math.max(lookups, 1);
    const added = Math.min(Math.ceil(work / workPerCall), MOST_COUNTED - this.rest);
    this.rest += added;
    this.rested += added;
    this.hasRested = true;
    this.trialStart = this.hits + this.misses;
    this.trialWork = 0;
  }
}
