import { Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { bytesOfUnit, concatenate, expectText, type Host } from "@shapec/runtime/code";
import type { Matcher, RE2JS } from "re2js";
import { mapOfEntries } from "../data/tree.ts";
import { badPattern, re2Syntax } from "./regex-syntax.ts";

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

const MAX_COMPILED = 256;

const compiledPatterns = /* @__PURE__ */ new Map<string, RE2JS>();

function re2(): typeof import("re2js") {
  return require("re2js");
}

function compiled(host: Host, value: Value, text: string): RE2JS {
  const pattern = expectText(value);
  host.work(pattern.length + text.length);
  let regex = compiledPatterns.get(pattern);
  if (regex) return regex;
  const { RE2JS, RE2JSSyntaxException } = re2();
  try {
    regex = RE2JS.compile(re2Syntax(pattern));
  } catch (thrown) {
    if (!(thrown instanceof RE2JSSyntaxException)) throw thrown;
    return badPattern(pattern, thrown.getDescription());
  }
  if (compiledPatterns.size >= MAX_COMPILED) compiledPatterns.clear();
  compiledPatterns.set(pattern, regex);
  return regex;
}

/** Visits up to `limit` matches. As in Rust, an empty one right after another does not count. */
function forEachMatch(host: Host, text: string, pattern: Value, limit: number, visit: (match: Matcher) => void): void {
  const matcher = compiled(host, pattern, text).matcher(text);
  for (let count = 0, lastEnd = -1; count < limit && matcher.find(); lastEnd = matcher.end()) {
    if (matcher.end() === lastEnd) continue;
    host.allocate(1);
    visit(matcher);
    count++;
  }
}

export function regexIsMatch(host: Host, value: Value, pattern: Value): boolean {
  const text = expectText(value);
  return compiled(host, pattern, text).test(text);
}

function matchesOf(host: Host, text: string, pattern: Value, limit: number): Value[] {
  const matches: Value[] = [];
  let [units, bytes] = [0, 0];
  const byteOffset = (offset: number): Float => {
    while (units < offset) bytes += bytesOfUnit(text.charCodeAt(units++));
    return new Float(bytes);
  };
  forEachMatch(host, text, pattern, limit, (match) => {
    const entries: [string, Value][] = [
      ["text", match.group()],
      ["start", byteOffset(match.start())],
      ["end", byteOffset(match.end())],
      ["groups", Array.from({ length: match.groupCount() }, (_, i) => match.group(i + 1))],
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

function replaced(host: Host, text: string, pattern: Value, replacement: string, limit: number): string {
  let [result, done] = ["", 0];
  forEachMatch(host, text, pattern, limit, (match) => {
    const expanded = replacement.replace(/\$(?:\$|(\w+)|\{([^${}]+)\})/g, (_, bare?: string, braced?: string) => {
      const name = bare ?? braced;
      return name === undefined ? "$" : groupText(match, name);
    });
    result = concatenate(host, result, text.slice(done, match.start()) + expanded);
    done = match.end();
  });
  return concatenate(host, result, text.slice(done));
}

/** A group that the pattern lacks is empty. */
function groupText(match: Matcher, name: string): string {
  const named = match.pattern().namedGroups();
  const number = /^\d+$/.test(name) ? Number(name) : Object.hasOwn(named, name) ? named[name] : Infinity;
  return (number <= match.groupCount() && match.group(number)) || "";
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
  forEachMatch(host, text, pattern, Infinity, (match) => {
    pieces.push(text.slice(done, match.start()));
    done = match.end();
  });
  pieces.push(text.slice(done));
  return pieces;
}
