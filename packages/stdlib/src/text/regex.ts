import { Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { bytesOfUnit, expectText, type Host, reserveText } from "@shapec/runtime/code";
import { mapOfEntries } from "../data/tree.ts";
import { patternFor } from "./regex-search.ts";

/**
 * Regular expressions with the syntax of Rust's `regex` crate, so with no look-around or back-references. A search takes
 * time linear in the text. `\d`, `\w` and `\s` know all of Unicode, but `\b` counts only ASCII as part of a word.
 * A match is a map of its `text`, its `start` and `end` in UTF-8 bytes, and its `groups`, None where one took no part.
 */
export const regexModule: Group = {
  module: "std::core::regex",
  table: () => {
    // No budget counts the work of compiling a pattern.
    const effects = Effect.NeverFold | Effect.MayFail;
    const replacing = "(text: string, pattern: string, replacement: string) -> string";
    return {
      /** Whether the pattern matches anywhere in the text. */
      is_match: define(regexIsMatch, "(text: string, pattern: string) -> bool", effects),
      /** The first match, or None. */
      "find match": define(regexFind, "(text: string, pattern: string) -> Option<HashMap<string, any>>", effects),
      /** All matches that do not overlap. */
      match_all: define(regexMatchAll, "(text: string, pattern: string) -> Array<HashMap<string, any>>", effects),
      /** Replaces the first match. In the replacement `$1`, `$name` and `${name}` are groups, and `$$` is `$`. */
      replace: define(regexReplace, replacing, effects),
      /** The same for every match. */
      replace_all: define(regexReplaceAll, replacing, effects),
      /** The pieces between the matches. */
      split: define(regexSplit, "(text: string, pattern: string) -> Array<string>", effects),
    };
  },
};

export function regexIsMatch(host: Host, value: Value, pattern: Value): boolean {
  const text = expectText(value);
  return patternFor(host, expectText(pattern), text).test(text);
}

function matchesOf(host: Host, text: string, pattern: Value, limit: number): Value[] {
  const matches: Value[] = [];
  let [units, bytes] = [0, 0];
  const byteOffset = (offset: number): Float => {
    while (units < offset) bytes += bytesOfUnit(text.charCodeAt(units++));
    return new Float(bytes);
  };
  patternFor(host, expectText(pattern), text).forEach(host, text, limit, (match, end) => {
    const entries: [string, Value][] = [
      ["text", match[0] as string],
      ["start", byteOffset(match.index)],
      ["end", byteOffset(end)],
      ["groups", match.slice(1).map((group) => group ?? null)],
    ];
    matches.push(mapOfEntries(entries));
  });
  return matches;
}

export function regexFind(host: Host, text: Value, pattern: Value): Value {
  return matchesOf(host, expectText(text), pattern, 1)[0] ?? null;
}

export function regexMatchAll(host: Host, text: Value, pattern: Value): Value {
  return matchesOf(host, expectText(text), pattern, Infinity);
}

function replaced(host: Host, text: string, source: Value, replacement: string, limit: number): string {
  const pattern = patternFor(host, expectText(source), text);
  // Text and the numbers of groups. A group that the pattern lacks is empty.
  const parts = replacement.includes("$")
    ? replacement
        .split(/\$(\$|\w+|\{[^${}]+\})/)
        .map((part, i) => (i % 2 === 0 || part === "$" ? part : pattern.groupOf(part.replace(/[{}]/g, ""))))
    : [replacement];
  // Joined, the result is one flat string. Added up, it would keep every piece alive.
  const pieces: string[] = [];
  let done = 0;
  let length = 0;
  pattern.forEach(host, text, limit, (match, end) => {
    pieces.push(text.slice(done, match.index));
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      const piece = typeof part === "string" ? part : (match[part] ?? "");
      reserveText(host, piece.length + 1, text.length + length);
      length += piece.length;
      pieces.push(piece);
    }
    done = end;
  });
  if (pieces.length === 0) return text;
  host.allocate(text.length);
  pieces.push(text.slice(done));
  return pattern.results.oneOf(pieces.join(""));
}

export function regexReplace(host: Host, text: Value, pattern: Value, replacement: Value): string {
  return replaced(host, expectText(text), pattern, expectText(replacement), 1);
}

export function regexReplaceAll(host: Host, text: Value, pattern: Value, replacement: Value): string {
  return replaced(host, expectText(text), pattern, expectText(replacement), Infinity);
}

export function regexSplit(host: Host, value: Value, pattern: Value): string[] {
  const text = expectText(value);
  const pieces: string[] = [];
  let done = 0;
  patternFor(host, expectText(pattern), text).forEach(host, text, Infinity, (match, end) => {
    pieces.push(text.slice(done, match.index));
    done = end;
  });
  pieces.push(text.slice(done));
  return pieces;
}
