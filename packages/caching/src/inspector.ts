/**
 * Hashes, measures and compares values, reading each large one only once.
 *
 * A part that took long to read gets a fingerprint, by its identity, and is marked `shared` so that it never changes. Later
 * walks stop there, also when they come from a fresh object around it. Parts that prove equal share one fingerprint.
 * No walk recurses, since values may be of any depth.
 */
import { Float, isRecord, type Value } from "@shapec/ir";
import { share } from "@shapec/runtime/code";
import { type Compound, labelOf, partsOfKey, shallowBytes } from "./anatomy.ts";
import { finishHash, hashOfLabel, hashOfNumber, hashOfText, mixHash, NO_HASH } from "./hashing.ts";

interface Fingerprint {
  readonly hash: number;
}

interface TextFingerprint extends Fingerprint {
  readonly text: string;
}

/** The large parts whose bytes have been counted. A text is there by its fingerprint. */
export type Counted = WeakSet<Compound | TextFingerprint>;

/** A part that is being read. */
interface Visit {
  readonly value: Compound;
  readonly parts: ArrayLike<Value>;
  next: number;
  hash: number;
  isKey: boolean;
  /** The work that reading it again would take. */
  work: number;
}

/** In steps, as caches count them. An element that is read may also have to be copied later, because of the mark. */
const WORK_PER_ELEMENT = 4;
const WORK_PER_OBJECT = 60;
const WORK_WORTH_A_FINGERPRINT = 1000;

/** A longer text is worth a fingerprint. V8 hashes one that is longer still by its length alone. */
const SHORT_TEXT = 32;
export const LONGEST_HASHED_TEXT = 16_383;
const LONG_TEXTS_OF_A_LENGTH = 8;

/** Strings have no identity to be held weakly by, so only so many characters of them are remembered. */
const MOST_CHARACTERS = 2_000_000;
const FEWEST_TEXTS = 8;

const FLOAT_BYTES = 48;

export class Inspector {
  /** These two only grow. The caller takes differences. */
  work = 0;
  bytes = 0;
  private readonly fingerprints = new WeakMap<Compound, Fingerprint>();
  private readonly texts = new Map<string, TextFingerprint>();
  private readonly longTexts = new Map<number, TextFingerprint[]>();
  private characters = 0;
  private textCount = 0;

  /**
   * Returns the hash, or `NO_HASH`. With `counted`, adds to `bytes` all but the large parts that are in there.
   * Gives up, also with `NO_HASH`, before `work` passes the `limit`.
   */
  inspect(value: Value, counted?: Counted, limit = Infinity): number {
    const known = this.glance(value, counted);
    if (known !== undefined) return known;
    const path: Visit[] = [];
    let visit = this.enter(value as Compound);
    for (;;) {
      if (this.work > limit) return NO_HASH;
      const inner = this.readOn(visit, counted);
      if (inner) {
        path.push(visit);
        visit = this.enter(inner);
        continue;
      }
      const hash = this.leave(visit, counted);
      const outer = path.pop();
      if (!outer) return hash;
      outer.hash = mixHash(outer.hash, hash);
      outer.isKey &&= hash !== NO_HASH;
      outer.work += visit.work;
      visit = outer;
    }
  }

  /** The value itself, or for a long text the equal one whose bytes are counted. */
  oneCopyOf(value: Value): Value {
    return typeof value === "string" && value.length > SHORT_TEXT ? this.fingerprintOfText(value).text : value;
  }

  /** Whether no program can tell two keys apart. Both have been inspected. */
  same(first: Value, second: Value): boolean {
    if (typeof first !== "object" || typeof second !== "object" || first === second) return Object.is(first, second);
    if (first instanceof Float) return second instanceof Float && Object.is(first.value, second.value);
    const pending: Value[] = [first, second];
    let assumed: Map<Compound, Compound> | undefined;
    while (pending.length > 0) {
      const b = pending.pop() as Compound | null;
      const a = pending.pop() as Compound | null;
      if (a === null || b === null || labelOf(a) !== labelOf(b)) return false;
      const fingerprint = this.fingerprints.get(a);
      if (fingerprint) {
        if (fingerprint === this.fingerprints.get(b) || assumed?.get(a) === b) continue;
        assumed ??= new Map();
        assumed.set(a, b);
      }
      if (!this.sameScalars(partsOfKey(a) ?? [], partsOfKey(b) ?? [], pending)) return false;
    }
    for (const [a, b] of assumed ?? []) {
      const fingerprint = this.fingerprints.get(b) ?? (this.fingerprints.get(a) as Fingerprint);
      this.fingerprints.set(a, fingerprint).set(share(b), fingerprint);
    }
    return true;
  }

