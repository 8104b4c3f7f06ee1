import { Decimal, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { concatenate, expectText, type Host, isTruthy } from "@shapec/runtime/code";
import { resultOf, succeeds } from "../data/results.ts";
import { decimalText, floatText, type Tree, treeOf } from "../data/tree.ts";
import { descriptionOf } from "../typed/description.ts";
import { taggedJson } from "./json-enum.ts";
import { readJson, readTypedJson } from "./json-reader.ts";

export { readTypedJson };

/** Reads and writes JSON. An `Err` for malformed text has its line and column. */
export const jsonModule: Group = {
  module: "std::core::json",
  table: () => ({
    /**
     * Objects become maps with sorted keys, `null` None, and each number a `number`, or an int if that alone keeps its
     * digits. In a file that imports `std::core::json_value` the result is a `Json` instead. Given a type's name, as in
     * `parse(text, Quote)`, it gives a value of that type, or an `Err` that names the field and its line.
     */
    parse: define(
      jsonParse,
      "(text: string) -> Result<any>; (text: string, call type: Type<T>) -> Result<T>",
      Effect.MayFail,
    ),
    __parse_typed: define(jsonParse, "(text: string, call type: Type<T>) -> Result<T>", Effect.MayFail),
    __parse_tagged: define(jsonParseTagged, "(text: string) -> Result<any>", Effect.MayFail),
    /** The value as JSON, with a map's keys sorted. `pretty` indents by two spaces. NaN and infinities become `null`. */
    stringify: define(jsonStringify, "(scan value: any, pretty?: bool) -> Result<string>", Effect.MayFail),
    /** Whether `parse` would give `Ok`. */
    is_valid: define(jsonIsValid, "(text: string) -> bool", Effect.MayFail),
  }),
};

export function jsonParse(host: Host, text: Value, type?: Value): Value {
  return resultOf(() =>
    type === undefined
      ? readJson(host, expectText(text))
      : readTypedJson(host, expectText(text), descriptionOf(host, type)),
  );
}

export function jsonParseTagged(host: Host, text: Value): Value {
  return resultOf(() => taggedJson(readJson(host, expectText(text))));
}

export function jsonIsValid(host: Host, text: Value): boolean {
  return succeeds(() => readJson(host, expectText(text)));
}

export function jsonStringify(host: Host, value: Value, pretty: Value = false): Value {
  return resultOf(() => jsonText(host, treeOf(host, value), isTruthy(pretty) ? "\n" : ""));
}

/** `JSON.stringify` would write `2.0` as `2`. `margin` starts a line at this depth, or is empty. */
function jsonText(host: Host, tree: Tree, margin: string): string {
  if (typeof tree === "string") return JSON.stringify(tree);
  if (typeof tree === "number") return Number.isFinite(tree) ? floatText(tree) : "null";
  if (typeof tree !== "object" || tree === null) return `${tree}`;
  if (tree instanceof Decimal) return decimalText(tree);
  const [open, close] = Array.isArray(tree) ? "[]" : "{}";
  const inner = margin && `${margin}  `;
  let text = "";
  tree.forEach((part: Tree, key: number | string) => {
    const label = typeof key === "string" ? JSON.stringify(key) + (margin ? ": " : ":") : "";
    text = concatenate(host, text, (text && ",") + inner + label + jsonText(host, part, inner));
  });
  return open + text + (text && margin) + close;
}
