/** Literals of the library's values: dates, durations, content, tables and matrices. Each is a call of a built-in. */
import { constant, Float, help, type Operand, type Span, type Value } from "@shapec/ir";
import type { StructSymbol } from "@shapec/resolve";
import { isLiteral, listNames, plural } from "@shapec/resolve";
import type { ArrayLiteral, Duration, Expr, Field, Let, Moment, Template, TypeExpr } from "@shapec/syntax";
import { objectValue } from "../model/constants.ts";
import { NUMBER, STRING, UNKNOWN } from "../model/static-type.ts";
import { fieldType, resolveType, typeOfSymbol } from "../model/written-type.ts";
import { asField, lowerStored, noteField, recordOf } from "./aggregates.ts";
import { type Body, literal, type Typed, typed } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { findVariable } from "./variables.ts";

/** `what` names the construct, for a host that lacks the built-in. */
export function callLibrary(b: Body, name: string, what: string, args: Operand[], span: Span): Typed {
  return b.program.host.builtin(name)
    ? typed(b.named("builtin", name, args, span), UNKNOWN)
    : b.opaque(what, args, span);
}

export function lowerDuration(b: Body, node: Duration): Typed {
  return callLibrary(b, ".duration", "a duration literal", [constant(new Float(node.milliseconds))], node);
}

/** The built-in for `DateTime.parse` on these operands. It can be folded unless it may need this computer's time zones. */
export function dateReader([text, zone]: readonly Operand[]): string {
  const isPlain = !zone && text?.op === "const" && typeof text.attr === "string" && /^[\d\s:.,+/TZ-]+$/.test(text.attr);
  return isPlain ? ".date" : "DateTime.parse";
}

export function lowerMoment(b: Body, node: Moment): Typed {
  const { text, zone } = node;
  const call = (name: string, ...args: Value[]): Typed =>
    callLibrary(b, name, "a date literal", args.map(constant), node);
  if (!node.isNamed) return zone ? call("DateTime.parse", text, zone) : call(dateReader([constant(text)]), text);
  return text === "now" ? call("DateTime.utc") : call(".today", text === "today" ? 0 : -1);
}

export function lowerContent(b: Body, node: Template): Typed {
  const parts = node.parts.map((part) => {
    if (part.kind !== "interpolation") return constant(part.value);
    const settings = part.format?.style === "content" ? part.format.settings : {};
    const style = Object.entries(settings).map(([key, setting]) => [
      key,
      typeof setting === "object" ? [...setting] : setting,
    ]);
    const args = [lowerExpr(b, part.value).value, constant(objectValue(Object.fromEntries(style)))];
    return callLibrary(b, ".styled", "a content string", args, part).value;
  });
  return callLibrary(b, "Content.fragment", "a content string", [b.op("array", parts, node)], node);
}

const STYLE_TYPES: ReadonlySet<string> = new Set(["Color", "Border", "ChartType", "Align"]);

/** `Color.red` is "red". */
export function styleConstant(b: Body, { object, name }: Field): Typed | undefined {
  const isStyle = object.kind === "name" && STYLE_TYPES.has(object.name) && !findVariable(b, object);
  return isStyle ? literal(name.name, STRING) : undefined;
}

/** The value of a `let` whose type makes a table or a matrix of its rows; undefined for any other. */
export function lowerTabular(b: Body, node: Let, written: TypeExpr, value: Expr): Typed | undefined {
  if (written.kind !== "namedType" || (written.name !== "Table" && written.name !== "Mat")) return undefined;
  if (b.namespace.find("types", written.name)?.kind === "struct") return undefined;
  if (written.name === "Mat") {
    const isMatrix = isRectangle(value) && resolveType(b.namespace, written.args[0]) === NUMBER;
    // A matrix cannot be changed, so the rows of a variable that may be stay arrays.
    return isMatrix && !node.mutable
      ? callLibrary(b, ".matrix", "a matrix literal", [lowerExpr(b, value).value], value)
      : undefined;
  }
  const { symbol } = resolveType(b.namespace, written.args[0]);
  if (symbol?.kind !== "struct") return undefined;
  const rows = value.kind === "rows" ? value.rows : isSingleRow(value, symbol) ? [value] : undefined;
  if (!rows) return undefined;
  const records = rows.map((row) => lowerRow(b, symbol, row).value);
  return callLibrary(
    b,
    ".table",
    "a table literal",
    [b.op("array", records, value), constant([...symbol.layout.keys])],
    value,
  );
}

function isRectangle(value: Expr): boolean {
  const widths =
    value.kind === "array" ? value.elements.map((row) => (row.kind === "array" ? row.elements.length : 0)) : [];
  return widths[0] > 0 && widths.every((width) => width === widths[0]);
}

/** An array of records stays an array. */
function isSingleRow(value: Expr, { layout }: StructSymbol): value is ArrayLiteral {
  return value.kind === "array" && value.elements.length === layout.keys.length && value.elements.some(isLiteral);
}

function lowerRow(b: Body, symbol: StructSymbol, row: Expr): Typed {
  const { layout, decl } = symbol;
  const cells = row.kind === "array" ? row.elements : [];
  if (cells.length !== layout.keys.length) {
    const message = `this row has ${plural(cells.length, "value")}, but \`${decl.name.name}\` has ${plural(layout.keys.length, "field")}`;
    return b.error("arity", message, row, [help(`give a value for each of ${listNames(layout.keys)}`)]);
  }
  const type = typeOfSymbol(symbol);
  const fields = cells.map((cell, i) => {
    const value = lowerStored(b, cell);
    if (value.type.kind === "function") noteField(b, layout.keys[i], value.type);
    return asField(b, value, fieldType(type, layout.keys[i]), cell);
  });
  return typed(recordOf(b, layout, fields, row), type);
}
