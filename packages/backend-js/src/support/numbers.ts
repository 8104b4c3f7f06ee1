/** Between unboxed and boxed numbers. Each is small enough that a JavaScript engine always inlines it. */
import { type Char, Float, freeze, isRecord, makeRecord, type Slot, type Value } from "@shapec/ir";
import { type Host, share } from "@shapec/runtime";

/** Whether a whole JavaScript number is a small int. The least one is left out. */
export function fits(whole: number): boolean {
  return whole < 140737488355328 && whole > -140737488355328;
}

export function box(value: Value): Value {
  return typeof value === "number" ? new Float(value) : value;
}

export function unbox(value: Value): Value {
  return value instanceof Float ? value.value : value;
}

export function codePointIn(char: Char | null): number {
  return char?.text.codePointAt(0) ?? -1;
}

/** V8 leaves out a path whose call has never run. */
export function same(value: Value): Value {
  return value;
}

/** Without the `+`, V8 would box the one arm to make it like the other. */
export function toDouble(value: number | Float): number {
  return typeof value === "number" ? +value : value.value;
}

/** These three get only arrays of unboxed `number`s, so V8 keeps them to doubles. */
export function sumOfDoubles(numbers: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) sum += numbers[i];
  return sum;
}

/** NaN gives way to any other element. */
export function minOfDoubles(numbers: readonly number[]): number {
  let least = Infinity;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] < least) least = numbers[i];
  return least < Infinity || numbers.includes(least) ? least : Number.NaN;
}

export function maxOfDoubles(numbers: readonly number[]): number {
  let most = -Infinity;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] > most) most = numbers[i];
  return most > -Infinity || numbers.includes(most) ? most : Number.NaN;
}

/** A typed array sorts fastest, but has an order of its own for NaN and for the two zeros. NaN and then None come last. */
export function sortDoubles(host: Host, items: readonly (number | null)[]): (number | null)[] {
  host.allocate(items.length);
  const rank = (x: number | null): number => (x === null ? 2 : +Number.isNaN(x));
  if (items.some((x) => x === null || Number.isNaN(x) || Object.is(x, -0)))
    return items.toSorted((a, b) => rank(a) - rank(b) || (a as number) - (b as number) || 0);
  const numbers = items as readonly number[];
  const sorted = numbers.slice();
  const typed = new Float64Array(numbers).sort();
  for (let i = 0; i < typed.length; i++) sorted[i] = typed[i];
  return sorted;
}

/** Stands where kinds say that control never comes, so that a fault in them cannot pass in silence. */
export function unreachable(): never {
  throw new Error("the program reached code that shapec took to be dead");
}

/** A copy of elements that need no marks. It reads none itself, so V8 leaves an array of doubles as it is. */
export function copyFlat(host: Host, array: readonly Value[], start?: number, end?: number): Value[] {
  const copy = array.slice(start, end);
  host.allocate(copy.length);
  return copy;
}

/** V8 would make a longer array as a hash table. */
export const MAX_FILLED = 32_000_000;

const CHUNK = 2048;
let zeros: Value[] | undefined;
let halves: Value[] | undefined;

function packed(value: number): Value[] {
  return JSON.parse(`[${`${value},`.repeat(CHUNK - 1)}${value}]`);
}

/** V8 takes `new Array(count)` for one with holes ever after, and tests for them at each read. Copies have none. */
function filledFrom(host: Host, model: readonly Value[], count: number, value: Value): Value[] {
  host.allocate(count);
  if (count <= CHUNK) return model.slice(0, count).fill(value);
  const chunk = model.slice().fill(value);
  return chunk.slice(0, count % CHUNK).concat(...new Array(Math.floor(count / CHUNK)).fill(chunk));
}

export function filledWith(host: Host, count: number, value: Value): Value[] {
  zeros ??= packed(0);
  return filledFrom(host, zeros, count, value);
}

/** V8 keeps this one as doubles from the start, even if the value is whole. */
export function filledWithDouble(host: Host, count: number, value: Value): Value[] {
  halves ??= packed(0.5);
  return filledFrom(host, halves, count, value);
}

/** A smaller array grows quickly enough. */
export function isWorthFilling(count: number): boolean {
  return count >= 10_000 && count <= MAX_FILLED;
}

type Convert = (value: Value) => Value;

/** Where a value has unboxed numbers: as itself, in its elements, or in its fields, named as the analysis names them. */
export interface Packing {
  readonly unboxed?: true;
  readonly items?: Packing;
  /** Makes a record of these fields with the shape that the program's own have in V8. */
  readonly make?: (fields: Value[]) => Value;
  readonly [slot: Slot]: Packing | undefined;
}

/** A copy in which `convert` has been applied wherever the packing has a number, and `keep` to each part that has none. */
function repacked(value: Value, packing: Packing | undefined, convert: Convert, keep: Convert): Value {
  if (!packing) return keep(value);
  if (Array.isArray(value)) {
    const { items } = packing;
    if (!items) return keep(value);
    // `Array.filled` repeats one row, which must not become as many copies.
    let last: Value | undefined;
    let copy: Value = null;
    return value.map((item) => {
      if (item === last && typeof item === "object") return share(copy);
      last = item;
      copy = repacked(item, items, convert, keep);
      return copy;
    });
  }
  if (!isRecord(value)) return packing.unboxed ? convert(keep(value)) : keep(value);
  const { slots, variant } = value.layout;
  // An array of nothing but numbers would make doubles of the ints among them.
  const fields = [null as Value].slice(1);
  for (const slot of slots)
    fields.push(repacked(value[slot], packing[variant ? (`${slot} of ${variant}` as const) : slot], convert, keep));
  return packing.make?.(fields) ?? makeRecord(value.layout, fields);
}

/** With `isKept` the copy may outlive the call, so the parts that it shares with the original are marked. */
export function boxAll(value: Value, packing: Packing | undefined, isKept = false): Value {
  return repacked(value, packing, box, isKept ? share : same);
}

export function unboxAll(value: Value, packing: Packing | undefined): Value {
  return repacked(value, packing, unbox, share);
}

export function frozen(value: Value): Value {
  freeze(value);
  return value;
}
