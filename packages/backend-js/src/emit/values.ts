/** How values are held: with a `number` boxed or not, as records and as functions. */
import { type Func, type Layout, paramsOf } from "@shapec/ir";
import { ANY_KIND, type ClosureTarget, fieldPart, isOnly, K, type KindFact, layoutsOf, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { textOf } from "../tree/print.ts";
import type { Unit } from "./unit.ts";

/** An expression, and what is known of its value and of how that is held. */
export interface Held {
  readonly value: js.Expression;
  readonly fact: KindFact;
}

/** The value as a place with these facts holds it. */
export function convert(unit: Unit, { value, fact }: Held, to: KindFact): js.Expression {
  return converted(unit, value, fact, to);
}

function converted(unit: Unit, value: js.Expression, fact: KindFact, to: KindFact): js.Expression {
  if (!(fact.kinds & to.kinds & K.Float) || fact.unboxed === to.unboxed) return value;
  if (fact.unboxed) return unit.compute("box", value);
  if (fact.kinds === K.Float) return js.fixedMember(value, "value");
  if (isOnly(fact, K.Real)) return unit.compute("toDouble", value);
  return value.kind === "local" ? unboxing(unit, value, value) : unit.compute("unbox", value);
}

export function isBox(value: js.Expression): js.Expression {
  return js.compare(js.fixedMember(value, "isFloat", true), "===", js.TRUE);
}

/** V8 keeps the double out of its heap as long as the other arm has never run. `first` and `again` are one value. */
export function unboxing(unit: Unit, first: js.Expression, again: js.Expression): js.Expression {
  return js.conditional(isBox(first), js.fixedMember(again, "value"), unit.compute("same", again));
}

export function boxed(unit: Unit, held: Held): js.Expression {
  return convert(unit, held, ANY_KIND);
}

/** The value with every `number` within it boxed. */
export function boxedCopy(unit: Unit, held: Held, isKept = false): js.Expression {
  const packing = held.fact.kinds & K.Container ? packingOf(held.fact) : undefined;
  if (!packing) return boxed(unit, held);
  return unit.invoke("boxAll", held.value, unit.constant("packing", packing), isKept ? js.TRUE : undefined);
}

/** A value with boxes throughout, as a place with these facts holds it. */
export function unboxedCopy(unit: Unit, value: js.Expression, to: KindFact): js.Expression {
  const packing = to.kinds & K.Container ? packingOf(to, unit) : undefined;
  if (packing) return unit.invoke("unboxAll", value, unit.constant("packing", packing));
  return convert(unit, { value, fact: { ...to, kinds: to.kinds | (to.isWidened ? K.Int : 0), unboxed: false } }, to);
}

/** The `Packing` of a value, or undefined if it has no unboxed number. The analysis has bounded its depth. With `unit`, it makes its records. */
function packingOf(fact: KindFact, unit?: Unit): js.Expression | undefined {
  if (!fact.unboxed && (!fact.heap || fact.heap.exposed)) return undefined;
  const packings = new Map<string, js.Expression>(fact.unboxed ? [["unboxed", js.TRUE]] : []);
  if (fact.heap && !fact.heap.exposed) {
    const slots = [...(layoutsOf(fact) ?? [])].flatMap((layout) => layout.slots.map((slot) => fieldPart(layout, slot)));
    for (const part of new Set(fact.kinds & K.Array ? (["items", ...slots] as const) : slots)) {
      const packing = packingOf(partOf(fact, part), unit);
      if (packing) packings.set(`${part}`, packing);
    }
    const [layout, other] = layoutsOf(fact) ?? [];
    if (unit && layout && !other && packings.size > 0) {
      const fields = layout.slots.map((_, i) => js.element(js.name("$0"), js.literal(i)));
      packings.set("make", js.arrow(["$0"], record(unit, layout, fields)));
    }
  }
  return packings.size > 0 ? js.object([...packings.keys()], [...packings.values()]) : undefined;
}

/** Missing arguments are None, and extra ones are dropped. */
export function callFunction(
  unit: Unit,
  fn: Func,
  args: readonly Held[],
  to: KindFact,
  kinds = unit.kindsOf(fn),
): js.Expression {
  const given = paramsOf(fn).map((param, i) => (i < args.length ? convert(unit, args[i], kinds.of(param)) : js.NULL));
  return converted(unit, js.call(unit.nameOf(fn, kinds), given), kinds.result, to);
}

/** All records of a layout are written alike, so that the JavaScript engine gives them one shape. */
export function record(unit: Unit, layout: Layout, fields: readonly js.Expression[]): js.Expression {
  const { keys, leading } = unit.layout(layout);
  return js.object(keys, fields, leading);
}

export function layoutIn({ value, fact }: Held): js.Expression {
  return js.fixedMember(value, "layout", (fact.kinds & K.None) !== 0);
}

/** `found` is the value's own layout. */
export function hasLayout(unit: Unit, held: Held, layout: Layout, found = layoutIn(held)): js.Expression {
  return js.compare(found, "===", unit.layout(layout).name);
}

/** `captures` are held as the function's parameters are. */
export function closure(unit: Unit, fn: Func, captures: readonly js.Expression[]): js.Expression {
  return js.construct(
    unit.runtime("CompiledClosure"),
    entryOf(unit, { fn, captures: captures.length }),
    js.array(captures),
  );
}

export function entryOf(unit: Unit, { fn, captures }: ClosureTarget): js.Expression {
  const heap = unit.kinds.closureOf(fn.name, captures);
  return entry(unit, fn, captures, (part) => heap.part(part));
}

/** How the function is called as a value. `held` says how its arguments come and its result goes. */
export function entry(
  unit: Unit,
  fn: Func,
  captures: number,
  held: (part: number | "result") => KindFact,
): js.Expression {
  const kinds = unit.kindsOf(fn);
  const args = paramsOf(fn).map((param, i) =>
    i < captures
      ? { value: js.element(js.name("$c"), js.literal(i)), fact: kinds.of(param) }
      : { value: js.name(`$${i}`), fact: held(i - captures) },
  );
  const params = ["$c", ...args.map((_, i) => `$${i} = null`).slice(captures)];
  const code = js.arrow(params, callFunction(unit, fn, args, held("result")));
  const lends = js.literal(unit.ownership.of(fn).lendsResult);
  const name = unit.hoisted(
    `${fn.name}_entry`,
    textOf(js.object(["name", "lends", "code"], [js.literal(fn.name), lends, code])),
  );
  unit.entries.add(name);
  return js.name(name);
}
