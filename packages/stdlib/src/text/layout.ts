/** `{x:.1%}`, `{s:<12}` and the like: a value in an f-string, with a sign, groups of digits and padding. */

import { Decimal, Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import {
  expectText,
  type Host,
  isNumeric,
  mismatch,
  numberToFixed,
  pointLength,
  reserveText,
  show,
  toCount,
  toDecimal,
} from "@shapec/runtime/code";
import { withThousands } from "../data/thousands.ts";

export const layoutIntrinsics: Group = {
  title: "Layout",
  table: () => ({
    ".figure": define(figureText, "(value: number, digits: Option<whole>, flags: string) -> string", Effect.MayFail),
    ".padded": define(
      paddedText,
      "(text: string, value: any, fill: string, align: string, width: whole) -> string",
      Effect.MayFail,
    ),
  }),
};

/** The flags are `+` for a sign, `,` for thousands and `%` for a percentage. Without `digits` it has those that it prints. */
export function figureText(host: Host, value: Value, digits: Value, given: Value): string {
  const flags = expectText(given);
  if (!isNumeric(value)) return mismatch("a number for this format", value);
  let shown = value;
  if (flags.includes("%")) {
    const exact = value instanceof Float ? undefined : toDecimal(value);
    shown = exact ? new Decimal(exact.units * 100n, exact.scale) : new Float((value as Float).value * 100);
  }
  const count = digits ?? (shown instanceof Decimal ? shown.scale : null);
  let text = count === null ? show(host, shown) : numberToFixed(host, shown, count);
  if (flags.includes(",")) text = withThousands(text);
  return (flags.includes("+") && /^[\dI]/.test(text) ? "+" : "") + text + (flags.includes("%") ? "%" : "");
}

/** `text` shows `value`. With no `align` a number goes right, behind its sign if the fill is zeros, and all else left. */
export function paddedText(host: Host, shown: Value, value: Value, given: Value, align: Value, width: Value): string {
  const [text, fill] = [expectText(shown), expectText(given)];
  const room = Math.max(0, toCount(width) - pointLength(host, text));
  reserveText(host, room * Math.max(1, fill.length), text.length);
  if (align === "" && isNumeric(value) && fill === "0")
    return /\d/.test(text) ? text.replace(/^[+-]?/, (sign) => sign + fill.repeat(room)) : " ".repeat(room) + text;
  const before = align === ">" || (align === "" && isNumeric(value)) ? room : align === "^" ? Math.floor(room / 2) : 0;
  return fill.repeat(before) + text + fill.repeat(room - before);
}
