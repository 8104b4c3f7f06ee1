import { Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, type Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { refuse, resultOf, succeeds } from "../data/results.ts";
import {
  deeper,
  floatText,
  MAX_DATA_DEPTH,
  mapOfEntries,
  sortKeys,
  type Tree,
  treeOf,
  valueOfInt,
  wellFormed,
} from "../data/tree.ts";

/** Reads and writes TOML. An `Err` for malformed text has its line and column. */
export const tomlModule: Group = {
  module: "std::core::toml",
  table: () => ({
    /** Tables become maps with sorted keys. Dates and times become strings, to the millisecond. */
    parse: define(tomlParse, "(text: string) -> Result<HashMap<string, any>>", Effect.MayFail),
    /** A map or an object as TOML. TOML has no None, so a key that holds it is left out. */
    stringify: define(tomlStringify, "(scan value: any) -> Result<string>", Effect.MayFail),
    /** Whether `parse` would give `Ok`. */
    is_valid: define(tomlIsValid, "(text: string) -> bool", Effect.MayFail),
  }),
};

function smolToml(): typeof import("smol-toml") {
  return require("smol-toml");
}

export function tomlParse(host: Host, text: Value): Value {
  return resultOf(() => readToml(host, expectText(text)));
}

export function tomlIsValid(host: Host, text: Value): boolean {
  return succeeds(() => readToml(host, expectText(text)));
}

function readToml(host: Host, text: string): Value {
  host.allocate(text.length);
  const { parse, TomlError } = smolToml();
  try {
    return valueOfToml(host, parse(withoutMark(text), { integersAsBigInt: true, maxDepth: MAX_DATA_DEPTH }), 0);
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const cause = thrown.message.split("\n")[0].replace("Invalid TOML document: ", "");
    return refuse(`malformed TOML at line ${thrown.line}, column ${thrown.column}: ${cause}`);
  }
}

function valueOfToml(host: Host, toml: unknown, depth: number): Value {
  if (typeof toml === "bigint") return valueOfInt(toml);
  if (typeof toml === "number") return new Float(toml);
  if (typeof toml === "string") return wellFormed(toml);
  if (typeof toml === "boolean") return toml;
  if (toml instanceof Date) return toml.toISOString().replace(/\.\d+/, (digits) => digits.replace(/\.?0*$/, ""));
  const inner = deeper(depth);
  if (Array.isArray(toml)) return toml.map((item) => valueOfToml(host, item, inner));
  const entries = sortKeys(host, Object.entries(toml as object), ([key]) => key);
  return mapOfEntries(entries.map(([key, part]) => [wellFormed(key), valueOfToml(host, part, inner)]));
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
  if (!isTable(tree)) return `${tree}`;
  const pairs = [...tree].flatMap(([key, part]) => (part === null ? [] : `${keyText(key)} = ${inlineText(part)}`));
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}
