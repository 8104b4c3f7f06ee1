import { Char, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { textIsAlpha, textIsAscii, textIsDigit } from "./string.ts";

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
    "isDigit is_digit": define(textIsDigit, "(self: char) -> bool", Effect.None),
    /** Whether it is an ASCII letter. */
    "isAlpha is_alpha": define(textIsAlpha, "(self: char) -> bool", Effect.None),
    /** Whether it is ASCII. */
    "isAscii is_ascii": define(textIsAscii, "(self: char) -> bool", Effect.None),
    /** In upper case; a string where that takes several characters. */
    "toUppercase to_uppercase toUpperCase": define(charToUppercase, "(self: char) -> char | string", Effect.None),
    /** In lower case; a string where that takes several characters. */
    "toLowercase to_lowercase toLowerCase": define(charToLowercase, "(self: char) -> char | string", Effect.None),
  }),
};

export function charIsAlphabetic(_: Host, char: Char): boolean {
  return /\p{Alphabetic}/u.test(char.text);
}

export function charIsNumeric(_: Host, char: Char): boolean {
  return /\p{N}/u.test(char.text);
}

export function charIsAlphanumeric(_: Host, char: Char): boolean {
  return /[\p{Alphabetic}\p{N}]/u.test(char.text);
}

export function charIsWhitespace(_: Host, char: Char): boolean {
  return /\p{White_Space}/u.test(char.text);
}

export function charIsUppercase(_: Host, char: Char): boolean {
  return /\p{Uppercase}/u.test(char.text);
}

export function charIsLowercase(_: Host, char: Char): boolean {
  return /\p{Lowercase}/u.test(char.text);
}

/** Some letters have no single counterpart: `ß` becomes the string `SS`. */
function charOrString(text: string): Value {
  return text.length === 1 ? new Char(text) : text;
}

export function charToUppercase(_: Host, char: Char): Value {
  return charOrString(char.text.toUpperCase());
}

export function charToLowercase(_: Host, char: Char): Value {
  return charOrString(char.text.toLowerCase());
}
