/**
 * The results of one function that are kept between runs.
 *
 * The key is a digest of the code that the function can reach, the module variables that this reads, and the arguments.
 * A result is written only if its call took longer than the writing will. A call within another of the same function is
 * not, since the outer result makes it needless.
 */
import type { Value } from "@shapec/ir";
import { Collection, Series, share } from "@shapec/runtime/code";
import { type ResultFolder, sha256 } from "@shapec/stdlib/launch";
import type { Compound } from "./anatomy.ts";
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
const MILLISECONDS_PER_ENTRY = 2;
const MILLISECONDS_PER_BYTE = 0.000_01;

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

  /** `code` is the digest of the code. A variable that is not set yet is undefined. */
  constructor(
    private readonly folder: ResultFolder,
    private readonly code: string,
    private readonly variables: () => readonly (Value | undefined)[],
  ) {}

  begin(hash: number, args: readonly Value[]): StoredCall {
    const key = this.folder.mayHold(this.code, hash) ? this.keyOf(args) : undefined;
    const text = key && this.folder.read({ code: this.code, hash, key });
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
    const spare = performance.now() - began - MILLISECONDS_PER_ENTRY;
    if (spare <= (worth < LEAST_WORTH ? LONGEST_PAUSE : 0)) return;
    const inspector = new Inspector();
    inspector.inspect(result);
    if (spare <= inspector.bytes * MILLISECONDS_PER_BYTE) return;
    const text = encodeValue([result, Math.round(worth)]);
    const key = text && this.keyOf(args);
    if (key && this.folder.write({ code: this.code, hash, key }, text)) this.written++;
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
