/** Shape values as the natural JavaScript ones. A variant is its name, or `{ Name: payload }`. */

import { Char, isRecord, Unit, type Value } from "@shapec/ir";
import { Collection, describe, isNumeric, recordAsData, toFloat } from "@shapec/runtime/code";
import { anyFrom } from "./from-js.ts";
import { CompiledClosure, claim, outside } from "./host.ts";

export function toJs(value: Value): unknown {
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? Number(value) : value;
  if (Array.isArray(value)) return value.map(toJs);
  if (isRecord(value)) return recordAsData(value, toJs);
  if (isNumeric(value)) return toFloat(value);
  if (value instanceof Char) return value.text;
  if (value instanceof Unit) return undefined;
  if (value instanceof CompiledClosure) return functionToJs(value);
  if (!(value instanceof Collection)) return describe(value);
  const parts = value.parts().map(toJs);
  if (value.type !== "HashMap") return value.type === "Set" ? new Set(parts) : parts;
  return new Map(parts.flatMap((key, i) => (i % 2 === 0 ? [[key, parts[i + 1]] as const] : [])));
}

function functionToJs(fn: CompiledClosure): unknown {
  return (...args: unknown[]) => {
    try {
      return toJs(claim(fn, fn.entry.code(fn.captures, ...args.map((arg) => anyFrom(arg, "an argument")))));
    } catch (thrown) {
      throw outside.errorOf(thrown);
    }
  };
}
