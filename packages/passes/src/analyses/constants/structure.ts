/**
 * Operations that look only at the shape of a record or array, run without knowing its parts.
 *
 *   field x(record #P{x, y}(%1, %2))   is   %1
 *
 * The operation's one definition runs on a specimen whose parts are placeholders, and those in the result say which
 * parts went where. Sound because none of the operations listed here looks inside a part, or calls the module's code.
 */
import { Boxed, type Const, constant, type Inst, makeRecord, OPS, partsOf, type Value } from "@shapec/ir";
import type { Folder } from "./folder.ts";
import { type Shape, shapeOf } from "./lattice.ts";

class Placeholder<T> extends Boxed {
  constructor(readonly part: T) {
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
  const placeholders = parts.map((part): Value => new Placeholder(part));
  const args: Value[] = [typeof shape === "number" ? placeholders : makeRecord(shape, placeholders)];
  for (const operand of rest) {
    if (OPS[inst.op].updates && args.length === rest.length) args.push(new Placeholder(operand));
    else if (operand.op === "const") args.push((operand as Const).attr);
    else return undefined;
  }
  const outcome = folder.run(inst, args);
  if (outcome.kind !== "value") return undefined;
  const fill = (value: Value): T | Const => (value instanceof Placeholder ? value.part : constant(value));
  const inner = partsOf(outcome.value);
  if (!inner) return fill(outcome.value);
  const built = shapeOf(outcome.value);
  return built === undefined ? undefined : { op: "built", shape: built, parts: inner.map(fill) };
}
