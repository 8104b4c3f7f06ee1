/** The IR's constants as expressions. One that takes memory is made once, when the module is loaded. */
import {
  Char,
  Closure,
  type Const,
  Decimal,
  Float,
  fieldsOf,
  isRecord,
  literalPartsOf,
  paramsOf,
  type Value,
} from "@shapec/ir";
import { ANY_KIND, fieldPart, type KindFact, partOf } from "@shapec/passes";
import { literalMakerOf } from "@shapec/stdlib";
import * as js from "../tree/index.ts";
import type { Unit } from "./unit.ts";

import { closure, record } from "./values.ts";

/** A longer string is declared once, since an operand may be written several times. */
const MAX_REPEATED_TEXT = 80;

/** A constant operand, with its `number` unboxed if it is one. */
export function constantOf(unit: Unit, constant: Const): js.Expression {
  const value = constant.attr;
  if (value instanceof Float) return js.literal(value.value);
  if (typeof value === "string" && value.length > MAX_REPEATED_TEXT) return unit.constant("text", js.literal(value));
  if (typeof value !== "object" || value === null) return js.literal(value);
  return aggregateOf(unit, constant);
}

function aggregateOf(unit: Unit, constant: Const): js.Expression {
  const value = constant.attr;
  const known = unit.constants.get(constant);
  if (known) return known;
  const written = literalOf(unit, value, unit.kinds.constantOf(constant));
  // A new empty array costs less than the copy that the first push onto a shared one would make.
  if (Array.isArray(value) ? value.length === 0 : !literalPartsOf(value)) return written;
  const hint = isRecord(value) ? `the_${value.layout.variant || value.layout.type || "object"}` : "constant";
  const named = unit.constant(hint, unit.invoke("frozen", written));
  unit.constants.set(constant, named);
  return named;
}

/** The value as a place with these facts holds it. */
export function literalOf(unit: Unit, value: Value, place: KindFact): js.Expression {
  if (typeof value !== "object" || value === null) return js.literal(value);
  if (value instanceof Float)
    return place.unboxed ? js.literal(value.value) : unit.compute("box", js.literal(value.value));
  if (Array.isArray(value)) {
    const items = partOf(place, "items");
    return js.array(value.map((item) => literalOf(unit, item, items)));
  }
  if (isRecord(value)) {
    const { layout } = value;
    // A reader's sample has None in every field. As a literal, it would keep V8 from holding those of all others as doubles.
    if (place.heap?.exposed && layout.slots.length > 0 && fieldsOf(value).every((field) => field === null))
      return unit.invoke("makeRecord", unit.layout(layout).name, js.array(layout.slots.map(() => js.NULL)));
    const places = layout.slots.map((slot) => partOf(place, fieldPart(layout, slot)));
    const fields = fieldsOf(value).map((field, i) => literalOf(unit, field, places[i]));
    return record(unit, layout, fields);
  }
  if (value instanceof Closure) {
    const fn = unit.functionNamed(value.name);
    const captures = value.captures.map((captured, i) =>
      literalOf(unit, captured, unit.kindsOf(fn).of(paramsOf(fn)[i])),
    );
    return closure(unit, fn, captures);
  }
  if (value.literal) {
    // Keys are always boxed, as is all that a value without a heap class holds.
    const isItem = (i: number): boolean => value.type === "Deque" || (value.type === "HashMap" && i % 2 === 1);
    const parts = value
      .literal()
      .map((part, i) => literalOf(unit, part, isItem(i) ? partOf(place, "items") : ANY_KIND));
    return unit.invoke(literalMakerOf(value), js.array(parts));
  }
  if (value instanceof Char) return unit.constant("char", js.construct(unit.runtime("Char"), js.literal(value.text)));
  if (!(value instanceof Decimal)) return unit.runtime("UNIT");
  return unit.constant(
    "decimal",
    js.construct(unit.runtime("Decimal"), js.literal(value.digits), js.literal(value.scale)),
  );
}
