/** Values as a flat list, so that they can pass between threads with their classes and their sharing, however deep. */

import { isRecord, type List, layoutOf, type Rec, UNIT, type Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime";

/** A primitive, a typed array, or the place of an object: `[index]` in the parcel, or `[-1 - index]` among the fixed. */
type Part = unknown;

/** An object's class, the keys of its properties or entries, and their values. An array's are followed by its mark. */
type Packed = readonly [type: string, keys: readonly unknown[], parts: readonly Part[]];

export type Parcel = readonly Packed[];

/** What both threads have. */
export interface Common {
  readonly classes: Readonly<Record<string, unknown>>;
  /** Objects that stand for the other thread's own at the same index. */
  readonly fixed: readonly unknown[];
}

/** The linker puts the classes that a built module carries here. */
export const runtimeClasses: Common["classes"] = {};

/**
 * Returns undefined if the values hold code, or an object of a class that the other thread lacks.
 * `substitute` can put something else in the place of any object or function.
 */
export function pack(
  values: readonly unknown[],
  { classes, fixed }: Common,
  substitute = (part: object): unknown => part,
): Parcel | undefined {
  const names = new Map(
    Object.entries({ ...classes, Object, Array, Map }).map(([name, type]) => [type as unknown, name]),
  );
  const places = new Map<unknown, number>([UNIT, ...fixed].map((object, index) => [object, -1 - index]));
  const objects: object[] = [values];
  const refer = (given: unknown): Part => {
    const part = isObjectOrFunction(given) ? substitute(given) : given;
    if (!isObjectOrFunction(part) || ArrayBuffer.isView(part)) return part;
    if (!places.has(part)) places.set(part, objects.push(part) - 1);
    return [places.get(part)];
  };
  const parcel: Packed[] = [];
  for (const object of objects) {
    const type = names.get(object.constructor);
    if (type === undefined) return undefined;
    if (Array.isArray(object)) parcel.push([type, [(object as List).shared], object.map(refer)]);
    else if (object instanceof Map) parcel.push([type, [...object.keys()], Array.from(object.values(), refer)]);
    else parcel.push([type, Object.keys(object), Object.values(object).map(refer)]);
  }
  return parcel;
}

function isObjectOrFunction(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

export function unpack(parcel: Parcel, { classes, fixed }: Common): Value[] {
  const known = [UNIT, ...fixed];
  const objects = parcel.map(([type]): object => {
    if (type === "Array" || type === "Map") return type === "Map" ? new Map() : [];
    return type === "Object" ? {} : Object.create((classes[type] as ObjectConstructor).prototype);
  });
  const follow = (part: Part): unknown => (!Array.isArray(part) ? part : (objects[part[0]] ?? known[-1 - part[0]]));
  objects.forEach((object, at) => {
    const [, keys, parts] = parcel[at];
    parts.forEach((part, i) => {
      if (Array.isArray(object)) object.push(follow(part));
      else if (object instanceof Map) object.set(keys[i], follow(part));
      else Reflect.set(object, keys[i] as string, follow(part));
    });
    if (Array.isArray(object) && keys[0]) (object as List).shared = true;
  });
  // Layouts are compared by identity.
  const layouts = new Map<Rec["layout"], Rec["layout"]>();
  for (const record of (objects as Value[]).filter(isRecord)) {
    const { layout } = record;
    if (!layouts.has(layout)) layouts.set(layout, layoutOf(layout.type, layout.variant, layout.keys));
    Object.assign(record, { layout: layouts.get(layout) });
  }
  if (parcel.some(([type]) => type === "Map")) rekeyWithin(parcel, objects);
  return objects[0] as Value[];
}

/** A set may be a key itself, so each comes after all that it holds. */
function rekeyWithin(parcel: Parcel, objects: readonly { rekey?(host: Pick<Host, "allocate">): void }[]): void {
  const host = { allocate(): void {} };
  const isSeen = new Uint8Array(objects.length);
  for (const pending = [0]; pending.length > 0; ) {
    const at = pending.pop() as number;
    if (at < 0) objects[~at].rekey?.(host);
    if (at < 0 || isSeen[at]) continue;
    isSeen[at] = 1;
    pending.push(~at);
    for (const part of parcel[at][2]) if (Array.isArray(part) && part[0] >= 0) pending.push(part[0]);
  }
}
