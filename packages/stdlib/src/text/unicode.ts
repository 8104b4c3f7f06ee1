import type { Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, fail, type Host } from "@shapec/runtime/code";
import { characterOfCode } from "./encoding.ts";

/** Asks the JavaScript engine's Unicode tables. */
export const unicodeModule: Group = {
  module: "std::core::unicode",
  table: () => ({
    /** The text in the normal form "NFC", "NFD", "NFKC" or "NFKD". */
    normalize: define(unicodeNormalize, "(text: string, form: string) -> string", Effect.MayFail),
    /** The general category of a code point, such as "Lu" or "Sc". */
    category: define(unicodeCategory, "(codepoint: whole) -> string", Effect.MayFail),
    /** Whether the first character is alphabetic. */
    is_letter: define(unicodeIsLetter, "(char: string) -> bool", Effect.MayFail),
    /** Whether the first character is numeric, in any script. */
    is_digit: define(unicodeIsDigit, "(char: string) -> bool", Effect.MayFail),
    /** The characters as a reader sees them: a letter with its accents, or a flag, is one. */
    graphemes: define(unicodeGraphemes, "(text: string) -> Array<string>", Effect.MayFail),
  }),
};

/** The engine copies the whole input for each segment that it gives, so it gets this much at a time. */
const SEGMENTED_AT_ONCE = 256;

let categories: (readonly [name: string, test: RegExp])[] | undefined;
let segmenter: Intl.Segmenter | undefined;

export function unicodeNormalize(host: Host, value: Value, form: Value): string {
  const [text, name] = [expectText(value), expectText(form)];
  host.allocate(text.length);
  return /^NFK?[CD]$/.test(name) ? text.normalize(name) : fail(`\`${name}\` is none of NFC, NFD, NFKC and NFKD`);
}

export function unicodeCategory(host: Host, codePoint: Value): string {
  const character = characterOfCode(host, codePoint);
  categories ??= "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Co"
    .split(" ")
    .map((name) => [name, new RegExp(`\\p{${name}}`, "u")]);
  return categories.find(([, test]) => test.test(character))?.[0] ?? "Cn";
}

export function unicodeIsLetter(_: Host, text: Value): boolean {
  return /^\p{Alphabetic}/u.test(expectText(text));
}

export function unicodeIsDigit(_: Host, text: Value): boolean {
  return /^\p{N}/u.test(expectText(text));
}

export function unicodeGraphemes(host: Host, value: Value): string[] {
  const text = expectText(value);
  host.allocate(text.length);
  segmenter ??= new Intl.Segmenter("und");
  const graphemes: string[] = [];
  for (let start = 0, size = SEGMENTED_AT_ONCE; start < text.length; ) {
    const end = start + size + ((text.codePointAt(start + size - 1) ?? 0) > 0xffff ? 1 : 0);
    const found = Array.from(segmenter.segment(text.slice(start, end)), ({ segment }) => segment);
    // The last may go on beyond the piece.
    if (end < text.length) found.pop();
    for (const grapheme of found) {
      graphemes.push(grapheme);
      start += grapheme.length;
    }
    size = found.length > 0 ? SEGMENTED_AT_ONCE : 2 * size;
  }
  return graphemes;
}
