import { Char, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { type Table, total } from "../tables/definition.ts";
import { textIsAlpha, textIsAscii, textIsDigit } from "./string.ts";

export function charMethods(): Table {
  return {
    "isAlphabetic is_alphabetic": total(charIsAlphabetic, 1, "bool"),
    "isNumeric is_numeric": total(charIsNumeric, 1, "bool"),
    "isAlphanumeric is_alphanumeric": total(charIsAlphanumeric, 1, "bool"),
    "isWhitespace is_whitespace": total(charIsWhitespace, 1, "bool"),
    "isUppercase is_uppercase": total(charIsUppercase, 1, "bool"),
    "isLowercase is_lowercase": total(charIsLowercase, 1, "bool"),
    "isDigit is_digit": total(textIsDigit, 1, "bool"),
    "isAlpha is_alpha": total(textIsAlpha, 1, "bool"),
    "isAscii is_ascii": total(textIsAscii, 1, "bool"),
    "toUppercase to_uppercase toUpperCase": total(charToUppercase, 1),
    "toLowercase to_lowercase toLowerCase": total(charToLowercase, 1),
  };
}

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
