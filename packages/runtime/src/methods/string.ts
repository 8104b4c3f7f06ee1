/** The methods of strings. Positions count code points; only `len` counts bytes. */
import type { Float, List, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { concatenate, MAX_ITEMS, reserveItems, reserveText } from "../core/limits.ts";
import { type Int, parseFloatText, parseIntText, toCount } from "../values/numbers.ts";
import { byteLength, charAt, codePointAt, codePointsOf, pointLength } from "../values/text.ts";

/** Positions count code points. Only `len` counts bytes. */
export const stringMethods: Group = {
  receiver: "string",
  table: () => ({
    /** The number of UTF-8 bytes. The field `.length` counts code points. */
    "len length": define(byteLength, "(self: string) -> int", Effect.None),
    /** Whether it has no characters. */
    "isEmpty is_empty": define(stringIsEmpty, "(self: string) -> bool", Effect.None),
    /** The pieces between separators. An empty separator matches at both ends too. */
    split: define(stringSplit, "(self: string, separator: string) -> Array<string>", Effect.MayFail),
    /** Whether the part occurs in it. */
    contains: define(stringContains, "(self: string, part: string) -> bool", Effect.MayFail),
    /** Whether it starts with the part. */
    "startsWith starts_with": define(stringStartsWith, "(self: string, part: string) -> bool", Effect.MayFail),
    /** Whether it ends with the part. */
    "endsWith ends_with": define(stringEndsWith, "(self: string, part: string) -> bool", Effect.MayFail),
    /** Where the part first occurs, or -1. */
    "indexOf index_of": define(stringIndexOf, "(self: string, part: string) -> int", Effect.MayFail),
    /** With every occurrence replaced. */
    replace: define(stringReplace, "(self: string, old: string, new: string) -> string", Effect.MayFail),
    /** From `start` up to but not including `end`. */
    substring: define(stringSubstring, "(self: string, start: whole, end?: whole) -> string", Effect.MayFail),
    /** The character at the index, or None. */
    "charAt char_at": define(stringCharAt, "(self: string, index: whole) -> char?", Effect.MayFail),
    /** The code point at the index, or -1. */
    "codePointAt code_point_at": define(stringCodePointAt, "(self: string, index: whole) -> int", Effect.MayFail),
    /** Without white space at either end. */
    trim: define(stringTrim, "(self: string) -> string", Effect.None),
    /** Without white space at the start. */
    "trimStart trim_start": define(stringTrimStart, "(self: string) -> string", Effect.None),
    /** Without white space at the end. */
    "trimEnd trim_end": define(stringTrimEnd, "(self: string) -> string", Effect.None),
    /** In upper case. */
    "toUpperCase to_upper_case": define(stringToUpperCase, "(self: string) -> string", Effect.None),
    /** In lower case. */
    "toLowerCase to_lower_case": define(stringToLowerCase, "(self: string) -> string", Effect.None),
    /** Filled at the start up to the width, by default with spaces. */
    "padStart pad_start": define(
      stringPadStart,
      "(self: string, width: whole, fill?: string) -> string",
      Effect.MayFail,
    ),
    /** Filled at the end up to the width, by default with spaces. */
    "padEnd pad_end": define(stringPadEnd, "(self: string, width: whole, fill?: string) -> string", Effect.MayFail),
    /** The string this many times. */
    repeat: define(stringRepeat, "(self: string, times: whole) -> string", Effect.MayFail),
    /** The code points in the opposite order. */
    reverse: define(stringReverse, "(self: string) -> string", Effect.None),
    /** Whether it has characters, all from `0` to `9`. */
    "isDigit is_digit": define(textIsDigit, "(self: string) -> bool", Effect.None),
    /** Whether it has characters, all ASCII letters. */
    "isAlpha is_alpha": define(textIsAlpha, "(self: string) -> bool", Effect.None),
    /** Whether all characters are ASCII. */
    "isAscii is_ascii": define(textIsAscii, "(self: string) -> bool", Effect.None),
    /** In the Unicode form `"NFC"`, `"NFD"`, `"NFKC"` or `"NFKD"`. */
    normalize: define(stringNormalize, "(self: string, form: string) -> string", Effect.MayFail),
    /** The characters as a reader sees them. */
    graphemes: define(stringGraphemes, "(self: string) -> Array<string>", Effect.None),
    /** The number of graphemes. */
    "graphemeLen grapheme_len": define(stringGraphemeLen, "(self: string) -> int", Effect.None),
    /** The int that it spells. */
    "toInt to_int": define(stringToInt, "(self: string) -> int", Effect.MayFail),
    /** The number that it spells. */
    "toNumber to_number toFloat to_float": define(stringToNumber, "(self: string) -> number", Effect.MayFail),
  }),
};

/** The string, once the host knows that it is about to be read through. */
function scanned(host: Host, text: string): string {
  host.work(text.length >> 3);
  return text;
}

export function stringIsEmpty(_: Host, text: string): boolean {
  return text === "";
}

/** An empty separator matches at both ends too. */
export function stringSplit(host: Host, text: string, separator: Value): string[] {
  const between = expectText(separator);
  if (between === "") reserveItems(host, text.length);
  else host.allocate(text.length);
  if (between === "") return ["", ...text, ""];
  // V8 aborts on an array that is too long, so a text that might give one is counted first.
  if (text.length >= MAX_ITEMS * between.length) reserveItems(host, 1, countOf(text, between));
  return text.split(between);
}

/** It stops counting at the limit of an array. */
function countOf(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0 && count < MAX_ITEMS; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

export function stringContains(host: Host, text: string, part: Value): boolean {
  return scanned(host, text).includes(expectText(part));
}

export function stringStartsWith(host: Host, text: string, part: Value): boolean {
  return scanned(host, text).startsWith(expectText(part));
}

export function stringEndsWith(host: Host, text: string, part: Value): boolean {
  return scanned(host, text).endsWith(expectText(part));
}

export function stringIndexOf(host: Host, text: string, part: Value): number {
  const at = scanned(host, text).indexOf(expectText(part));
  return at <= 0 || codePointsOf(host, text) === undefined ? at : Array.from(text.slice(0, at)).length;
}

/** Every occurrence. */
export function stringReplace(host: Host, text: string, old: Value, replacement: Value): string {
  const between = expectText(replacement);
  const pieces = stringSplit(host, text, old);
  reserveText(host, (pieces.length - 1) * between.length, text.length);
  return pieces.join(between);
}

export function stringSubstring(host: Host, text: string, start: Value, end?: Value): string {
  const from = toCount(start);
  const to = end === undefined ? text.length : Math.min(toCount(end), text.length);
  host.allocate(Math.max(0, to - from));
  const points = codePointsOf(host, text);
  return points === undefined ? text.slice(from, to) : points.slice(from, to).join("");
}

export function stringCharAt(host: Host, text: string, index: Value): Value {
  return charAt(host, text, toCount(index));
}

export function stringCodePointAt(host: Host, text: string, index: Value): number {
  return codePointAt(host, text, toCount(index));
}

export function stringTrim(host: Host, text: string): string {
  return scanned(host, text).trim();
}

export function stringTrimStart(host: Host, text: string): string {
  return scanned(host, text).trimStart();
}

export function stringTrimEnd(host: Host, text: string): string {
  return scanned(host, text).trimEnd();
}

export function stringToUpperCase(host: Host, text: string): string {
  host.allocate(text.length);
  return text.toUpperCase();
}

export function stringToLowerCase(host: Host, text: string): string {
  host.allocate(text.length);
  return text.toLowerCase();
}

function paddingFor(host: Host, text: string, width: Value, fill: Value): string {
  const missing = toCount(width) - pointLength(host, text);
  const filler = expectText(fill);
  if (missing <= 0 || filler === "") return "";
  const length = pointLength(host, filler);
  return stringRepeat(host, filler, Math.floor(missing / length)) + stringSubstring(host, filler, 0, missing % length);
}

export function stringPadStart(host: Host, text: string, width: Value, fill: Value = " "): string {
  return concatenate(host, paddingFor(host, text, width, fill), text);
}

export function stringPadEnd(host: Host, text: string, width: Value, fill: Value = " "): string {
  return concatenate(host, text, paddingFor(host, text, width, fill));
}

export function stringRepeat(host: Host, text: string, times: Value): string {
  const count = toCount(times);
  if (text === "") return "";
  reserveText(host, text.length * count);
  return text.repeat(count);
}

export function stringReverse(host: Host, text: string): string {
  reserveItems(host, text.length);
  return Array.from(text).reverse().join("");
}

export function textIsDigit(host: Host, text: Value): boolean {
  return text !== "" && !/[^0-9]/.test(scanned(host, expectText(text)));
}

export function textIsAlpha(host: Host, text: Value): boolean {
  return text !== "" && !/[^a-zA-Z]/.test(scanned(host, expectText(text)));
}

export function textIsAscii(host: Host, text: Value): boolean {
  return !/[\u0080-\uffff]/.test(scanned(host, expectText(text)));
}

export function stringNormalize(host: Host, text: string, form: Value): string {
  const name = expectText(form);
  if (!/^NFK?[CD]$/.test(name)) fail(`unknown normalization form "${name}": use NFC, NFD, NFKC or NFKD`);
  host.allocate(text.length);
  return text.normalize(name);
}

let segmenter: Intl.Segmenter | undefined;

export function stringGraphemes(host: Host, text: string): List {
  reserveItems(host, text.length);
  // In ASCII only a carriage return joins what follows it.
  if (/^[\n -~]*$/.test(text)) return text.split("");
  segmenter ??= new Intl.Segmenter("en");
  return Array.from(segmenter.segment(text), (piece) => piece.segment);
}

export function stringGraphemeLen(host: Host, text: string): number {
  return stringGraphemes(host, text).length;
}

export function stringToInt(host: Host, text: string): Int {
  return parseIntText(stringTrim(host, text)) ?? fail(`cannot convert string '${text}' to int`);
}

export function stringToNumber(host: Host, text: string): Float {
  return parseFloatText(stringTrim(host, text)) ?? fail(`cannot convert string '${text}' to number`);
}
