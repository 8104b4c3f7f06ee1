/** A value as a flat list, so that it can pass between threads with its classes, however deep it is. */
import { isRecord, type Layout, layoutOf, type Value } from "@shapec/ir";

/** An object's class, and its properties or entries. An object among those is `[index]`. */
type Packed = [type: string, pairs: [unknown, unknown][]];
export type Parcel = Packed[];

/** The code of closures and iterators stays behind: no program is left to call it. */
export function pack(value: Value, classes: Readonly<Record<string, unknown>>): Parcel {
  const names = new Map(Object.entries(classes).map(([name, type]) => [type, name]));
  const objects: object[] = [[value]];
  const places = new Map<object, number>();
  const refer = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null) return typeof part === "function" ? undefined : part;
    if (!places.has(part)) places.set(part, objects.push(part) - 1);
    return [places.get(part)];
  };
  const parcel: Parcel = [];
  for (const object of objects) {
    const pairs = object instanceof Map ? [...object] : Object.entries(object);
    parcel.push([
      names.get(object.constructor) ?? object.constructor.name,
      pairs.map(([key, part]) => [key, refer(part)]),
    ]);
  }
  return parcel;
}

export function unpack(parcel: Parcel, classes: Readonly<Record<string, unknown>>): Value {
  const objects = parcel.map(([type]): object => {
    if (type === "Array" || type === "Map") return type === "Map" ? new Map() : [];
    return Object.create(((classes[type] ?? Object) as ObjectConstructor).prototype);
  });
  objects.forEach((object, at) => {
    for (const [key, packed] of parcel[at][1]) {
      const part = Array.isArray(packed) ? objects[packed[0]] : packed;
      if (object instanceof Map) object.set(key, part);
      else Reflect.set(object, key as string, part);
    }
  });
  for (const object of objects as Value[]) {
    if (!isRecord(object)) continue;
    const { type, variant, keys } = object.layout;
    (object as { layout: Layout }).layout = layoutOf(type, variant, keys);
  }
  return (objects[0] as Value[])[0];
}
