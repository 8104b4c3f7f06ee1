/**
 * Shape counts a string in code points or in UTF-8 bytes, JavaScript in UTF-16 units. They nearly always agree, and
 * loops ask about the same string again and again, so the latest answers are remembered. What the host is told does
 * not depend on that memory, which keeps budgets repeatable.
 */

import { Char } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { MAX_ITEMS, reserveItems, reserveText, tooLarge } from "../core/limits.ts";

/** Recognizing a string can mean comparing it with an equal one, so longer ones are examined afresh. */
const MAX_RECOGNIZED = 1 << 18;
/** Up to this length, looking at each unit is quicker than remembering. */
const SHORT_TEXT = 12;
const LONG_TEXT = 512;
const WIDE_TEXTS = 4;

const GROWING_TEXTS = 4;

/** A long string that was measured, as it has grown since. Measuring it afresh would flatten and read all of it. */
interface Growing {
  text: string;
  /** Each is -1 if it is not known. */
  bytes: number;
  points: number;
  /** How many more appends are followed, unless it is measured again. */
  credit: number;
}

let narrowText = "";
/** The latest first. A loop may compare or merge a few strings. */
const wideTexts: { readonly text: string; readonly points: string[] | undefined }[] = [];
let measuredText = "";
let measuredBytes = 0;
let earlierText = "";
let earlierBytes = 0;
/** The latest first. */
const growing: Growing[] = [];
/** The place that was last found in a string by its bytes. Slices tend to move along. */
let soughtText = "";
let soughtByte = 0;
let soughtUnit = 0;
const asciiChars: Char[] = [];

/** The code points, or nothing if each is one UTF-16 unit. The array must not be changed. */
export function codePointsOf(host: Host, text: string): readonly string[] | undefined {
  host.work(text.length >> 8);
  return isShortAscii(text) || text === narrowText ? undefined : findCodePoints(text);
}

function isShortAscii(text: string): boolean {
  if (text.length > SHORT_TEXT) return false;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return false;
  return true;
}

function findCodePoints(text: string): readonly string[] | undefined {
  for (let i = 0; i < wideTexts.length; i++) if (wideTexts[i].text === text) return wideTexts[i].points;
  // The JavaScript engine answers at once for a string that it stores in single bytes.
  if (!/[\u0100-\uffff]/.test(text)) {
    if (text.length <= MAX_RECOGNIZED) narrowText = text;
    return undefined;
  }
  const hasPairs = /[\ud800-\udfff]/.test(text);
  if (hasPairs && text.length > MAX_ITEMS)
    tooLarge("a string with emoji that is read by position", MAX_ITEMS, "characters");
  const points = hasPairs ? Array.from(text) : undefined;
  if (wideTexts.unshift({ text, points }) > WIDE_TEXTS) wideTexts.pop();
  return points;
}

export function pointLength(host: Host, text: string): number {
  if (text.length < LONG_TEXT) return codePointsOf(host, text)?.length ?? text.length;
  const sizes = sizesOf(text);
  if (sizes.points < 0) sizes.points = codePointsOf(host, text)?.length ?? text.length;
  else host.work(text.length >> 8);
  return sizes.points;
}

export function byteLength(host: Host, text: string): number {
  host.work(text.length >> 8);
  if (isShortAscii(text)) return text.length;
  if (text.length < LONG_TEXT) return text === measuredText ? measuredBytes : measure(text);
  const sizes = sizesOf(text);
  if (sizes.bytes < 0) sizes.bytes = measure(text);
  return sizes.bytes;
}

function findGrowing(text: string): Growing | undefined {
  for (let i = 0; i < growing.length; i++) if (growing[i].text === text) return growing[i];
  return undefined;
}

/** What is known of a long string, which is followed from now on. */
function sizesOf(text: string): Growing {
  let sizes = findGrowing(text);
  if (!sizes) {
    sizes = { text, bytes: -1, points: -1, credit: 0 };
    if (growing.unshift(sizes) > GROWING_TEXTS) growing.pop();
  }
  sizes.credit = text.length >> 6;
  return sizes;
}

