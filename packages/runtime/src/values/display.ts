/** Values as text. */
import { Char, Closure, Decimal, Float, fieldsOf, isRecord, type Rec, Unit, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { kindOf, typeName } from "../core/kind.ts";
import { concatenate } from "../core/limits.ts";
import { Native } from "../core/native.ts";
import { listOf } from "../core/series.ts";
import { Collection } from "../core/sharing.ts";
import { formatFloat, plainFloat, pointed } from "./numbers.ts";
import { Range } from "./range.ts";

const MAX_SHOWN_DEPTH = 50;
const MAX_DESCRIBED = 2000;

/** Takes the next piece of text, and says whether it wants more. */
type Writer = (piece: string) => boolean;

/** As `print` and f-strings show it: by the type's `display` method, which only the outermost value gets. */
export function show(host: Host, value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return `${value}`;
  const display = host.findMethod("display", typeName(value));
  return showPlainly(host, display === undefined ? value : host.call(display, [value]));
}

/** Without running any of the program's code. */
export function showPlainly(host: Host, value: Value): string {
  if (value instanceof Native) return value.text(host);
  const scalar = scalarText(value);
  if (scalar !== undefined) return scalar;
  let text = "";
  writeValue(value, 0, (piece) => {
    text = concatenate(host, text, piece);
    return true;
  });
  return text;
}

/** As conversions to a string show it, where a whole `number` has no `.0`. */
export function showBriefly(host: Host, value: Value): string {
  return value instanceof Float ? plainFloat(value.value) : showPlainly(host, value);
}

/** For messages: needs no host, and cuts a large collection short. */
export function describe(value: Value): string {
  let text = "";
  const complete = writeValue(value, 0, (piece) => {
    if (text.length > MAX_DESCRIBED) return false;
    text += piece;
    return true;
  });
  return complete ? text : `${text}...`;
}

function scalarText(value: Value): string | undefined {
  if (typeof value !== "object") return `${value}`;
  if (value === null) return "None";
  if (value instanceof Float) return formatFloat(value.value);
  if (value instanceof Char) return value.text;
  if (value instanceof Decimal) return `${pointed(value.units, value.scale)}D`;
  if (value instanceof Unit) return "()";
  if (value instanceof Range) {
    return `${scalarText(value.start ?? "")}${value.inclusive ? "..=" : ".."}${scalarText(value.end ?? "")}`;
  }
  if (value instanceof Native) return value.text();
  return value instanceof Closure ? "[Function]" : undefined;
}

function writeValue(value: Value, depth: number, write: Writer): boolean {
  if (depth > MAX_SHOWN_DEPTH) return write("[max depth reached]");
  const scalar = scalarText(value);
  if (scalar !== undefined) return write(scalar);
  const list = listOf(value);
  if (list) return write("[") && writeParts(list, depth, write) && write("]");
  if (isRecord(value)) return writeRecord(value, depth, write);
  if (!(value instanceof Collection)) return write(`<${kindOf(value).toLowerCase()}>`);
  const isMap = value.type === "HashMap";
  const [open, close] = isMap || value.type === "Set" ? "{}" : "[]";
  return write(value.type + open) && writeParts(value.parts(), depth, write, isMap) && write(close);
}

function writeParts(parts: readonly Value[], depth: number, write: Writer, inPairs = false): boolean {
  return parts.every(
    (part, i) => (i === 0 || write(inPairs && i % 2 === 1 ? ": " : ", ")) && writeValue(part, depth + 1, write),
  );
}

function writeRecord(record: Rec, depth: number, write: Writer): boolean {
  const { variant, keys } = record.layout;
  if (keys.length === 0) return write(variant || "{}");
  const fields = fieldsOf(record);
  if (variant) return write(`${variant}(`) && writeParts(fields, depth, write) && write(")");
  const pairs = keys.flatMap((key, i): Value[] => [key, fields[i]]);
  return write("{ ") && writeParts(pairs, depth, write, true) && write(" }");
}
