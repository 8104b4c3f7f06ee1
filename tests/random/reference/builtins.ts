/** The built-in functions and methods that generated programs use. */
import { asKey, float, negate, truncate, withEntry } from "./operators.ts";
import {
  bounded,
  equal,
  isList,
  isNumeric,
  isTrue,
  isVariant,
  Lazy,
  type List,
  partsOf,
  Shared,
  show,
  Table,
  undecided,
  type Value,
  variant,
} from "./values.ts";

type Methods<T> = Record<string, (receiver: T, ...args: Value[]) => Value>;

export function invoke(callee: Value, ...args: Value[]): Value {
  return typeof callee === "function" ? callee(args) : undecided("calling what is no function");
}

export function listOf(value: Value): List {
  return isList(value) ? value : undecided("not an array");
}

function count(value: Value): number {
  return Math.max(0, Number(truncate(value)));
}

function holds(test: Value): (item: Value) => boolean {
  return (item) => {
    const verdict = invoke(test, item);
    return typeof verdict === "boolean" ? verdict : undecided("a verdict that is no bool");
  };
}

function int(value: Value): bigint {
  return typeof value === "bigint" ? value : undecided("not an int");
}

function abs(x: Value): Value {
  return typeof x === "bigint" ? (x < 0n ? negate(x) : x) : Math.abs(float(x));
}

function ofTwo(pick: (x: number, y: number) => number): (a: Value, b: Value) => Value {
  return (a, b) => {
    const [x, y] = [float(a), float(b)];
    return x < y || x > y || (x === y && Object.is(x, y)) ? pick(x, y) : undecided("NaN, or zeros of both signs");
  };
}

export const FUNCTIONS: Methods<Value> = {
  Some: (value) => value,
  Ok: (value) => variant("Result", "Ok", [value]),
  Err: (value) => variant("Result", "Err", [value]),
  HashMap: () => new Table(new Map()),
  parallel_map: (xs, f) => listOf(xs).map((x, i) => invoke(f, x, BigInt(i))),
  parallel_filter: (xs, f) => listOf(xs).filter((x, i) => isTrue(invoke(f, x, BigInt(i)))),
  range: (end) => Array.from({ length: count(end) }, (_, i) => BigInt(i)),
  Mutex: (value) => new Shared("Mutex", value),
  Atomic: (value) => new Shared("Atomic", int(value)),
  abs,
  sqrt: (x) => Math.sqrt(float(x)),
  floor: (x) => Math.floor(float(x)),
  min: ofTwo(Math.min),
  max: ofTwo(Math.max),
};

const OF_ARRAYS: Methods<List> = {
  len: (xs) => BigInt(xs.length),
  isEmpty: (xs) => xs.length === 0,
  first: (xs) => xs[0] ?? null,
  last: (xs) => xs.at(-1) ?? null,
  push: (xs, x) => bounded([...xs, x]),
  pop: (xs) => xs.slice(0, -1),
  clone: (xs) => xs,
  reverse: (xs) => xs.toReversed(),
  concat: (xs, ys) => bounded(xs.concat(ys)),
  slice: (xs, from, to) => xs.slice(count(from), count(to)),
  flatten: (xs) => bounded(xs.flat()),
  indexOf: (xs, wanted) => xs.findIndex((x) => equal(x, wanted)),
  includes: (xs, wanted) => xs.some((x) => equal(x, wanted)),
  join: (xs, glue) => bounded(xs.map((x) => (typeof x === "bigint" ? x : undecided("joining this"))).join(show(glue))),
  map: (xs, f) => xs.map((x, i) => invoke(f, x, BigInt(i))),
  flatMap: (xs, f) => bounded(xs.flatMap((x) => invoke(f, x))),
  filter: (xs, f) => xs.filter((x, i) => isTrue(invoke(f, x, BigInt(i)))),
  reduce: (xs, f, start) => xs.reduce((sofar, x) => invoke(f, sofar, x), start),
  find: (xs, f) => xs.find(holds(f)) ?? null,
  some: (xs, f) => xs.some(holds(f)),
  every: (xs, f) => xs.every(holds(f)),
  zip: (xs, ys) => xs.slice(0, listOf(ys).length).map((x, i) => [x, listOf(ys)[i]]),
  sum: (xs) =>
    xs.every((x) => int(x) ** 2n < 2n ** 64n) ? xs.map(int).reduce((a, b) => a + b, 0n) : undecided("a large sum"),
  sort: (xs) => xs.map(int).sort((a, b) => Number(a - b)),
  groupBy(xs, f) {
    const labels = xs.map((x) => invoke(f, x));
    const distinct = labels.filter((label, i) => labels.findIndex((other) => equal(label, other)) === i);
    return distinct.map((label) => [label, xs.filter((_, i) => equal(labels[i], label))]);
  },
  iter: (xs) => new Lazy(() => xs),
  forEach(xs, f) {
    for (const x of xs) invoke(f, x);
    return null;
  },
};

