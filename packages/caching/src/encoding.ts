/**
 * Values as JSON text for the disk, exactly and at any depth. It is a list in postfix order: a scalar stands for itself,
 * and a compound value is a label with the number of the parts before it. One that occurs again is referred to.
 *
 *   [1, [2.5, "x"]]   =>   [1, "f2.5", "sx", ["array", 2], ["array", 2]]
 */
import { Char, Closure, Decimal, Float, type Layout, layoutOf, makeRecord, UNIT, type Value } from "@shapec/ir";
import {
  boxDoubles,
  Deque,
  HashMap,
  type Host,
  Native,
  type Numeric,
  PriorityQueue,
  Range,
  Series,
  setOf,
  share,
} from "@shapec/runtime/code";
import { type Compound, labelOf, partsOfKey } from "./anatomy.ts";

/** A label is a type's name, a layout on its first use, or the number of an earlier layout. */
type Label = string | number | readonly [type: string, variant: string, keys: readonly string[]];

type Token = null | boolean | number | string | readonly [Label, number];

/**
 * Returns undefined if the value holds a function, or anything else that cannot be made again from text.
 * `abbreviate` is for keys, which are never decoded: it may stand a text for any part, and a native is welcome.
 */
export function encodeValue(value: Value, abbreviate?: (part: Compound) => string | undefined): string | undefined {
  const tokens: Token[] = [];
  const [written, layouts] = [new Map<Compound, number>(), new Map<Layout, number>()];
  const labelToken = (label: Layout | string): Label => {
    if (typeof label === "string") return label;
    if (layouts.has(label)) return layouts.get(label) as number;
    layouts.set(label, layouts.size);
    return [label.type, label.variant, label.keys];
  };
  const path: { value: Compound | undefined; parts: ArrayLike<Value>; next: number }[] = [];
  for (let top = { value: undefined, parts: [value], next: 0 } as (typeof path)[0] | undefined; top; ) {
    if (top.next === top.parts.length) {
      if (top.value) tokens.push([labelToken(labelOf(top.value)), top.parts.length]);
      if (top.value) written.set(top.value, written.size);
      top = path.pop();
      continue;
    }
    const part = top.parts[top.next++];
    if (typeof part !== "object" || part === null || part instanceof Float) tokens.push(scalarToken(part));
    else if (written.has(part)) tokens.push(`@${written.get(part)}`);
    else {
      const short = abbreviate?.(part);
      const packed = short ? undefined : packedDoubles(part);
      const parts =
        short || packed || part instanceof Closure || (part instanceof Native && !abbreviate)
          ? undefined
          : partsOfKey(part);
      if (short) tokens.push(`#${short}`);
      else if (packed) {
        tokens.push(packed);
        written.set(part, written.size);
      } else if (!parts) return undefined;
      else {
        path.push(top);
        top = { value: part, parts, next: 0 };
      }
    }
  }
  return JSON.stringify(tokens);
}

function scalarToken(value: Exclude<Value, object> | Float): Token {
  if (value instanceof Float) return `f${spellDouble(value.value)}`;
  if (typeof value === "string") return `s${value}`;
  if (typeof value === "bigint") return `b${value}`;
  // The elements of a series are plain doubles, some of which JSON lacks.
  return typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))
    ? `d${spellDouble(value)}`
    : value;
}

/** Below this, digits take no longer than bytes. */
const FEWEST_PACKED = 16;

/** An array or a series of `number`s as its bytes, which is many times faster than its digits. */
function packedDoubles(part: Compound): string | undefined {
  let doubles = part instanceof Series && part.holds === "number" ? part.values : undefined;
  if (Array.isArray(part) && part.length >= FEWEST_PACKED && part[0] instanceof Float) {
    doubles = new Float64Array(part.length);
    for (let i = 0; i < part.length; i++) {
      const element = part[i];
      if (!(element instanceof Float)) return undefined;
      doubles[i] = element.value;
    }
  }
  if (!doubles || doubles.length < FEWEST_PACKED) return undefined;
  return (
    (part instanceof Series ? "S" : "A") +
    Buffer.from(doubles.buffer, doubles.byteOffset, doubles.byteLength).toString("base64")
  );
}

function unpackedDoubles(token: string): Value {
  const digits = token.slice(1);
  const doubles = new Float64Array(Buffer.byteLength(digits, "base64") / 8);
  Buffer.from(doubles.buffer).write(digits, "base64");
  return token[0] === "S" ? new Series(doubles) : share(boxDoubles(doubles));
}

function spellDouble(double: number): string {
  return Object.is(double, -0) ? "-0" : `${double}`;
}

/** The text must be one that `encodeValue` has written. The value and its parts are marked. */
export function decodeValue(text: string): Value {
  const stack: Value[] = [];
  const made: Value[] = [];
  const layouts: Layout[] = [];
  for (const token of JSON.parse(text) as Token[]) {
    if (typeof token === "string" && (token[0] === "A" || token[0] === "S")) {
      made.push(unpackedDoubles(token));
      stack.push(made[made.length - 1]);
    } else if (typeof token === "string") stack.push(token[0] === "@" ? made[Number(token.slice(1))] : scalarOf(token));
    else if (typeof token !== "object" || token === null) stack.push(token);
    else {
      const [label, count] = token;
      const parts = stack.splice(stack.length - count);
      if (typeof label === "object") layouts.push(layoutOf(...label));
      const layout = typeof label === "number" ? layouts[label] : layouts[layouts.length - 1];
      const value = share(typeof label === "string" ? compoundOf(label, parts) : makeRecord(layout, parts));
      made.push(value);
      stack.push(value);
    }
  }
  return stack[0];
}

function scalarOf(token: string): Value {
  const text = token.slice(1);
  if (token[0] === "s") return text;
  if (token[0] === "b") return BigInt(text);
  return token[0] === "f" ? new Float(Number(text)) : Number(text);
}

function compoundOf(label: string, parts: Value[]): Value {
  // Hashing a key asks a host only for budgets.
  const host = { allocate(_: number) {}, work(_: number) {} } as Host;
  switch (label) {
    case "array":
      return parts;
    case "unit":
      return UNIT;
    case "char":
      return new Char(parts[0] as string);
    case "decimal":
      return new Decimal(parts[0] as bigint, parts[1] as number);
    case "range":
      return new Range(parts[0] as Numeric, parts[1] as Numeric, parts[2] as boolean);
    case "Deque":
      return new Deque([], parts);
    case "PriorityQueue":
      return new PriorityQueue(parts);
    case "Set":
      return setOf(host, parts);
    case "HashMap": {
      const map = new HashMap();
      for (let i = 0; i < parts.length; i += 2) map.with(host, parts[i], parts[i + 1]);
      return map;
    }
    default:
      if (!label.startsWith("series ")) throw new SyntaxError(`no value is a ${label}`);
      return new Series(Float64Array.from(parts as number[]), label.slice("series ".length) as Series["holds"]);
  }
}
