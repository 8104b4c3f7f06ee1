/** The reference's own values. Only a `Shared` is ever changed, so nothing is marked or copied. */

export const UNIT = Symbol("unit");

/** An int is a bigint, a `number` a number and None null. */
export type Value =
  bigint | number | string | boolean | null | typeof UNIT | List | Rec | Table | Lazy | Shared | Callable;

export type List = readonly Value[];

export type Callable = (args: List) => Value;

/** An object, a struct, or with a `variant` an enum's value or a Result. */
export class Rec {
  constructor(
    readonly type: string,
    readonly variant: string,
    readonly fields: ReadonlyMap<string, Value>,
  ) {}
}

/** A HashMap whose keys are ints or strings. */
export class Table {
  constructor(readonly entries: ReadonlyMap<Value, Value>) {}
}

/** An iterator. */
export class Lazy {
  constructor(readonly items: () => Iterable<Value>) {}
}

/** A Mutex or an Atomic. */
export class Shared {
  constructor(
    readonly type: string,
    public value: Value,
  ) {}
}

/**
 * Ends a run. `failed` is the program's own error. `undecided` is whatever the reference does not model, such as an
 * operator whose meaning depends on static types.
 */
export class Stop {
  constructor(
    readonly kind: "failed" | "undecided" | "slow",
    readonly reason: string,
  ) {}
}

export function fail(reason: string): never {
  throw new Stop("failed", reason);
}

export function undecided(reason: string): never {
  throw new Stop("undecided", reason);
}

const MAX_LENGTH = 1500;

export function bounded<T extends string | List>(value: T): T {
  if (value.length > MAX_LENGTH) throw new Stop("slow", "a large value");
  return value;
}

export function isList(value: Value): value is List {
  return Array.isArray(value);
}

export function isNumeric(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

export function variant(type: string, name: string, payload: List): Rec {
  return new Rec(type, name, new Map(payload.map((part, i) => [`${i}`, part])));
}

export function isVariant(value: Value, name: string): value is Rec {
  return value instanceof Rec && value.variant === name;
}

export function partsOf(record: Rec): List {
  return [...record.fields.values()];
}

/** The name under which `extend` and `impl` declare methods for the value. */
export function typeOf(value: Value): string {
  if (value instanceof Rec) return value.type;
  if (value instanceof Table) return "HashMap";
  return isList(value) ? "Array" : typeof value === "bigint" ? "int" : typeof value;
}

export function isTrue(value: Value): boolean {
  if (isList(value)) return value.length > 0;
  if (value instanceof Table) return value.entries.size > 0;
  if (value instanceof Rec) return value.variant ? value.variant !== "Err" : value.fields.size > 0;
  return value !== UNIT && Boolean(value);
}

export function equal(a: Value, b: Value): boolean {
  if (isNumeric(a) && isNumeric(b)) return a <= b && a >= b;
  if (isList(a) && isList(b)) return a.length === b.length && a.every((item, i) => equal(item, b[i]));
  if (a instanceof Table && b instanceof Table) return equal([...a.entries], [...b.entries]);
  if (typeof a === "function" && typeof b === "function") undecided("comparing functions");
  if (!(a instanceof Rec && b instanceof Rec)) return a === b;
  if (a.type !== b.type || a.variant !== b.variant || a.fields.size !== b.fields.size) return false;
  return [...a.fields].every(([key, field]) => b.fields.has(key) && equal(field, b.fields.get(key) as Value));
}

const DIGITS = new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: 21 });

/** As `print` shows a value that has no `Display`. */
export function show(value: Value): string {
  if (value === null) return "None";
  if (value === UNIT) return "()";
  if (typeof value === "function") return "[Function]";
  if (typeof value === "number" && Number.isFinite(value)) {
    return Number.isInteger(value) && Math.abs(value) < 1e15 ? `${value}.0` : DIGITS.format(value);
  }
  if (typeof value !== "object") return `${value}`;
  if (isList(value)) return `[${showAll(value)}]`;
  if (value instanceof Shared) return `<${value.type}>`;
  if (value instanceof Lazy) return undecided("showing an iterator");
  if (value instanceof Table) return `HashMap{${showPairs(value.entries)}}`;
  if (value.fields.size === 0) return value.variant || "{}";
  return value.variant ? `${value.variant}(${showAll(partsOf(value))})` : `{ ${showPairs(value.fields)} }`;
}

function showAll(items: List): string {
  return bounded(items.map(show).join(", "));
}

function showPairs(pairs: ReadonlyMap<Value, Value>): string {
  return showAll([...pairs].map(([key, value]) => `${show(key)}: ${show(value)}`));
}