const OF_ITERATORS: Methods<Lazy> = {
  collect: ({ items }) => [...items()],
  map: ({ items }, f) =>
    new Lazy(function* () {
      for (const x of items()) yield invoke(f, x);
    }),
  take: ({ items }, most) =>
    new Lazy(function* () {
      let left = count(most) || undecided("taking nothing");
      for (const x of items()) {
        yield x;
        if (--left === 0) return;
      }
    }),
};

const OF_TABLES: Methods<Table> = {
  len: ({ entries }) => BigInt(entries.size),
  has: ({ entries }, key) => entries.has(asKey(key)),
  get: ({ entries }, key) => entries.get(asKey(key)) ?? null,
  getOrDefault: ({ entries }, key, otherwise) => (entries.has(asKey(key)) ? (entries.get(key) as Value) : otherwise),
  values: ({ entries }) => [...entries.values()],
  entries: ({ entries }) => [...entries],
  set: withEntry,
  delete: ({ entries }, key) => new Table(new Map([...entries].filter(([other]) => other !== asKey(key)))),
  merge: ({ entries }, other) =>
    other instanceof Table ? new Table(new Map([...entries, ...other.entries])) : undecided("not a HashMap"),
  map: ({ entries }, f) => new Table(new Map([...entries].map(([key, value]) => [key, invoke(f, key, value)]))),
  filter: ({ entries }, f) => new Table(new Map([...entries].filter((entry) => isTrue(invoke(f, ...entry))))),
};

const OF_STRINGS: Methods<string> = {
  len: (text) => BigInt(Buffer.byteLength(text)),
  toUpperCase: (text) => text.toUpperCase(),
  substring: (text, from, to) => [...text].slice(count(from), count(to)).join(""),
};

function store(shared: Shared, value: Value, result: Value = null): Value {
  shared.value = value;
  return result;
}

const OF_SHARED: Record<string, Methods<Shared>> = {
  Mutex: { lock: ({ value }) => value, set: (mutex, value) => store(mutex, value) },
  Atomic: {
    load: ({ value }) => value,
    store: (atomic, value) => store(atomic, int(value)),
    fetch_add: (atomic, amount) => store(atomic, int(atomic.value) + int(amount), atomic.value),
  },
};

const OF_NUMERICS: Methods<Value> = { abs, toInt: truncate };

/** Any value is an Option. */
const OF_OTHERS: Methods<Value> = {
  map(value, f) {
    if (value === null || isVariant(value, "Err")) return value;
    return isVariant(value, "Ok") ? FUNCTIONS.Ok(invoke(f, partsOf(value)[0])) : invoke(f, value);
  },
};

export function callBuiltin<T>(methods: Methods<T>, name: string, receiver: T, args: List): Value | undefined {
  return Object.hasOwn(methods, name) ? methods[name](receiver, ...args) : undefined;
}

export function callBuiltinMethod(receiver: Value, name: string, args: List): Value {
  let result: Value | undefined;
  if (isList(receiver)) result = callBuiltin(OF_ARRAYS, name, receiver, args);
  else if (receiver instanceof Lazy) result = callBuiltin(OF_ITERATORS, name, receiver, args);
  else if (receiver instanceof Table) result = callBuiltin(OF_TABLES, name, receiver, args);
  else if (receiver instanceof Shared) result = callBuiltin(OF_SHARED[receiver.type], name, receiver, args);
  else if (typeof receiver === "string") result = callBuiltin(OF_STRINGS, name, receiver, args);
  else if (isNumeric(receiver)) result = callBuiltin(OF_NUMERICS, name, receiver, args);
  if (result === undefined) result = callBuiltin(OF_OTHERS, name, receiver, args);
  return result === undefined ? undecided(`the method \`${name}\``) : result;
}
