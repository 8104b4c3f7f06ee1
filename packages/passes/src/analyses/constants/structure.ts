/**
 * Operations that look only at the shape of a record or array, run without knowing its parts.
 *
 *   field x(record #P{x, y}(%1, %2))   is   %1
 *
 * The operation's one definition runs on a specimen whose parts are placeholders, and those in the result say which
 * parts went where, which is kept for the next time. Sound because none of the operations listed here looks inside a part, or calls the module's code.
 */
import { Boxed, type Const, constant, type Inst, makeRecord, OPS, partsOf, type Value } from "@shapec/ir";
import type { Folder } from "./folder.ts";
import { type Shape, shapeOf } from "./lattice.ts";

/** Stands for the part at a position. The one past the last is the value that is stored. */
class Placeholder extends Boxed {
  constructor(readonly position: number) {
    super();
  }
  get type(): string {
    return "unknown";
  }
}

const INTRINSICS = new Set([
  "len",
  ".is_failure",
  ".unwrap",
  ".is_variant",
  ".is_type",
  ".has_field",
  ".has_length",
  ".expect",
  ".plain",
  "isArray",
]);

const METHODS = new Set(["len", "length", "isEmpty", "first", "last", "pop", "reverse"]);

export function isStructural(inst: Inst): boolean {
  if (inst.op === "method") return inst.args.length === 1 && METHODS.has(inst.attr);
  return inst.op === "builtin" ? INTRINSICS.has(inst.attr) : OPS[inst.op].shallow;
}

export interface Built<T> {
  readonly op: "built";
  readonly shape: Shape;
  readonly parts: readonly (T | Const)[];
}

/**
 * Runs a structural instruction whose first operand has this shape and these parts. `rest` are its other operands, all
 * of which but a stored value must be constants. Undefined if it may fail, or the result has no shape.
 */
export function runOnShape<T extends { readonly op: string }>(
  inst: Inst,
  shape: Shape,
  parts: readonly (T | Const)[],
  rest: readonly (T | Const)[],
  folder: Folder,
): T | Const | Built<T> | undefined {
  // Most are one of these two, which need no specimen.
  if (inst.op === "is") return constant(inst.attr === shape);
  const position = inst.op === "field" && typeof shape !== "number" ? shape.keys.indexOf(inst.attr) : -1;
  if (position >= 0) return parts[position];
  // A record's method may be a function in one of its fields, and the module may have its own for arrays.
  if (inst.op === "method" && (typeof shape !== "number" || folder.module.methods.has(inst.attr))) return undefined;
  const stored = OPS[inst.op].updates ? rest.at(-1) : undefined;
  const count = stored ? rest.length - 1 : rest.length;
  for (let i = 0; i < count; i++) if (rest[i].op !== "const") return undefined;
  const result = templateOf(inst, shape, rest as readonly Const[], count, folder);
  if (result === undefined) return undefined;
  if (typeof result === "number") return parts[result] ?? stored;
  if (result.op === "const") return result;
  return {
    op: "built",
    shape: result.shape,
    parts: result.parts.map((part) => (typeof part === "number" ? (parts[part] ?? stored) : part)),
  };
}

/** A result in terms of positions. */
type Template =
  number | Const | { readonly op: "built"; readonly shape: Shape; readonly parts: readonly (number | Const)[] };

interface Precedent {
  readonly inst: Inst;
  readonly key: Value | undefined;
  readonly count: number;
  readonly result: Template | undefined;
}

/** For each shape, so that they can be searched by a scan. */
const MAX_PRECEDENTS = 48;

const precedents = new WeakMap<Folder, Map<Shape, Precedent[]>>();

/** The first `count` of `rest` are constants. */
function templateOf(
  inst: Inst,
  shape: Shape,
  rest: readonly Const[],
  count: number,
  folder: Folder,
): Template | undefined {
  if (!precedents.has(folder)) precedents.set(folder, new Map());
  const byShape = precedents.get(folder) as Map<Shape, Precedent[]>;
  const known = byShape.get(shape) ?? [];
  const key = count > 0 ? rest[0].attr : undefined;
  for (const each of known) {
    if (each.inst.op === inst.op && each.inst.attr === inst.attr && each.count === count && each.key === key)
      return each.result;
  }
  const width = typeof shape === "number" ? shape : shape.keys.length;
  const placeholders = Array.from({ length: width }, (_, at): Value => new Placeholder(at));
  const others = rest.map(({ attr }, at) => (at < count ? attr : new Placeholder(width)));
  const outcome = folder.run(inst, [
    typeof shape === "number" ? placeholders : makeRecord(shape, placeholders),
    ...others,
  ]);
  const result = outcome.kind === "value" ? templateFrom(outcome.value) : undefined;
  if (count <= 1 && known.length < MAX_PRECEDENTS) byShape.set(shape, [...known, { inst, key, count, result }]);
  return result;
}

function templateFrom(value: Value): Template | undefined {
  const place = (part: Value): number | Const => (part instanceof Placeholder ? part.position : constant(part));
  const inner = partsOf(value);
  if (!inner) return place(value);
  const shape = shapeOf(value);
  return shape === undefined ? undefined : { op: "built", shape, parts: inner.map(place) };
}
