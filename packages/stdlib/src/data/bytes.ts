/** Between bytes, UTF-8 text, hexadecimal digits and Shape's arrays of numbers. */
import type { Value } from "@shapec/ir";
import {
  describe,
  expectArray,
  expectText,
  type Host,
  isNumeric,
  reserveItems,
  reserveText,
  toFloat,
} from "@shapec/runtime/code";
import { placeIn, refuse } from "./results.ts";

export function utf8Of(host: Host, value: Value): Uint8Array {
  const text = expectText(value);
  host.allocate(text.length);
  return new TextEncoder().encode(text);
}

/** `what` names the bytes in the message, if they are not UTF-8. */
export function textOfUtf8(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (thrown) {
    if (!(thrown instanceof TypeError)) return refuse(`${what} is too large to hold as a string`);
    const lossy = new TextDecoder().decode(bytes);
    return refuse(`${what} is not UTF-8 text, at ${placeIn(lossy, lossy.indexOf("\ufffd"))}`);
  }
}

/** As editors and spreadsheets save text: UTF-8, or UTF-16 with a byte-order mark. The mark is dropped. */
export function textOfFile(bytes: Uint8Array, what: string): string {
  const mark = bytes[0] * 256 + bytes[1];
  if (mark !== 0xfffe && mark !== 0xfeff) return withoutMark(textOfUtf8(bytes, what));
  try {
    return new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be", { fatal: true }).decode(bytes);
  } catch {
    return refuse(`${what} starts as UTF-16 text, but is not`);
  }
}

export function withoutMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

export function hexOf(host: Host, bytes: Uint8Array): string {
  reserveText(host, 2 * bytes.length);
  const digits = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < digits.length; i++) {
    digits[i] = "0123456789abcdef".charCodeAt(i % 2 === 0 ? bytes[i >> 1] >> 4 : bytes[i >> 1] & 15);
  }
  return new TextDecoder().decode(digits);
}

export function bytesOfHex(host: Host, value: Value, what: string): Uint8Array {
  const text = expectText(value);
  host.allocate(text.length);
  if (text.length % 2 !== 0 || /[^0-9a-f]/i.test(text)) refuse(`${what} is not hexadecimal`);
  return new Uint8Array(text.length / 2).map((_, i) => Number.parseInt(text.slice(2 * i, 2 * i + 2), 16));
}

export function bytesOfArray(host: Host, value: Value): Uint8Array {
  const items = expectArray(value);
  host.allocate(items.length);
  return new Uint8Array(items.length).map((_, i) => {
    const byte = isNumeric(items[i]) ? toFloat(items[i]) : -1;
    return byte === (byte & 255)
      ? byte
      : refuse(`element ${i} is ${describe(items[i])}, which is not a byte (0 to 255)`);
  });
}

export function arrayOfBytes(host: Host, bytes: Uint8Array): number[] {
  reserveItems(host, bytes.length);
  return Array.from(bytes);
}
