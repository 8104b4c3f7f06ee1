/** Large arrays of bools and of small ints, as typed arrays. `emit/packed-arrays.ts` says where one may stand for an array. */
import type { Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime";
import { isNumeric, opIndex, toWhole } from "@shapec/runtime/code";
import { filledWith } from "./numbers.ts";

export class PackedBools extends Uint8Array {
  shared = false;
}

export class PackedInts extends Int32Array {
  shared = false;
}

type Packed = PackedBools | PackedInts;

/** A typed array takes long to make, and a small array stays in the processor's cache as it is. */
const MIN_PACKED = 16_384;

export function packedWith(host: Host, count: number, value: number | boolean): Packed | Value[] {
  if (count < MIN_PACKED) return filledWith(host, count, value);
  host.allocate(count);
  const packed = typeof value === "boolean" ? new PackedBools(count) : new PackedInts(count);
  return value ? packed.fill(+value) : packed;
}

/** For an update that a typed array cannot take. The array stays plain from then on. */
export function unpacked(host: Host, array: Packed | Value): Value {
  if (!ArrayBuffer.isView(array)) return array;
  const plain = filledWith(host, array.length, 0);
  for (let i = 0; i < array.length; i++) plain[i] = elementOf(array, i);
  return plain;
}

function elementOf(array: Packed, index: number): Value {
  const element = array.at(index);
  return element === undefined ? null : array instanceof PackedBools ? element === 1 : element;
}

/** The same as `opIndex`, which gets a plain copy only to fail on it. */
export function packedIndex(host: Host, array: Packed | Value, key: Value, isNeeded?: Value): Value {
  if (ArrayBuffer.isView(array) && isNumeric(key)) {
    const element = elementOf(array, toWhole(key));
    if (element !== null || isNeeded === undefined) return element;
  }
  return opIndex(host, unpacked(host, array), key, isNeeded);
}
