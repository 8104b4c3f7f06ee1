/**
 * Shape counts a string in code points or in UTF-8 bytes, JavaScript in UTF-16 units. They nearly always agree, and
 * loops ask about the same string again and again, so the latest answers are remembered. What the host is told does
 * not depend on that memory, which keeps budgets repeatable.
 */

import { Char } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { MAX_ITEMS, reserveItems, tooLarge } from "../core/limits.ts";

/** Recognizing a string can mean comparing it with an equal one, so longer ones are examined afresh. */
const MAX_RECOGNIZED = 1 << 18;
/** Up to this length, looking at each unit is quicker than remembering. */
const SHORT_TEXT = 12;
const LONG_TEXT = 512;
const WIDE_TEXTS = 4;

let narrowText = "";
/** The latest first. A loop may compare or merge a few strings. */
const wideTexts: { readonly text: string; readonly points: string[] | undefined }[] = [];
let measuredText = "";
let measuredBytes = 0;
let earlierText = "";
let earlierBytes = 0;
/** A long string that was measured, as it has grown since. Measuring it afresh would flatten and read all of it. */
let grownText = "";
let grownBytes = 0;
let grownPoints = 0;
/** How many more appends are followed, unless it is measured again. */
let grownCredit = 0;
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
  if (isGrown(text) && grownPoints >= 0) {
    host.work(text.length >> 8);
    return grownPoints;
  }
  const length = codePointsOf(host, text)?.length ?? text.length;
  if (follows(text)) grownPoints = length;
  return length;
}

function isGrown(text: string): boolean {
  if (text.length < LONG_TEXT || text !== grownText) return false;
  grownCredit = text.length >> 6;
  return true;
}

/** Starts to follow a string that has just been measured, if it is long. */
function follows(text: string): boolean {
  if (text.length < LONG_TEXT) return false;
  if (text !== grownText) grownBytes = grownPoints = -1;
  grownText = text;
  grownCredit = text.length >> 6;
  return true;
}

/** `left + right`, which keeps the size of a string known while it grows. */
export function appendText(left: string, right: string): string {
  const text = left + right;
  if (left.length >= LONG_TEXT && left === grownText) noteGrowth(text, right);
  return text;
}

function noteGrowth(text: string, added: string): void {
  grownText = grownCredit-- > 0 ? text : "";
  for (let i = 0; i < added.length; i++) {
    const unit = added.charCodeAt(i);
    if (grownBytes >= 0) grownBytes += bytesOfUnit(unit);
    if (grownPoints >= 0 && (unit & 0xfc00) !== 0xdc00) grownPoints++;
  }
}

export function byteLength(host: Host, text: string): number {
  host.work(text.length >> 8);
  if (isShortAscii(text)) return text.length;
  if (isGrown(text) && grownBytes >= 0) return grownBytes;
  const bytes = text === measuredText ? measuredBytes : measure(text);
  if (follows(text)) grownBytes = bytes;
  return bytes;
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
