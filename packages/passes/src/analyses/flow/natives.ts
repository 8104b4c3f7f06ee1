/** The library's own types. One with state is followed as a cell is, and any other as a collection. */
import { Effect } from "@shapec/runtime";
import { registry } from "@shapec/stdlib";
import { COLLECTIONS } from "./parts.ts";

export const STATE = Effect.ReadsState | Effect.WritesState;

const plainNatives = new Map<string, boolean>();

/** Whether it is a type of the library that has no state, such as `DateTime` or `Table`. Its tag is a collection's. */
export function isPlainNative(type: string): boolean {
  let isPlain = plainNatives.get(type);
  if (isPlain === undefined) {
    const isNative = /^[A-Z]/.test(type) && !COLLECTIONS.includes(type);
    const methods = isNative ? [...registry().allMethods().values()].flat() : [];
    const own = methods.filter(({ receiver }) => receiver === type);
    isPlain = own.length > 0 && own.every(({ definition }) => !(definition.effects & STATE));
    plainNatives.set(type, isPlain);
  }
  return isPlain;
}
