/** The keys that the compiler and editors act on. All others are the user's own. */
import { type Hints, isDeferred, isRecord, type Metadata, type Rec, slotOf, type Value } from "@shapec/ir";
import { typeName } from "@shapec/runtime";
import { Hole } from "./hole.ts";

const FLAGS = ["pure", "cacheable", "inline"] as const;
const LENS_KEYS = ["title", "command", "arguments"];

export const NO_METADATA: Metadata = Object.freeze({});

/** What is wrong with one handler's result, if anything. A hole passes: it is checked at each call. */
export function faultOf(metadata: Rec): string | undefined {
  for (const flag of FLAGS) {
    const value = metadata[slotOf(flag)];
    if (value !== undefined && typeof value !== "boolean" && !(value instanceof Hole))
      return mismatch(flag, "a bool", value);
  }
  const lenses = metadata[slotOf("code_lens")];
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

/** The first listed wins a clash, and `code_lens` lists are joined. A deferred list joins as one entry. */
export function mergeStacked(stack: readonly Metadata[]): Metadata {
  if (stack.length === 1) return stack[0];
  const parts = stack.filter((part) => part !== NO_METADATA);
  if (parts.length <= 1) return parts[0] ?? NO_METADATA;
  const merged = new Map<string, Metadata[string]>();
  for (const part of parts) {
    for (const [key, value] of Object.entries(part)) if (!merged.has(key)) merged.set(key, value);
  }
  const lenses = parts.map((part) => part.code_lens).filter((list) => Array.isArray(list) || isDeferred(list));
  if (lenses.length > 1) merged.set("code_lens", Object.freeze(lenses.flat()));
  return Object.freeze(Object.fromEntries(merged));
}

/** A deferred flag says nothing about the function as a whole. */
export function hintsOf(metadata: Metadata): Hints {
  return Object.fromEntries(
    FLAGS.filter((flag) => typeof metadata[flag] === "boolean").map((flag) => [flag, metadata[flag]]),
  );
}
