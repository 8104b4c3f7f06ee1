/** The encodings of `std::core::crypto`, between a string's UTF-8 bytes and text. Decoding gives a Result. */
import type { Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { reserveItems } from "../core/limits.ts";
import { makeErr, makeOk } from "../values/records.ts";
import { byteLength } from "../values/text.ts";

/** Encodings between a string's UTF-8 bytes and text. */
export const encodingFunctions: Group = {
  module: "std::core::crypto",
  table: () => ({
    /** The bytes in lower-case hexadecimal. */
    hex_encode: define(hexEncode, "(text: string) -> string", Effect.MayFail),
    /** The text that hexadecimal digits stand for. */
    hex_decode: define(hexDecode, "(text: string) -> Result<string>", Effect.MayFail),
    /** The bytes in Base64, with padding. */
    base64_encode: define(base64Encode, "(text: string) -> string", Effect.MayFail),
    /** The text that Base64 stands for. */
    base64_decode: define(base64Decode, "(text: string) -> Result<string>", Effect.MayFail),
  }),
};

function reservedText(host: Host, value: Value): string {
  const text = expectText(value);
  reserveItems(host, byteLength(host, text));
  return text;
}

function spellBytes(host: Host, value: Value, spellByte: (byte: number) => string): string {
  return Array.from(new TextEncoder().encode(reservedText(host, value)), spellByte).join("");
}

function decodeBytes(bytes: Uint8Array): Value {
  try {
    return makeOk(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes));
  } catch {
    return makeErr("the decoded bytes are not UTF-8");
  }
}

export function hexEncode(host: Host, text: Value): string {
  return spellBytes(host, text, (byte) => byte.toString(16).padStart(2, "0"));
}

export function hexDecode(host: Host, value: Value): Value {
  const text = reservedText(host, value);
  if (text.length % 2 !== 0 || /[^0-9a-f]/i.test(text)) return makeErr("the text is not hexadecimal");
  return decodeBytes(Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)));
}

export function base64Encode(host: Host, text: Value): string {
  return btoa(spellBytes(host, text, (byte) => String.fromCharCode(byte)));
}

export function base64Decode(host: Host, value: Value): Value {
  const text = reservedText(host, value);
  const digits = text.replace(/==?$/, "");
  if (text.length % 4 !== 0 || /[^A-Za-z0-9+/]/.test(digits)) return makeErr("the text is not base64");
  return decodeBytes(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)));
}
