import { Char, constant, Decimal, FALSE, Float, INT_LIMIT, intOf, type Operand, type Span, TRUE } from "@shapec/ir";
import type { Interpolation, IntLiteral, Literal, Template } from "@shapec/syntax";
import { BOOL, BOOL_OR_SERIES, CHAR, DECIMAL, INT, isNumeric, NUMBER, SIZED, STRING } from "../model/static-type.ts";
import { type Body, literal, NONE_VALUE, type Typed, typed, UNIT_VALUE } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { callLibrary } from "./library-literals.ts";

const YES = typed(TRUE, BOOL);
const NO = typed(FALSE, BOOL);
const smallInts = new Array<Typed | undefined>(1 << 10);
const SCALARS = [BOOL, BOOL_OR_SERIES, CHAR, DECIMAL, STRING];

export function lowerLiteral(node: Literal): Typed {
  switch (node.kind) {
    case "int":
      return lowerInt(node);
    case "number":
      return literal(new Float(node.value), NUMBER);
    case "decimal": {
      const [whole, fraction = ""] = node.value.split(".");
      return literal(new Decimal(BigInt(whole + fraction), fraction.length), DECIMAL);
    }
    case "string":
      return literal(node.value, STRING);
    case "char":
      return literal(new Char(node.value), CHAR);
    case "bool":
      return node.value ? YES : NO;
    case "none":
      return NONE_VALUE;
    case "unit":
      return UNIT_VALUE;
  }
}

export function lowerInt({ value, width }: IntLiteral): Typed {
  const type = width ? SIZED[width] : INT;
  if (typeof value === "bigint" || value >= INT_LIMIT || value < -INT_LIMIT) return literal(intOf(BigInt(value)), type);
  if (width || value < 0 || value >= smallInts.length) return literal(value + 0, type);
  smallInts[value] ??= literal(value + 0, INT);
  return smallInts[value];
}

export function lowerTemplate(b: Body, node: Template): Typed {
  const parts = node.parts.map((part) => (part.kind === "interpolation" ? interpolate(b, part) : constant(part.value)));
  const texts = parts.map((part) => (part.op === "const" && typeof part.attr === "string" ? part.attr : undefined));
  return texts.includes(undefined) ? typed(b.op("format", parts, node), STRING) : literal(texts.join(""), STRING);
}

/**
 * The operand of `format` for a value. As with operators, a scalar's static kind chooses the built-in way, so that
 * showing an int does not take on the effects of other types' `Display`.
 */
export function displayed(b: Body, { value, type }: Typed, span: Span): Operand {
  const own = b.program.methods.get("display");
  if (!own || value.op === "const" || !(isNumeric(type) || SCALARS.includes(type))) return value;
  return [INT, NUMBER, ...SCALARS].some(({ name }) => own.has(name)) ? value : b.intrinsic(".text", [value], span);
}

function interpolate(b: Body, part: Interpolation): Operand {
  const shown = lowerExpr(b, part.value);
  const { value } = shown;
  const { format } = part;
  if (format?.style === "table")
    return callLibrary(b, ".table_text", "the `table` format", [value, constant(format.text)], part).value;
  if (format?.style === "layout") {
    const { fill, align, width, precision = null, flags } = format;
    const call = (name: string, ...args: Operand[]): Operand => callLibrary(b, name, "this format", args, part).value;
    const text =
      flags || precision !== null
        ? call(".figure", value, constant(precision), constant(flags))
        : b.op("format", [displayed(b, shown, part)], part);
    return width > 0 ? call(".padded", text, value, ...[fill, align, width].map(constant)) : text;
  }
  return format?.style === "fixed"
    ? b.intrinsic(".fixed", [value, constant(format.precision)], part)
    : displayed(b, shown, part);
}
