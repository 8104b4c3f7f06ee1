/**
 * Holds a char that was read from a string as its code point, or -1 for None, and makes the char only where one is needed.
 *
 *   a[i] == b[j]      =>      a.charCodeAt(i) === b.charCodeAt(j)
 */
import { Char, type Operand } from "@shapec/ir";
import { type FunctionKinds, isOnly, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import type { Arg } from "./operation.ts";
import type { Unit } from "./unit.ts";

export function isHeldAsCodePoint(value: Operand, kinds: FunctionKinds): boolean {
  if (value.op !== "index" && !(value.op === "method" && value.attr === "charAt")) return false;
  return kinds.of(value).kinds === (K.Char | K.None) && isOnly(kinds.of(value.args[0]), K.String | K.None);
}

/** The code point of what the expression gives. */
export function toCodePoint(unit: Unit, char: js.Expression): js.Expression {
  if (char.kind === "conditional")
    return js.conditional(char.first, toCodePoint(unit, char.second), toCodePoint(unit, char.third));
  return char.kind === "invocation" && char.attr === "charOf" && char.first
    ? char.first
    : unit.compute("codePointIn", char);
}

export function fromCodePoint(unit: Unit, point: js.Expression): js.Expression {
  return js.conditional(js.compare(point, "<", js.ZERO), js.NULL, unit.compute("charOf", point));
}

/** The operand's code point, where that is at hand. A string of one compares as that char does. */
export function codePointOf({ operand, codePoint }: Arg): js.Expression | undefined {
  if (operand.op !== "const") return codePoint;
  const text = operand.attr instanceof Char ? operand.attr.text : operand.attr;
  const point = typeof text === "string" ? text.codePointAt(0) : undefined;
  return point !== undefined && String.fromCodePoint(point) === text ? js.literal(point) : undefined;
}
