/**
 * The results that a memoized function remembers. Keys are exact: two calls share one only if no program can tell
 * their arguments apart. There are two generations, and the older is dropped when the younger fills, so a recursion
 * never loses the results that it has just computed.
 */
import { Float, type Value } from "@shapec/ir";
import { share } from "../core/sharing.ts";
import { type Key, SPELLED, spell } from "./keys.ts";

/** Calls with a larger argument are not remembered. */
const MAX_SPELLING = 1 << 20;
/** The characters of keys that a generation may hold, for each result that it may. */
const TEXT_PER_RESULT = 256;
/** What an entry of a map costs, counted in characters. */
const TEXT_PER_NUMBER = 32;
const PAIR_LIMIT = 1 << 15;

export class MemoCache {
  private young = new Map<Key, Value>();
  private old = new Map<Key, Value>();
  /** Numbers that stand for strings and spellings in keys. None is used twice, so forgetting one only costs a miss. */
  private readonly numbers = new Map<string, number>();
  /** A marked collection never changes, so it is spelled once. -1 if it has no spelling. */
  private readonly numbered = new WeakMap<object, number>();
  private nextNumber = 0;
  private spelled = 0;

  constructor(private readonly size: number) {}

  /** The `get` methods mark the arguments, so that they are unchanged when the result is stored. */
  get1(a: Value): Value | undefined {
    return this.find(typeof a === "number" ? a : this.keyOfAll([a]));
  }

  get2(a: Value, b: Value): Value | undefined {
    return this.find(this.keyOfPair(a, b));
  }

  get(args: readonly Value[]): Value | undefined {
    return this.find(this.keyOfAll(args));
  }

  /** The `set` methods mark the result and return it. */
  set1(a: Value, result: Value): Value {
    return this.store(typeof a === "number" ? a : this.keyOfAll([a]), result);
  }

  set2(a: Value, b: Value, result: Value): Value {
    return this.store(this.keyOfPair(a, b), result);
  }

  set(args: readonly Value[], result: Value): Value {
    return this.store(this.keyOfAll(args), result);
  }

  private find(key: Key | undefined): Value | undefined {
    if (key === undefined) return undefined;
    const result = this.young.get(key);
    return result !== undefined || this.old.size === 0 ? result : this.old.get(key);
  }

  private store(key: Key | undefined, result: Value): Value {
    if (key === undefined) return result;
    if (2 * this.young.size >= this.size) {
      this.old = this.young;
      this.young = new Map();
    }
    this.young.set(key, share(result));
    return result;
  }

  private keyOfPair(a: Value, b: Value): Key | undefined {
    const small = typeof a === "number" && typeof b === "number" && b >= 0 && b < PAIR_LIMIT && (a | 0) === a;
    return small ? a * PAIR_LIMIT + b : this.keyOfAll([a, b]);
  }

  private keyOfAll(args: readonly Value[]): Key | undefined {
    let key = SPELLED;
    let known = true;
    for (const arg of args) {
      const part = typeof arg === "number" ? `${arg},` : this.partOfKey(share(arg));
      if (part === undefined) known = false;
      key += part;
    }
    return known ? key : undefined;
  }

  private partOfKey(arg: Value): string | undefined {
    if (typeof arg === "string") return arg.length > MAX_SPELLING ? undefined : `#${this.numberOf(arg)},`;
    if (typeof arg !== "object" || arg === null || arg instanceof Float) return spell(arg, true, withinSpellingLimit);
    let number = this.numbered.get(arg);
    if (number === undefined) {
      const text = spell(arg, true, withinSpellingLimit);
      number = text === undefined ? -1 : this.numberOf(SPELLED + text);
      this.numbered.set(arg, number);
    }
    return number < 0 ? undefined : `#${number},`;
  }

  private numberOf(text: string): number {
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    this.spelled += text.length + TEXT_PER_NUMBER;
    if (this.spelled > 4 * MAX_SPELLING + this.size * TEXT_PER_RESULT) {
      this.numbers.clear();
      this.spelled = text.length;
    }
    this.numbers.set(text, this.nextNumber);
    return this.nextNumber++;
  }
}

function withinSpellingLimit(count: number, present: number): boolean {
  return present + count <= MAX_SPELLING;
}
