/** The merged metadata of an item as a whole, where some of it waits for a call. */
import { layoutOf, type Metadata, makeRecord, type Rec, slotOf, type Value } from "@shapec/ir";
import { concatAll } from "fp-ts/es6/Monoid.js";
import { deferredField } from "./expression.ts";
import { Hole, readsOf } from "./hole.ts";
import { metadataJson } from "./json.ts";
import { stackedMetadata } from "./keys.ts";
import type { UseResult } from "./use.ts";

export const mergeStacked = concatAll(stackedMetadata);

/** Each key with its value. A call may supply any key through an open result, so all that comes later is deferred. */
function fieldsOf(results: readonly UseResult[]): Map<string, Value> {
  const fields = new Map<string, Value>();
  const open: Hole[] = [];
  for (const result of results) {
    const { value } = result;
    for (const key of value?.layout.keys ?? []) {
      const own = (value as Rec)[slotOf(key)];
      const earlier = fields.get(key);
      if (earlier === undefined)
        fields.set(
          key,
          open.reduceRight((rest: Value, hole) => deferredField(hole, key, rest), own),
        );
      else if (key === "code_lens" && readsOf([earlier]).length === 0)
        fields.set(key, readsOf([own]).length > 0 ? own : ([earlier, own].flat() as Value));
    }
    if (result.open) open.push(result.open);
  }
  return fields;
}

export function metadataOfItem(results: readonly UseResult[], params: readonly string[], size: number): Metadata {
  const merged = mergeStacked(results.map(({ metadata }) => metadata));
  if (!results.slice(0, -1).some(({ open }) => open)) return merged;
  const entries = Array.from(fieldsOf(results), ([key, value]) => {
    // Lenses are joined, so nothing replaces them.
    const isHidden = key !== "code_lens" && value instanceof Hole;
    return [key, (isHidden ? metadataJson(value, params, size) : undefined) ?? merged[key]];
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** What `metadata_of` gives for the item's name: the fields that no call can change. */
export function knownValueOf(results: readonly UseResult[]): Rec {
  const known = [...fieldsOf(results)].filter(([, value]) => readsOf([value]).length === 0);
  return makeRecord(
    layoutOf(
      "",
      "",
      known.map(([key]) => key),
    ),
    known.map(([, value]) => value),
  );
}
