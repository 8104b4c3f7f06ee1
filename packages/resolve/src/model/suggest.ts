import { help, type Note, suggestion } from "@shapec/ir";
import type { Name } from "@shapec/syntax";
import type { Program } from "./program.ts";

/** Each search reads every name in scope, so a file full of errors gets suggestions for the first ones only. */
const MAX_SUGGESTIONS = 100;
const MAX_NAME_LENGTH = 100;

/** A help note with the candidate that is most likely meant, if one is close. Given a node, it offers the edit. */
export function suggest(program: Program, written: Name | string, ...groups: Iterable<string>[]): Note[] {
  const wrong = typeof written === "string" ? written : written.name;
  if (program.diagnostics.length > MAX_SUGGESTIONS || wrong.length > MAX_NAME_LENGTH) return [];
  let best: string | undefined;
  let limit = Math.floor(Math.max(wrong.length, 3) / 3);
  for (const group of groups) {
    for (const candidate of group) {
      if (candidate === wrong || Math.abs(candidate.length - wrong.length) > limit) continue;
      const distance = editDistance(wrong.toLowerCase(), candidate.toLowerCase());
      if (distance > limit || distance >= wrong.length) continue;
      best = candidate;
      limit = distance - 1;
    }
  }
  if (best === undefined) return [];
  const message = `did you mean \`${best}\`?`;
  return [typeof written === "string" ? help(message) : suggestion(message, written, best)];
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length];
}

const MAX_LISTED = 6;

/** "`a`, `b` and `c`", cut short if there are many. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, MAX_LISTED).map((name) => `\`${name}\``);
  if (names.length > MAX_LISTED) shown.push(`${names.length - MAX_LISTED} more`);
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown[shown.length - 1]}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeArity(label: string, min: number, max: number, given: number): string {
  const expected =
    min === max
      ? plural(min, "argument")
      : max === Infinity
        ? `at least ${plural(min, "argument")}`
        : `${min} to ${max} arguments`;
  return `\`${label}\` takes ${expected}, but ${given} ${given === 1 ? "was" : "were"} given`;
}
