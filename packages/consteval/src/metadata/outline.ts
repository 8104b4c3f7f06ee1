/**
 * What stays known of an array or an object that a hole is spread into or added to.
 *
 *   [run, ...«extra»]              [run, «...extra»]
 *   { ...«options», pure: true }   { pure: true }, and any other field
 *
 * The result is still a hole, since its length or its keys are open, but its outline is what the metadata shows.
 */
import { type Inst, isRecord, type Module, makeObject, OPS, type Rec, slotOf, type Value } from "@shapec/ir";
import { deferredField, deferredSpread } from "./expression.ts";
import { Hole, noteHoles } from "./hole.ts";

export function outlineOf(inst: Inst, [first, second]: readonly Value[], module: Module): Value[] | Rec | undefined {
  const name = inst.op === "builtin" ? inst.attr : OPS[inst.op].operator === "add" ? "add" : inst.op;
  const [left, right] = [first, second].map((value) => (value instanceof Hole ? (value.outline ?? value) : value));
  switch (name) {
    case ".spread_first":
      return joined([], left);
    case ".spread":
      return joined(left, right);
    case "push":
      return joined(left, [second]);
    case ".merge":
      return merged(first, second);
    case "add": {
      if (isRecord(left) || isRecord(right)) return module.methods.has("add") ? undefined : merged(first, second);
      // With numbers alone, the hole may be one too, which is added to each.
      const isList = (side: Value): boolean =>
        Array.isArray(side) && side.some((part) => isRecord(part) || typeof part === "string");
      return isList(left) || isList(right) ? joined(left, right) : undefined;
    }
  }
  return undefined;
}

function joined(left: Value, right: Value): Value[] | undefined {
  const sides = [left, right].map((side) => (side instanceof Hole ? [deferredSpread(side)] : side));
  return sides.every((side) => Array.isArray(side)) ? noteHoles(sides.flat()) : undefined;
}

/** A field that comes before the hole may be replaced by it. */
function merged(first: Value, second: Value): Rec | undefined {
  const [before, after] = [first, second].map((side) =>
    side instanceof Hole ? (side.outline ?? makeObject([])) : side,
  );
  if (!isRecord(before) || !isRecord(after)) return undefined;
  const fields = new Map(before.layout.keys.map((key) => [key, before[slotOf(key)]]));
  if (second instanceof Hole) for (const [key, old] of fields) fields.set(key, deferredField(second, key, old));
  for (const key of after.layout.keys) fields.set(key, after[slotOf(key)]);
  return noteHoles(makeObject([...fields]));
}
