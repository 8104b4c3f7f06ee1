/**
 * The values of the type that a built-in declares for its result. They tell which `extend` block a later call can mean.
 *
 *   Result<Array<string>>      Ok { 0: array { []: string } } | Err { 0: anything }
 */

import type { SignatureType } from "@shapec/ir";
import { type Definition, Effect, membersOf } from "@shapec/runtime";
import { registry } from "@shapec/stdlib";
import { COLLECTIONS, type Values } from "./parts.ts";
import { Atom, isScalar, NUMERIC, type Tag, type ValueSet } from "./value-set.ts";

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

export function isNativeTag({ form, name }: Tag): boolean {
  return form === "collection" && !COLLECTIONS.includes(name);
}

/** `anything` stands for whatever the type leaves open. */
export function ofResultType(values: Values, { overloads }: Definition, anything: ValueSet): ValueSet {
  const ofType = (type: SignatureType): ValueSet => values.joinAll(membersOf(type).map(ofMember));
  const ofMember = (member: SignatureType): ValueSet => {
    if (member.kind === "tuple") return values.holding(values.array, anything);
    if (member.kind !== "named") return anything;
    const { name, args } = member;
    if (isScalar(name)) return values.atoms(Atom[name]);
    if (name === "Result")
      return values.join(values.wrapped(values.ok, ofType(args[0])), values.wrapped(values.err, anything));
    if (name === "Array") return values.holding(values.array, ofType(args[0]));
    if (name === "Series") return values.holding(values.array, values.atoms(NUMERIC | Atom.bool));
    if (!COLLECTIONS.includes(name) && !isPlainNative(name)) return anything;
    return values.holding(values.tag("collection", name), anything, name === "HashMap" ? anything : values.zero);
  };
  return values.joinAll(overloads.map(({ result }) => ofType(result)));
}