/** `left + right`, which keeps the size of a string known while it grows. */
export function appendText(left: string, right: string): string {
  const text = left + right;
  if (left.length >= LONG_TEXT && growing.length > 0) noteGrowth(left, right, text);
  return text;
}

/** The same, within the host's limits. */
export function joinTexts(host: Host, left: string, right: string): string {
  reserveText(host, Math.min(left.length, right.length), Math.max(left.length, right.length));
  return appendText(left, right);
}

function noteGrowth(left: string, added: string, text: string): void {
  const sizes = findGrowing(left);
  if (!sizes) return;
  sizes.text = sizes.credit-- > 0 ? text : "";
  for (let i = 0; i < added.length; i++) {
    const unit = added.charCodeAt(i);
    if (sizes.bytes >= 0) sizes.bytes += bytesOfUnit(unit);
    if (sizes.points >= 0 && (unit & 0xfc00) !== 0xdc00) sizes.points++;
  }
}

/** Notes the size of a slice that is most of a string, so that a loop which eats one does not measure it on every turn. */
export function withByteLength(slice: string, bytes: number, whole: string): string {
  if (slice.length >= LONG_TEXT && 2 * slice.length > whole.length) sizesOf(slice).bytes = bytes;
  return slice;
}

/** The UTF-16 unit at which this byte starts, or -1 if it is inside a character. */
export function unitAtByte(text: string, byte: number): number {
  if (text !== soughtText) soughtByte = soughtUnit = 0;
  soughtText = text;
  while (soughtByte > byte) soughtByte -= bytesOfUnit(text.charCodeAt(--soughtUnit));
  while (soughtByte < byte) soughtByte += bytesOfUnit(text.charCodeAt(soughtUnit++));
  return soughtByte > byte || (text.charCodeAt(soughtUnit) & 0xfc00) === 0xdc00 ? -1 : soughtUnit;
}

function measure(text: string): number {
  if (text === earlierText) return earlierBytes;
  earlierText = measuredText;
  earlierBytes = measuredBytes;
  measuredText = text;
  measuredBytes = text.length;
  if (/[\u0080-\uffff]/.test(text)) {
    for (let i = 0; i < text.length; i++) measuredBytes += bytesOfUnit(text.charCodeAt(i)) - 1;
  }
  return measuredBytes;
}

/** Each half of a surrogate pair stands for two of its four bytes. */
export function bytesOfUnit(unit: number): number {
  if (unit < 0x80) return 1;
  return unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
}

export function charOf(codePoint: number): Char {
  return codePoint < asciiChars.length ? asciiChars[codePoint] : makeChar(codePoint);
}

function makeChar(codePoint: number): Char {
  while (asciiChars.length < 128) asciiChars.push(new Char(String.fromCharCode(asciiChars.length)));
  return new Char(String.fromCodePoint(codePoint));
}

/** The char at this position, or None. A negative position counts from the end. */
export function charAt(host: Host, text: string, index: number): Char | null {
  const point = codePointAt(host, text, index < 0 ? index + pointLength(host, text) : index);
  return point < 0 ? null : charOf(point);
}

/** The code point at this position, or -1 if there is none. */
export function codePointAt(host: Host, text: string, index: number): number {
  const points = codePointsOf(host, text);
  if (points === undefined) return index >= 0 && index < text.length ? text.charCodeAt(index) : -1;
  return points[index]?.codePointAt(0) ?? -1;
}

export function charsOf(host: Host, text: string): Char[] {
  reserveItems(host, text.length);
  const chars: Char[] = [];
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i) as number;
    if (point > 0xffff) i++;
    chars.push(charOf(point));
  }
  return chars;
}

/** By code point, which is also the order of the UTF-8 bytes. */
export function compareTexts(host: Host, a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  host.work(length >> 4);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}
