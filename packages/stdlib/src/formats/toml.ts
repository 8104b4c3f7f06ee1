import { Decimal, Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, type Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse, resultOf, succeeds } from "../data/results.ts";
import {
  decimalText,
  deeper,
  floatText,
  MAX_DATA_DEPTH,
  mapOfEntries,
  Numeral,
  sortKeys,
  type Tree,
  treeOf,
  valueOfInt,
  wellFormed,
} from "../data/tree.ts";
import { daysInMonth } from "../dates/moment.ts";
import { descriptionOf } from "../typed/description.ts";
import { type KeyPath, typedValue } from "../typed/document.ts";
import { numberedToml } from "./toml-values.ts";

/** Reads and writes TOML. An `Err` for malformed text has its line and column. */
export const tomlModule: Group = {
  module: "std::core::toml",
  table: () => ({
    /** Tables become maps with sorted keys. Dates and times become strings, to the millisecond. Given a type's name, it gives a value of that type. */
    parse: define(
      tomlParse,
      "(text: string) -> Result<HashMap<string, any>>; (text: string, call type: Type<T>) -> Result<T>",
      Effect.MayFail,
    ),
    /** A map or an object as TOML. TOML has no None, so a key that holds it is left out. */
    stringify: define(tomlStringify, "(scan value: any) -> Result<string>", Effect.MayFail),
    /** Whether `parse` would give `Ok`. */
    is_valid: define(tomlIsValid, "(text: string) -> bool", Effect.MayFail),
  }),
};

/** The most that the library's tables take, in elements. It cannot be stopped, so the heap must have that room first. */
const CELLS_PER_CHARACTER = 8;

function smolToml(): typeof import("smol-toml") {
  return require("smol-toml");
}

export function tomlParse(host: Host, text: Value, type?: Value): Value {
  return resultOf(() =>
    type === undefined ? readToml(host, expectText(text)) : readTypedToml(host, expectText(text), type),
  );
}

export function tomlIsValid(host: Host, text: Value): boolean {
  return succeeds(() => readToml(host, expectText(text)));
}

function readToml(host: Host, saved: string): Value {
  return valueOfToml(host, checkedToml(host, withoutMark(saved)), 0);
}

function readTypedToml(host: Host, saved: string, type: Value): Value {
  const text = withoutMark(saved);
  const toml = checkedToml(host, text);
  const { numbered, scalars } = numberedToml(text);
  const indices = parsedToml(host, numbered);
  const placeOf = (path: KeyPath): string | undefined => {
    let part: unknown = indices;
    for (const step of path) part = partOf(part, step) ?? part;
    // A table or an array has the place of its first scalar.
    while (typeof part === "object") part = Object.values(part as object)[0];
    return part === undefined ? undefined : placeIn(text, scalars[Number(part)].offset);
  };
  const document = valueOfToml(host, toml, 0, indices, (index) => scalars[Number(index)].text);
  return typedValue(host, document, descriptionOf(host, type), { format: "TOML", placeOf });
}

function partOf(toml: unknown, step: string | number): unknown {
  return typeof toml === "object" && Object.hasOwn(toml as object, step)
    ? (toml as Record<string, unknown>)[step]
    : undefined;
}

/** The library takes the 31st of April for the first of May. */
function checkedToml(host: Host, text: string): unknown {
  const toml = parsedToml(host, text);
  for (const scalar of /\d-(02-(29|3)|(0[469]|11)-31)/.test(text) ? numberedToml(text).scalars : []) {
    const [date, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)/.exec(scalar.text) ?? [];
    if (date && Number(day) > daysInMonth(Number(year), Number(month) - 1))
      refuse(`malformed TOML at ${placeIn(text, scalar.offset)}: the calendar has no ${date}`);
  }
  return toml;
}

function parsedToml(host: Host, text: string): unknown {
  host.allocate(text.length * CELLS_PER_CHARACTER);
  const { parse, TomlError } = smolToml();
  try {
    return parse(text, { integersAsBigInt: true, maxDepth: MAX_DATA_DEPTH });
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const cause = thrown.message.split("\n")[0].replace("Invalid TOML document: ", "");
    return refuse(`malformed TOML at line ${thrown.line}, column ${thrown.column}: ${cause}`);
  }
}

/** With `indices`, which has the same shape as `toml`, numbers and dates keep their spelling. */
function valueOfToml(
  host: Host,
  toml: unknown,
  depth: number,
  indices?: unknown,
  spell?: (index: unknown) => string,
): Value {
  if (spell && typeof toml === "number") return new Numeral(spell(indices), new Float(toml));
  if (spell && toml instanceof Date) return spell(indices);
  if (typeof toml === "bigint") return valueOfInt(toml);
  if (typeof toml === "number") return new Float(toml);
  if (typeof toml === "string") return wellFormed(toml);
  if (typeof toml === "boolean") return toml;
  if (toml instanceof Date) return toml.toISOString().replace(/\.\d+/, (digits) => digits.replace(/\.?0*$/, ""));
  const inner = deeper(depth);
  const convert = (part: unknown, step: string | number): Value => {
    host.allocate(1);
    return valueOfToml(host, part, inner, partOf(indices, step), spell);
  };
  if (Array.isArray(toml)) return toml.map(convert);
  const entries = sortKeys(host, Object.entries(toml as object), ([key]) => key);
  return mapOfEntries(entries.map(([key, part]) => [wellFormed(key), convert(part, key)]));
}

/** Written here so that the layout is upstream's, which the library's is not. */
export function tomlStringify(host: Host, value: Value): Value {
  return resultOf(() => {
    const tree = treeOf(host, value);
    return isTable(tree)
      ? sectionsOf(host, tree, [], false).join("\n")
      : refuse("a TOML document must be a map or an object");
  });
}

type Table = Map<string, Tree>;

function isTable(tree: Tree): tree is Table {
  return tree instanceof Map;
}

/** The table's own section, unless it would be only a heading over other sections, and then those of its tables. */
function sectionsOf(host: Host, table: Table, path: readonly string[], isInArray: boolean): string[] {
  let lines = "";
  const nested: string[][] = [];
  for (const [key, part] of table) {
    const tables = Array.isArray(part) ? part : [part];
    if (tables.length > 0 && tables.every(isTable)) {
      for (const each of tables) nested.push(sectionsOf(host, each, [...path, keyText(key)], each !== part));
    } else if (part !== null) lines += `${keyText(key)} = ${inlineText(part)}\n`;
  }
  const name = path.join(".");
  host.allocate(name.length);
  const heading = isInArray ? `[[${name}]]\n` : name && (lines || nested.length === 0) ? `[${name}]\n` : "";
  return [heading + lines, ...nested.flat()].filter(Boolean);
}

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : inlineText(key);
}

function inlineText(tree: Tree): string {
  if (tree === null) return refuse("a TOML array cannot hold None");
  if (typeof tree === "string") return JSON.stringify(tree).replaceAll("\x7f", "\\u007F");
  if (typeof tree === "number") {
    return Number.isFinite(tree) ? floatText(tree) : Number.isNaN(tree) ? "nan" : tree > 0 ? "inf" : "-inf";
  }
  if (Array.isArray(tree)) return `[${tree.map(inlineText).join(", ")}]`;
  if (!isTable(tree)) return tree instanceof Decimal ? decimalText(tree) : `${tree}`;
  const pairs = [...tree].flatMap(([key, part]) => (part === null ? [] : `${keyText(key)} = ${inlineText(part)}`));
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}