  /** Compares the scalars among the parts, and leaves the other pairs in `pending`. */
  private sameScalars(these: ArrayLike<Value>, those: ArrayLike<Value>, pending: Value[]): boolean {
    if (these.length !== those.length) return false;
    this.work += WORK_PER_OBJECT + these.length;
    for (let i = 0; i < these.length; i++) {
      const a = these[i];
      const b = those[i];
      if (Object.is(a, b)) continue;
      if (typeof a !== "object" || typeof b !== "object") return false;
      if (!(a instanceof Float)) pending.push(a, b);
      else if (!(b instanceof Float && Object.is(a.value, b.value))) return false;
    }
    return true;
  }

  /** The hash of a scalar, or of a part that need not be read. */
  private glance(value: Value, counted: Counted | undefined): number | undefined {
    if (typeof value === "number") return finishHash(hashOfNumber(value));
    if (typeof value === "string") return this.inspectText(value, counted);
    if (typeof value === "bigint") return finishHash(hashOfNumber(Number(value)));
    if (typeof value === "boolean" || value === null) return value === null ? 2 : Number(value);
    if (value instanceof Float) {
      this.bytes += FLOAT_BYTES;
      return finishHash(hashOfNumber(value.value));
    }
    if (isRecord(value)) {
      // The commonest parts of a large value: variants without fields, and records that were never marked.
      if (value.layout.slots.length === 0) return hashOfLabel(value.layout);
      if (!value.shared) return undefined;
    }
    const fingerprint = this.fingerprints.get(value);
    return fingerprint && (!counted || counted.has(value)) ? fingerprint.hash : undefined;
  }

  private enter(value: Compound): Visit {
    const parts = partsOfKey(value);
    const work = WORK_PER_OBJECT + WORK_PER_ELEMENT * (parts?.length ?? 0);
    this.work += work;
    this.bytes += shallowBytes(value, parts?.length ?? 0);
    return { value, parts: parts ?? [], next: 0, hash: hashOfLabel(labelOf(value)), isKey: parts !== undefined, work };
  }

  /** Reads parts until one needs a visit of its own, and returns that. */
  private readOn(visit: Visit, counted: Counted | undefined): Compound | undefined {
    const { parts } = visit;
    let { hash, next } = visit;
    let inner: Compound | undefined;
    while (next < parts.length && !inner) {
      const part = parts[next++];
      const known = typeof part === "number" ? hashOfNumber(part) : this.glance(part, counted);
      if (known === undefined) inner = part as Compound;
      else hash = mixHash(hash, known);
      if (known === NO_HASH && typeof part !== "number") visit.isKey = false;
      if (counted && typeof part === "string" && part.length > SHORT_TEXT) this.unify(visit.value, next - 1, part);
    }
    visit.hash = hash;
    visit.next = next;
    return inner;
  }

  private leave(visit: Visit, counted: Counted | undefined): number {
    const hash = visit.isKey ? finishHash(visit.hash ^ visit.parts.length) : NO_HASH;
    let fingerprint = counted && this.fingerprints.get(visit.value);
    if (!fingerprint && visit.work >= WORK_WORTH_A_FINGERPRINT) {
      fingerprint = { hash };
      this.fingerprints.set(share(visit.value), fingerprint);
    }
    if (fingerprint) {
      counted?.add(visit.value);
      visit.work = 0;
    }
    return hash;
  }

  private inspectText(text: string, counted: Counted | undefined): number {
    if (text.length <= SHORT_TEXT) {
      this.work += text.length;
      this.bytes += 32 + text.length;
      return hashOfText(text);
    }
    const fingerprint = this.fingerprintOfText(text);
    if (counted && !counted.has(fingerprint)) {
      counted.add(fingerprint);
      this.bytes += 100 + 2 * text.length;
    }
    return fingerprint.hash;
  }

  /** Equal texts count once, so a holder is given the one copy that was counted. No program can tell. */
  private unify(holder: Compound, index: number, text: string): void {
    if (Array.isArray(holder)) holder[index] = this.oneCopyOf(text);
    else if (isRecord(holder)) holder[holder.layout.slots[index]] = this.oneCopyOf(text);
    else this.bytes += text.length;
  }

  private fingerprintOfText(text: string): TextFingerprint {
    const isLong = text.length > LONGEST_HASHED_TEXT;
    const known = isLong ? this.longTexts.get(text.length)?.find((each) => each.text === text) : this.texts.get(text);
    if (known) return known;
    this.work += 4 * WORK_PER_OBJECT + 2 * text.length;
    if (this.characters > MOST_CHARACTERS && this.textCount > FEWEST_TEXTS) {
      this.texts.clear();
      this.longTexts.clear();
      this.characters = this.textCount = 0;
    }
    this.characters += text.length;
    this.textCount++;
    const fingerprint = { hash: hashOfText(text), text };
    if (isLong) {
      const others = this.longTexts.get(text.length)?.slice(0, LONG_TEXTS_OF_A_LENGTH - 1) ?? [];
      this.longTexts.set(text.length, [fingerprint, ...others]);
    } else this.texts.set(text, fingerprint);
    return fingerprint;
  }
}
