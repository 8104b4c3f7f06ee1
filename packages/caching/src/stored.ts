/**
 * The results of one function that are kept between runs.
 *
 * The key is a digest of the code that the function can reach, the module variables that this reads, and the arguments.
 * A result is written only if its call took longer than the writing will: a costly one at once, and cheap ones in
 * batches, when their time has added up. A call within another of the same function is
 * not, since the outer result makes it needless.
 */

import type { Value } from "@shapec/ir";
import { Collection, Series, share } from "@shapec/runtime/code";
import { type ResultFolder, sha256 } from "@shapec/stdlib/launch";
import type { Compound } from "./anatomy.ts";
import { Batches, type BatchLine } from "./batches.ts";
import { decodeValue, encodeValue } from "./encoding.ts";
import { Inspector } from "./inspector.ts";

/** A call that the cache in memory did not know. */
export interface StoredCall {
  readonly hash: number;
  readonly args: readonly Value[];
  readonly found: { readonly result: Value; readonly worth: number } | undefined;
  /** How many calls of the function were running when it began, and the time then. */
  readonly depth: number;
  readonly began: number;
}

/** Generous times for writing an entry. */
const MILLISECONDS_PER_FILE = 5;
const MILLISECONDS_PER_LINE = 0.01;
const MILLISECONDS_PER_BYTE = 0.000_01;

/** So many results may get a file each, before the run counts as a sweep. */
const FIRST_FILES = 16;

/** A batch is written once its calls have taken this long. Less than the second in a whole run is not worth reading back. */
const MILLISECONDS_PER_BATCH = 100;
const LEAST_MILLISECONDS = 30;

/** Spelling out a batch may take this share of its calls' time, and a little more at first, while its code is cold. */
const SHARE_FOR_SPELLING = 0.5;
const FIRST_MILLISECONDS = 50;

interface Unwritten {
  readonly hash: number;
  readonly args: readonly Value[];
  readonly result: Value;
  readonly worth: number;
}

/** A call of fewer steps that took long was only interrupted, as by a collection, unless it took longer than any pause. */
const LEAST_WORTH = 1000;
const LONGEST_PAUSE = 200;

/** An argument with this many parts is digested once, and then known by identity. */
const MANY_PARTS = 256;

const partDigests = /* @__PURE__ */ new WeakMap<Compound, string | undefined>();

export class StoredResults {
  loaded = 0;
  written = 0;
  private depth = 0;
  private readonly batches: Batches;
  private unwritten: Unwritten[] = [];
  /** What those calls took, and all that have been fit for a batch. */
  private unwrittenMilliseconds = 0;
  private allMilliseconds = 0;
  private spareMilliseconds = FIRST_MILLISECONDS;

  /** `code` is the digest of the code. A variable that is not set yet is undefined. */
  constructor(
    private readonly folder: ResultFolder,
    private readonly code: string,
    private readonly variables: () => readonly (Value | undefined)[],
  ) {
    this.batches = new Batches(folder, code);
  }

  begin(hash: number, args: readonly Value[]): StoredCall {
    const [isAlone, isInBatch] = [this.folder.mayHold(this.code, hash), this.batches.mayHold(hash)];
    const key = isAlone || isInBatch ? this.keyOf(args) : undefined;
    const text =
      key && (this.batches.read(hash, key) ?? (isAlone ? this.folder.read({ code: this.code, hash, key }) : undefined));
    let found: StoredCall["found"];
    if (text) {
      const [result, worth] = decodeValue(text) as [Value, number];
      found = { result, worth };
      this.loaded++;
    }
    const depth = found ? this.depth : this.depth++;
    return { hash, args, found, depth, began: depth === 0 ? performance.now() : 0 };
  }

  finish({ hash, args, depth, began }: StoredCall, result: Value, worth: number): void {
    this.depth = depth;
    if (depth > 0) return;
    const took = performance.now() - began;
    this.batches.noteCall(took);
    if (took <= (worth < LEAST_WORTH ? LONGEST_PAUSE : MILLISECONDS_PER_LINE)) return;
    if (took <= (this.written < FIRST_FILES ? MILLISECONDS_PER_FILE : MILLISECONDS_PER_BATCH)) {
      this.unwritten.push({ hash, args, result: share(result), worth });
      this.unwrittenMilliseconds += took;
      if (this.unwrittenMilliseconds > MILLISECONDS_PER_BATCH) this.save();
      return;
    }
    const inspector = new Inspector();
    inspector.inspect(result);
    if (took <= inspector.bytes * MILLISECONDS_PER_BYTE) return;
    const text = encodeValue([result, Math.round(worth)]);
    const key = text && this.keyOf(args);
    if (key && this.folder.write({ code: this.code, hash, key }, text)) this.written++;
  }

  /** Writes the results that wait for a batch, as far as that pays. Reading one back takes about as long as spelling it. */
  save(): void {
    if (this.allMilliseconds + this.unwrittenMilliseconds < LEAST_MILLISECONDS) return;
    const [calls, allowed] = [this.unwritten, SHARE_FOR_SPELLING * this.unwrittenMilliseconds];
    const each = this.unwrittenMilliseconds / calls.length;
    this.allMilliseconds += this.unwrittenMilliseconds;
    [this.unwritten, this.unwrittenMilliseconds] = [[], 0];
    const lines: BatchLine[] = [];
    const times: number[] = [];
    this.spareMilliseconds += allowed;
    for (const { hash, args, result, worth } of calls) {
      if (this.spareMilliseconds < 0) break;
      const began = performance.now();
      const text = encodeValue([result, Math.round(worth)]);
      const key = text && this.keyOf(args);
      if (key) lines.push({ hash, key, text });
      times.push(performance.now() - began);
      this.spareMilliseconds -= times[times.length - 1];
    }
    // The median is not misled by a pause.
    const pays = Float64Array.from(times).sort()[times.length >> 1] < SHARE_FOR_SPELLING * each;
    if (pays && lines.length > 0 && this.batches.write(lines)) this.written += lines.length;
    // After a vain try, the next batches are dropped unspelled.
    else if (times.length > 0) this.spareMilliseconds = Math.min(this.spareMilliseconds, 0) - 8 * allowed;
  }

  /** After a failure, which ends calls without `finish`. */
  abandonCalls(): void {
    this.depth = 0;
  }

  /** Undefined if an argument or a variable holds a function, whose code the digest does not cover. */
  private keyOf(args: readonly Value[]): string | undefined {
    const variables = this.variables().map((value) => (value === undefined ? [] : [value]));
    const text = encodeValue([[...args], variables], abbreviate);
    return text && sha256(`${this.code} ${this.folder.platform} ${text}`);
  }
}

function abbreviate(part: Compound): string | undefined {
  const size = Array.isArray(part) ? part.length : part instanceof Series ? part.values.length : 0;
  if ((part instanceof Collection ? part.size : size) < MANY_PARTS) return undefined;
  if (!partDigests.has(part)) {
    const text = encodeValue(share(part), (inner) => (inner === part ? undefined : abbreviate(inner)));
    partDigests.set(part, text && sha256(text));
  }
  return partDigests.get(part);
}
