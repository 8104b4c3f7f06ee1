/** The data that JSON, TOML, YAML and MessagePack have in common, between their libraries and Shape's values. */
import {
  Boxed,
  Char,
  Decimal,
  ERR,
  Float,
  fieldsOf,
  fitsWidth,
  intOf,
  isRecord,
  OK,
  type Rec,
  Unit,
  type Value,
} from "@shapec/ir";
import {
  Collection,
  compareTexts,
  expectArray,
  HashMap,
  type Host,
  isInt,
  kindOf,
  Native,
  pointed,
  showPlainly,
  typeLabel,
} from "@shapec/runtime/code";
import { refuse } from "./results.ts";

/** An int is a bigint and a `number` a number, so that `2` and `2.0` stay apart. */
export type Tree = null | boolean | bigint | number | Decimal | string | Tree[] | Map<string, Tree>;

/** A number of a document as it is spelled there, beside what a read without a type makes of it. */
export class Numeral extends Boxed {
  constructor(
    readonly text: string,
    readonly value: Value,
  ) {
    super();
  }

  get type(): string {
    return "numeral";
  }
}

/** Data is converted by recursion, which this bounds. */
export const MAX_DATA_DEPTH = 256;

/** The enum that `std::core::json_value` declares. */
export const JSON_ENUM = "std::core::json_value::Json";

/** The depth of the parts of a collection that is at `depth`. */
export function deeper(depth: number): number {
  return depth < MAX_DATA_DEPTH ? depth + 1 : nestedTooDeeply();
}

export function nestedTooDeeply(): never {
  return refuse(`the data is nested more than ${MAX_DATA_DEPTH} deep`);
}

/** An escape can spell half a surrogate pair, which no string of a program may hold. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, "\ufffd");
}

/** Sorts in place, by code point. Upstream's maps come out in this order. */
export function sortKeys<Entry>(host: Host, entries: Entry[], keyOf: (entry: Entry) => string): Entry[] {
  return entries.sort((a, b) => compareTexts(host, keyOf(a), keyOf(b)));
}

/** The keys of a map are sorted, and the fields of an object keep their order. */
export function treeOf(host: Host, value: Value, depth = 0): Tree {
  host.allocate(typeof value === "string" ? 1 + value.length : 1);
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (isInt(value)) return BigInt(value);
  if (value instanceof Decimal) return value;
  if (value instanceof Float) return value.value;
  if (value instanceof Char) return value.text;
  if (value instanceof Unit) return null;
  if (value instanceof Native) return treeOf(host, value.data(), depth);
  if (isRecord(value) && value.layout.type === JSON_ENUM) return treeOf(host, fieldsOf(value)[0] ?? null, depth);
  const inner = deeper(depth);
  const convert = (part: Value): Tree => treeOf(host, part, inner);
  if (isRecord(value)) return treeOfRecord(value, convert);
  if (value instanceof HashMap) {
    const entries = value.pairs(host).map(([key, part]): [string, Tree] => [showPlainly(host, key), convert(part)]);
    return new Map(sortKeys(host, entries, ([key]) => key));
  }
  if (value instanceof Collection) return value.parts().map(convert);
  if (Array.isArray(value) || kindOf(value) === "series") return expectArray(value).map(convert);
  return refuse(`a value of type ${typeLabel(value)} is not data`);
}

/** A variant is its name, or `{ Name: payload }`. A Result is spelled as upstream spells it. */
function treeOfRecord(record: Rec, convert: (field: Value) => Tree): Tree {
  const { layout } = record;
  const fields = fieldsOf(record).map(convert);
  if (layout === OK || layout === ERR) {
    return new Map<string, Tree>().set("status", layout === OK ? "ok" : "error").set("value", fields[0]);
  }
  const named = new Map(layout.keys.map((key, i) => [key, fields[i]]));
  if (!layout.variant) return named;
  if (fields.length === 0) return layout.variant;
  return new Map([[layout.variant, layout.keys[0] !== "0" ? named : fields.length === 1 ? fields[0] : fields]]);
}

/** An int that does not fit in 64 bits, with or without a sign, becomes a `number`. */
export function valueOfInt(exact: bigint): Value {
  return fitsWidth(exact, undefined) ? intOf(exact) : new Float(Number(exact));
}

/** The values must have no other holder. */
export function mapOfEntries(entries: Iterable<readonly [string, Value]>): HashMap {
  const map = new HashMap();
  for (const [key, value] of entries) map.entries.set(key, value);
  return map;
}

/** The shortest text that reads back as this finite `number`, and never as an int. */
export function floatText(x: number): string {
  if (x === 0) return Object.is(x, -0) ? "-0.0" : "0.0";
  if (Math.abs(x) >= 1e16 || Math.abs(x) < 1e-5) return x.toExponential().replace("e+", "e");
  return Number.isInteger(x) ? `${x}.0` : `${x}`;
}

/** All of a decimal's digits. One that is too large for an int gets a point, or a reader might refuse it. */
export function decimalText({ units, scale }: Decimal): string {
  return pointed(units, scale) + (scale === 0 && BigInt.asIntN(64, units) !== units ? ".0" : "");
}
