/** Hashes of scalars. They are the same in every run, since they also name the results that are kept on disk. */
import type { Layout } from "@shapec/ir";

/** V8 holds an integer of 30 bits without a box on every platform. */
const HASH_MASK = 0x3fffffff;

/** In the place of a hash, for a value that is no key. */
export const NO_HASH = -1;

const double = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(double.buffer);
const layoutHashes = /* @__PURE__ */ new WeakMap<Layout, number>();

export function mixHash(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export function finishHash(hash: number): number {
  return mixHash(hash, 0) & HASH_MASK;
}

export function hashOfNumber(number: number): number {
  if ((number | 0) === number) return number | 0;
  double[0] = number;
  return mixHash(mixHash(1, halves[0]), halves[1]);
}

export function hashOfText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash & HASH_MASK;
}

export function hashOfLabel(label: Layout | string): number {
  if (typeof label === "string") return hashOfText(label);
  let hash = layoutHashes.get(label);
  if (hash === undefined) {
    hash = hashOfText(`${label.type} ${label.variant} ${label.keys}`);
    layoutHashes.set(label, hash);
  }
  return hash;
}
