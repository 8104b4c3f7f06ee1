/** The keys that the compiler and editors act on. All others are the user's own. */
import { type Hints, isRecord, type Metadata, type Rec, slotOf, type Value } from "@shapec/ir";
import { typeName } from "@shapec/runtime";
import type { Monoid } from "fp-ts/Monoid";
import { Hole } from "./hole.ts";

const FLAGS = ["pure", "cacheable", "inline"] as const;
/** Programs may have had a `specialize` of their own, so one that is no bool is left to them. */
const HINTS = [...FLAGS, "specialize"];
const LENS_KEYS = ["title", "command", "arguments"];

export const NO_METADATA: Metadata = Object.freeze({});

/** What is wrong with one handler's result, if anything. A hole passes: it is checked at each call. */
export function faultOf(metadata: Rec): string | undefined {
  for (const flag of FLAGS) {
    const value = metadata[slotOf(flag)];
    if (value !== undefined && typeof value !== "boolean" && !(value instanceof Hole))
      return mismatch(flag, "a bool", value);
  }
  const written = metadata[slotOf("code_lens")];
  const lenses = written instanceof Hole ? (written.outline ?? written) : written;
  if (lenses === undefined || lenses instanceof Hole) return undefined;
  if (!Array.isArray(lenses)) return mismatch("code_lens", "a list of `{ title, command, arguments? }`", lenses);
  return lenses.map((lens, i) => lensFault(lens, `code_lens[${i}]`)).find((fault) => fault !== undefined);
}

function lensFault(lens: Value, path: string): string | undefined {
  if (lens instanceof Hole) return undefined;
  if (!isRecord(lens) || lens.layout.variant) return mismatch(path, "an object `{ title, command, arguments? }`", lens);
  for (const key of ["title", "command"]) {
    const value = lens[slotOf(key)];
    if (value === undefined) return `\`${path}\` has no \`${key}\``;
    if (typeof value !== "string" && !(value instanceof Hole)) return mismatch(`${path}.${key}`, "a string", value);
  }
  const args = lens[slotOf("arguments")] ?? [];
  if (!Array.isArray(args) && !(args instanceof Hole)) return mismatch(`${path}.arguments`, "a list", args);
  const stray = lens.layout.keys.find((key) => !LENS_KEYS.includes(key));
  return stray && `\`${path}\` has the key \`${stray}\`, but a lens has only \`title\`, \`command\` and \`arguments\``;
}

function mismatch(path: string, wanted: string, value: Value): string {
  return `\`${path}\` must be ${wanted}, found ${typeName(value)}`;
}

/** Stacked annotations: the first listed wins a clash, and `code_lens` lists are joined. A deferred list is one entry. */
export const stackedMetadata: Monoid<Metadata> = {
  empty: NO_METADATA,
  concat(first: Metadata, second: Metadata): Metadata {
    if (first === NO_METADATA || second === NO_METADATA) return first === NO_METADATA ? second : first;
    const added = Object.entries(second).filter(([key]) => !Object.hasOwn(first, key));
    const lenses = [first.code_lens, second.code_lens];
    const joined = lenses.some((list) => list === undefined) ? [] : [["code_lens", Object.freeze(lenses.flat())]];
    // Unlike assignment, this defines a key such as `__proto__` as data.
    return Object.freeze(Object.fromEntries([...Object.entries(first), ...added, ...joined]));
  },
};

/** A deferred flag says nothing about the function as a whole. */
export function hintsOf(metadata: Metadata): Hints {
  return Object.fromEntries(
    HINTS.filter((flag) => typeof metadata[flag] === "boolean").map((flag) => [flag, metadata[flag]]),
  );
}
