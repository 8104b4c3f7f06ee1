/** All the caches of one run, which share a budget in bytes. */
import type { FunctionCache } from "./cache.ts";
import { Inspector } from "./inspector.ts";

export const DEFAULT_CACHE_MEBIBYTES = 256;
export const DEFAULT_FOLDER_MEBIBYTES = 1024;

/** Sums of work start from a fraction: V8 throws its compiled code away when a field of small ints first gets another. */
export const NO_WORK = 0.5;

/** What a user can choose. Sizes are in MiB. */
export interface CacheSettings {
  readonly size?: number;
  /** Where costly results are kept between runs. `version` tells builds of the compiler apart. */
  readonly folder?: { readonly path: string; readonly size?: number; readonly version: string };
}

export interface CacheStats {
  /** The function's. */
  readonly name: string;
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  /** What it holds at the end, keys and results included. */
  readonly bytes: number;
  /** How many calls it did not look up, because lookups had not paid. */
  readonly stoodAside: number;
  /** With a folder: how many of the misses were read from there, and how many were written. */
  readonly loaded?: number;
  readonly stored?: number;
}

/** What the caches of a run have to say at its end. */
export interface CacheReport {
  readonly stats: readonly CacheStats[];
  readonly warnings: readonly string[];
}

export class Caches {
  readonly inspector = new Inspector();
  bytes = 0;
  /** The work that the engine does not count: the calls of memoized functions, and all that hits have saved. */
  uncounted = NO_WORK;
  private budget = 0;
  private readonly all = new Set<FunctionCache>();

  constructor() {
    this.setSize(DEFAULT_CACHE_MEBIBYTES);
  }

  setSize(mebibytes: number): void {
    this.budget = mebibytes * 1_048_576;
  }

  /** Leaves the rest of the budget to other threads. */
  keepShare(fraction: number): void {
    this.budget *= fraction;
    this.keepToBudget();
  }

  add(cache: FunctionCache): void {
    this.all.add(cache);
  }

  remove(cache: FunctionCache): void {
    if (this.all.delete(cache)) this.bytes -= cache.bytes;
  }

  keepToBudget(): void {
    while (this.bytes > this.budget) [...this.all].reduce((a, b) => (b.bytes > a.bytes ? b : a)).shrink();
  }

  /** After a failure that the program outlives. */
  abandonCalls(): void {
    for (const cache of this.all) cache.stored?.abandonCalls();
  }

  /** When a run ends, writes the results that still wait for the disk. */
  save(): void {
    for (const cache of this.all) cache.stored?.save();
  }

  /** Saves first, so that the counts are final. */
  stats(): CacheStats[] {
    this.save();
    return Array.from(this.all, (cache) => cache.stats());
  }
}

/** The lines that `--cache-stats` prints. */
export function describeCaches(stats: readonly CacheStats[]): string {
  const lines = stats.map(({ name, hits, misses, evictions, bytes, stoodAside, loaded, stored }) => {
    const counts = `${hits} hits, ${misses} misses, ${evictions} evictions, ${bytes} bytes`;
    const aside = stoodAside > 0 ? `stood aside for ${stoodAside} calls` : "never stood aside";
    return `cache of \`${name}\`: ${counts}, ${aside}${loaded === undefined ? "" : `; on disk: ${loaded} read, ${stored} written`}\n`;
  });
  return lines.join("") || "no function is cached at run time\n";
}
