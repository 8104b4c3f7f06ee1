/** Finds the matches of a pattern, with JavaScript's engine where that is safe and else with RE2. Each is compiled once. */

import type { Host } from "@shapec/runtime/code";
import type { RE2JS } from "re2js";
import { StringPool } from "../data/pool.ts";
import { type NativePattern, nativePattern } from "./regex-native.ts";
import { badPattern, re2Syntax } from "./regex-syntax.ts";

/** The whole match and then each group, as JavaScript gives them. */
export type Match = readonly (string | undefined)[] & { readonly index: number };

const MAX_COMPILED = 256;

const compiledPatterns = /* @__PURE__ */ new Map<string, Pattern>();

function re2(): typeof import("re2js") {
  return require("re2js");
}

export function patternFor(host: Host, source: string, text: string): Pattern {
  host.work(source.length + text.length);
  let pattern = compiledPatterns.get(source);
  if (!pattern) {
    pattern = new Pattern(source, nativePattern(source));
    if (compiledPatterns.size >= MAX_COMPILED) compiledPatterns.clear();
    compiledPatterns.set(source, pattern);
  }
  return pattern;
}

export class Pattern {
  /** Replacing often turns many texts into a few. */
  readonly results = new StringPool();
  private compiled: RE2JS | undefined = undefined;

  constructor(
    private readonly source: string,
    private readonly native: NativePattern | undefined,
  ) {}

  /** The number of the group with this name or number. It may be one that the pattern lacks. */
  groupOf(name: string): number {
    const names = this.native?.names ?? this.linear().namedGroups();
    return /^\d+$/.test(name) ? Number(name) : Object.hasOwn(names, name) ? names[name] : -1;
  }

  test(text: string): boolean {
    const { native } = this;
    if (!native || text.length > native.reach) return this.linear().test(text);
    native.regex.lastIndex = 0;
    return native.regex.test(text);
  }

  /** Visits up to `limit` matches. As in Rust, an empty one right after another does not count. */
  forEach(host: Host, text: string, limit: number, visit: (match: Match, end: number) => void): void {
    const regex = this.native && text.length <= this.native.reach ? this.native.regex : undefined;
    const matcher = regex ? undefined : this.linear().matcher(text);
    if (regex) regex.lastIndex = 0;
    for (let count = 0, lastEnd = -1; count < limit; ) {
      let match: Match | null = regex ? regex.exec(text) : null;
      if (matcher?.find()) {
        const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, i) => matcher.group(i) ?? undefined);
        match = Object.assign(groups, { index: matcher.start() });
      }
      if (!match) return;
      const end = match.index + (match[0] as string).length;
      if (regex && end === match.index) regex.lastIndex = end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
      if (end === lastEnd) continue;
      host.allocate(1);
      visit(match, end);
      lastEnd = end;
      count++;
    }
  }

  private linear(): RE2JS {
    if (this.compiled) return this.compiled;
    const { RE2JS, RE2JSSyntaxException } = re2();
    try {
      this.compiled = RE2JS.compile(re2Syntax(this.source));
      return this.compiled;
    } catch (thrown) {
      if (!(thrown instanceof RE2JSSyntaxException)) throw thrown;
      return badPattern(this.source, thrown.getDescription());
    }
  }
}
