/** The methods of strings. Positions count code points; only `len` counts bytes. */
import type { Float, List, Value } from "@shapec/ir";
import { expectText } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { concatenate, reserveItems, reserveText } from "../core/limits.ts";
import { reader, type Table, total } from "../tables/definition.ts";
import { type Int, parseFloatText, parseIntText, toCount } from "../values/numbers.ts";
import { byteLength, charAt, codePointAt, codePointsOf, pointLength } from "../values/text.ts";

export function stringMethods(): Table {
  return {
    "len length": total(byteLength, 1, "int"),
    "isEmpty is_empty": total(stringIsEmpty, 1, "bool"),
    split: reader(stringSplit, 2, "array"),
    contains: reader(stringContains, 2, "bool"),
    "startsWith starts_with": reader(stringStartsWith, 2, "bool"),
    "endsWith ends_with": reader(stringEndsWith, 2, "bool"),
    "indexOf index_of": reader(stringIndexOf, 2, "int"),
    replace: reader(stringReplace, 3, "string"),
    substring: reader(stringSubstring, [2, 3], "string"),
    "charAt char_at": reader(stringCharAt, 2),
    "codePointAt code_point_at": reader(stringCodePointAt, 2, "int"),
    trim: total(stringTrim, 1, "string"),
    "trimStart trim_start": total(stringTrimStart, 1, "string"),
    "trimEnd trim_end": total(stringTrimEnd, 1, "string"),
    "toUpperCase to_upper_case": total(stringToUpperCase, 1, "string"),
    "toLowerCase to_lower_case": total(stringToLowerCase, 1, "string"),
    "padStart pad_start": reader(stringPadStart, [2, 3], "string"),
    "padEnd pad_end": reader(stringPadEnd, [2, 3], "string"),
    repeat: reader(stringRepeat, 2, "string"),
    reverse: total(stringReverse, 1, "string"),
    "isDigit is_digit": total(textIsDigit, 1, "bool"),
    "isAlpha is_alpha": total(textIsAlpha, 1, "bool"),
    "isAscii is_ascii": total(textIsAscii, 1, "bool"),
    normalize: reader(stringNormalize, 2, "string"),
    graphemes: total(stringGraphemes, 1, "array"),
    "graphemeLen grapheme_len": total(stringGraphemeLen, 1, "int"),
    "toInt to_int": reader(stringToInt, 1, "int"),
    "toNumber to_number toFloat to_float": reader(stringToNumber, 1, "number"),
  };
}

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
  return between === "" ? ["", ...text, ""] : text.split(between);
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

export function stringGraphemes(host: Host, text: string): List {
  reserveItems(host, text.length);
  return Array.from(new Intl.Segmenter("en").segment(text), (piece) => piece.segment);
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
