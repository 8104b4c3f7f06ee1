/** The common cases of reading and updating fields and cells. */
import { type Layout, slotOf } from "@shapec/ir";
import {
  ANY_KIND,
  everyLayout,
  fieldPart,
  isOnly,
  isPlainObject,
  K,
  type KindFact,
  layoutsOf,
  partOf,
} from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { isShared, shared } from "../marks.ts";
import { choose, type FastPath, type FastPaths, passed, taken, testsForAll, unmixed } from "../operation.ts";
import type { Unit } from "../unit.ts";
import { record } from "../values.ts";
import { listLength } from "./arrays.ts";
import { textLength } from "./text.ts";

const field: FastPath = (op, slow) => {
  const [arg] = op.args;
  const { fact, value } = arg;
  const name = op.inst.attr as string;
  const length = name === "length" ? (listLength(op, slow) ?? textLength(op, slow)) : undefined;
  if (length || !(fact.kinds & K.Record)) return length;
  const place = op.plan.source ?? ANY_KIND;
  const tests = everyLayout(fact, ({ keys }) => keys.includes(name)) ? testsForAll(op, K.Record) : undefined;
  const from = place.kinds === K.Float ? unmixed(op, arg) : value;
  const isQuick = isOnly(fact, K.Record | K.None) || place.unboxed !== op.result.unboxed;
  if (tests && isQuick) return choose(tests, taken(op, js.member(from, slotOf(name)), place), slow);
  if (place.unboxed !== op.result.unboxed) return undefined;
  return js.logical(js.member(value, slotOf(name), (fact.kinds & K.None) !== 0), "??", slow());
};

/** The copy is a literal, so that it has the same shape in the JavaScript engine as the original. */
function copier(unit: Unit, layout: Layout, fact: KindFact): js.Expression {
  const fields = layout.slots.map(
    (slot) =>
      shared(unit, { value: js.member(js.name("$0"), slot), fact: partOf(fact, fieldPart(layout, slot)) }).value,
  );
  return unit.constant(`copy_${layout.type}`, js.arrow(["$0"], record(unit, layout, fields)));
}

const setField: FastPath = (op, slow) => {
  const [{ fact, value }] = op.args;
  const name = op.inst.attr as string;
  const tests = testsForAll(op, K.Record);
  if (!tests) return undefined;
  const update = (own: js.Expression): js.Expression => js.assign(js.member(own, slotOf(name)), passed(op, 1));
  const [layout, other] = layoutsOf(fact) ?? [];
  if (!layout?.keys.includes(name) || other) {
    const isPresent = js.compare(js.member(value, slotOf(name)), "!==", js.UNDEFINED);
    return choose(
      js.and(tests, js.and(js.prefix("!", isShared(value)), isPresent)),
      js.sequence(update(value), value),
      slow,
    );
  }
  const own = op.overwritten ?? op.temporary;
  const owned = js.conditional(isShared(value), js.call(copier(op.unit, layout, fact), [value]), value);
  return choose(tests, js.sequence(js.set(own, owned), update(own), own), slow);
};

export function recordPaths(): FastPaths {
  return {
    opField: field,
    opSetField: setField,
    plainObject: (op, slow) => {
      const tests = isPlainObject(op.args[0].fact) ? testsForAll(op, K.Record) : undefined;
      return tests && choose(tests, op.args[0].value, slow);
    },
    opCell: (op) => js.construct(op.unit.runtime("Cell"), passed(op, 0)),
    opLoad: (op, slow) => {
      const [{ fact, value }] = op.args;
      const tests = testsForAll(op, K.Cell);
      return tests && choose(tests, taken(op, js.member(value, "value"), partOf(fact, "items")), slow);
    },
    opStore: (op, slow) => {
      const tests = testsForAll(op, K.Cell);
      const store = js.assign(js.member(op.args[0].value, "value"), passed(op, 1));
      return tests && choose(tests, js.sequence(store, js.NULL), slow);
    },
  };
}
