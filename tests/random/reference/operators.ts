/** Operators on built-in values, written from the language's rules and not from the runtime. */
import { bounded, fail, isList, isNumeric, type List, Rec, Table, undecided, type Value } from "./values.ts";

const INT_LIMIT = 2n ** 47n;

/** Int `+ - * **` give a `number` beyond 48 bits. */
function widened(whole: bigint): Value {
  return whole >= -INT_LIMIT && whole < INT_LIMIT ? whole : Number(whole);
}

function divisor<T extends bigint | number>(value: T): T {
  return Number(value) === 0 ? fail("division by zero") : value;
}

const ON_INTS: Record<string, (a: bigint, b: bigint) => Value> = {
  "+": (a, b) => widened(a + b),
  "-": (a, b) => widened(a - b),
  "*": (a, b) => widened(a * b),
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "**": (a, b) => (b >= 0n && b <= 2n ? widened(a ** b) : undecided("a large power")),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => BigInt.asIntN(64, a << (b & 63n)),
  ">>": (a, b) => a >> (b & 63n),
};

const ON_NUMBERS: Record<string, (a: number, b: number) => Value> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "**": (a, b) => a ** b,
};

const ORDERS: Record<string, (<T>(a: T, b: T) => boolean) | undefined> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Where static types choose between two meanings, as for ordering NaN, the reference leaves the case undecided. */
export function operate(op: string, a: Value, b: Value): Value {
  const order = ORDERS[op];
  if (typeof a === "bigint" && typeof b === "bigint") return (order ?? ON_INTS[op])(a, b);
  if (isNumeric(a) && isNumeric(b)) {
    const [x, y] = [Number(a), Number(b)];
    if (!order) return (ON_NUMBERS[op] ?? fail("bits of a number"))(x, y);
    return Number.isNaN(x) || Number.isNaN(y) || order(x, y) !== order(a, b) ? undecided("an order") : order(x, y);
  }
  if (order && typeof a === "string" && typeof b === "string") return order(a, b);
  if (op === "+" && typeof a === "string" && (typeof b === "string" || typeof b === "bigint")) return bounded(a + b);
  if (op === "+" && isList(a) && isList(b) && !SERIES.has(a) && !SERIES.has(b)) return bounded([...a, ...b]);
  if ("+-*/".includes(op) && (isList(a) || isList(b))) return elementwise(op, a, b);
  return a === null || b === null ? fail("an operator on None") : undecided(`\`${op}\` on these operands`);
}

/** A series differs from an array only in what `+` does with it. */
const SERIES = new WeakSet<List>();

function elementwise(op: string, a: Value, b: Value): List {
  const [{ length }, other] = [a, b].filter(isList);
  if (other && other.length !== length) fail("series of unequal lengths");
  const at = (operand: Value, i: number): Value => (isList(operand) ? operand[i] : operand);
  const series = Array.from({ length }, (_, i) => {
    const [x, y] = [at(a, i), at(b, i)];
    if (!isNumeric(x) || !isNumeric(y)) return undecided("a series of what is no number");
    return op === "/" ? Number(x) / Number(y) : operate(op, x, y);
  });
  if (new Set(series.map((item) => typeof item)).size !== 1) undecided("a series that is empty or mixed");
  SERIES.add(series);
  return series;
}

export function negate(value: Value): Value {
  if (value === -(2n ** 63n)) undecided("negating the least int");
  return isNumeric(value) ? -value : value === null ? fail("negating None") : undecided("negating this");
}

/** A field's name is a string key. */
export function partAt(whole: Value, key: Value): Value {
  if (whole === null) fail("a part of None");
  if (whole instanceof Rec && typeof key === "string" && key !== "length") return whole.fields.get(key) ?? null;
  if (key === "length" && (isList(whole) || typeof whole === "string")) return BigInt([...whole].length);
  if (isList(whole) && isNumeric(key)) return whole.at(Number(key)) ?? null;
  return undecided("reading this part");
}

export function withPart(whole: Value, key: Value, part: Value): Value {
  if (whole instanceof Rec && typeof key === "string" && whole.fields.has(key)) {
    return new Rec(whole.type, whole.variant, new Map(whole.fields).set(key, part));
  }
  const isInside = isList(whole) && typeof key === "bigint" && key >= -whole.length && key < whole.length;
  return isInside ? whole.with(Number(key), part) : undecided("storing this part");
}

export function float(value: Value): number {
  return isNumeric(value) ? Number(value) : value === null ? fail("None as a number") : undecided("not a number");
}

export function truncate(value: Value): bigint {
  if (typeof value === "bigint") return value;
  return Math.abs(float(value)) < 2 ** 62 ? BigInt(Math.trunc(float(value))) : undecided("a number beyond the ints");
}

export function withEntry(table: Table, key: Value, value: Value): Table {
  return new Table(new Map(table.entries).set(asKey(key), value));
}

export function asKey(key: Value): Value {
  return typeof key === "bigint" || typeof key === "string" ? key : undecided("this key");
}
