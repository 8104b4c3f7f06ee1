/** Marking a collection as shared, where ownership asks for it and kinds do not rule out that it matters. */
import type { Operand } from "@shapec/ir";
import { type FunctionKinds, K, type KindFact } from "@shapec/passes";
import * as js from "../tree/index.ts";
import type { Unit } from "./unit.ts";
import type { Held } from "./values.ts";

const MARKABLE = K.Collection | K.Record;

/** A mark only matters to an update, of the value or of something within it. */
export function needsMark({ kinds, heap }: KindFact): boolean {
  return (kinds & MARKABLE) !== 0 && (heap?.mayChange ?? true);
}

/** Ownership also asks for marks on what turns out to be a scalar. Those are not written. */
export function mayNeedMark(value: Operand, kinds: FunctionKinds): boolean {
  return value.op !== "const" && needsMark(kinds.of(value));
}

export function isShared(value: js.Expression, mayBeNull = false): js.Expression {
  return js.member(value, "shared", mayBeNull);
}

/** Marks the value of a local, and gives nothing of use. */
export function marking(unit: Unit, { value, fact }: Held): js.Expression {
  if (fact.kinds & ~(MARKABLE | K.None)) return unit.invoke("share", value);
  const mark = js.assign(isShared(value), js.TRUE);
  return fact.kinds & K.None ? js.conditional(js.compare(value, "!==", js.NULL), mark, js.NULL) : mark;
}

/** Marks the value and gives it. */
export function shared(unit: Unit, held: Held): Held {
  const { value, fact } = held;
  if (!needsMark(fact)) return held;
  const isInline = value.kind === "local" && !(fact.kinds & ~MARKABLE);
  return { value: isInline ? js.sequence(marking(unit, held), value) : unit.invoke("share", value), fact };
}
