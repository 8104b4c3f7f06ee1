import { Char, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import {
  isAlphabeticPoint,
  isAlphanumericPoint,
  isAlphaPoint,
  isAsciiPoint,
  isDigitPoint,
  isLowercasePoint,
  isNumericPoint,
  isUppercasePoint,
  isWhitespacePoint,
} from "../values/char-classes.ts";
import { charOf } from "../values/text.ts";

export const charMethods: Group = {
  receiver: "char",
  table: () => ({
    /** Whether it is a letter of any script. */
    "isAlphabetic is_alphabetic": define(charIsAlphabetic, "(self: char) -> bool", Effect.None),
    /** Whether it is a numeral of any script. */
    "isNumeric is_numeric": define(charIsNumeric, "(self: char) -> bool", Effect.None),
    /** Whether it is a letter or a numeral. */
    "isAlphanumeric is_alphanumeric": define(charIsAlphanumeric, "(self: char) -> bool", Effect.None),
    /** Whether it is white space. */
    "isWhitespace is_whitespace": define(charIsWhitespace, "(self: char) -> bool", Effect.None),
    /** Whether it is in upper case. */
    "isUppercase is_uppercase": define(charIsUppercase, "(self: char) -> bool", Effect.None),
    /** Whether it is in lower case. */
    "isLowercase is_lowercase": define(charIsLowercase, "(self: char) -> bool", Effect.None),
    /** Whether it is from `0` to `9`. */
    "isDigit is_digit": define(charIsDigit, "(self: char) -> bool", Effect.None),
    /** Whether it is an ASCII letter. */
    "isAlpha is_alpha": define(charIsAlpha, "(self: char) -> bool", Effect.None),
    /** Whether it is ASCII. */
    "isAscii is_ascii": define(charIsAscii, "(self: char) -> bool", Effect.None),
    /** In upper case; a string where that takes several characters. */
    "toUppercase to_uppercase toUpperCase": define(charToUppercase, "(self: char) -> char | string", Effect.None),
    /** In lower case; a string where that takes several characters. */
    "toLowercase to_lowercase toLowerCase": define(charToLowercase, "(self: char) -> char | string", Effect.None),
  }),
};

function pointOf({ text }: Char): number {
  return text.codePointAt(0) as number;
}

export function charIsAlphabetic(_: Host, char: Char): boolean {
  return isAlphabeticPoint(pointOf(char));
}

export function charIsNumeric(_: Host, char: Char): boolean {
  return isNumericPoint(pointOf(char));
}

export function charIsAlphanumeric(_: Host, char: Char): boolean {
  return isAlphanumericPoint(pointOf(char));
}

export function charIsWhitespace(_: Host, char: Char): boolean {
  return isWhitespacePoint(pointOf(char));
}

export function charIsUppercase(_: Host, char: Char): boolean {
  return isUppercasePoint(pointOf(char));
}

export function charIsLowercase(_: Host, char: Char): boolean {
  return isLowercasePoint(pointOf(char));
}

export function charIsDigit(_: Host, char: Char): boolean {
  return isDigitPoint(pointOf(char));
}

export function charIsAlpha(_: Host, char: Char): boolean {
  return isAlphaPoint(pointOf(char));
}

export function charIsAscii(_: Host, char: Char): boolean {
  return isAsciiPoint(pointOf(char));
}

/** Some letters have no single counterpart: `ß` becomes the string `SS`. */
function charOrString(text: string): Value {
  return text.length === 1 ? new Char(text) : text;
}

export function charToUppercase(_: Host, char: Char): Value {
  const point = pointOf(char);
  return point < 128 ? charOf(isLowercasePoint(point) ? point - 32 : point) : charOrString(char.text.toUpperCase());
}

export function charToLowercase(_: Host, char: Char): Value {
  const point = pointOf(char);
  return point < 128 ? charOf(isUppercasePoint(point) ? point + 32 : point) : charOrString(char.text.toLowerCase());
}
