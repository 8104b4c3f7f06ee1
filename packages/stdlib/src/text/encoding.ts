import type { Value } from "@shapec/ir";
import { Float } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, fail, type Host, toWhole } from "@shapec/runtime/code";
import { bytesOfHex } from "../data/bytes.ts";

/** Percent-encoding of a string's UTF-8 bytes, for URLs. */
export const encodingModule: Group = {
  module: "std::core::encoding",
  table: () => ({
    /** Escapes all but letters, digits and `-_.~`. */
    url_encode: define(urlEncode, "(s: string) -> string", Effect.MayFail),
    /** Undoes escapes, and reads `+` as a space. A `%` that starts no escape stays. */
    url_decode: define(urlDecode, "(s: string) -> string", Effect.MayFail),
  }),
};

export const characterIntrinsics: Group = {
  title: "Character codes",
  table: () => ({
    __intrinsic_char_code: define(characterCode, "(text: string) -> number", Effect.MayFail),
    __intrinsic_from_char_code: define(characterOfCode, "(code: whole) -> string", Effect.MayFail),
  }),
};

export function urlEncode(host: Host, value: Value): string {
  const text = expectText(value);
  host.allocate(text.length);
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function urlDecode(host: Host, value: Value): string {
  const text = expectText(value);
  host.allocate(text.length);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const decode = (escapes: string): string =>
    decoder.decode(bytesOfHex(host, escapes.replaceAll("%", ""), "an escape"));
  return text.replaceAll("+", " ").replace(/(?:%[0-9a-f]{2})+/gi, decode);
}

export function characterCode(_: Host, text: Value): Float {
  return new Float(expectText(text).codePointAt(0) ?? fail("an empty string has no character code"));
}

export function characterOfCode(_: Host, value: Value): string {
  const code = toWhole(value);
  const isScalar = code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return isScalar ? String.fromCodePoint(code) : fail(`${code} is not the code of a character`);
}
