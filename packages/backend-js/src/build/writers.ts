/**
 * A function for each class of collections that an export can return, which makes JavaScript's value of Shape's.
 *
 *   function write_Point$(value) { return { x: value.$x, y: value.$y }; }
 *
 * A declared result type is not checked, so these go by the kinds. What those leave open goes to the general writer.
 */
import { ANY_FORM, type Form, type Layout } from "@shapec/ir";
import { fieldPart, type Heap, isOnly, K, type KindFact, layoutsOf, partOf } from "@shapec/passes";
import { hasLayout } from "../emit/values.ts";
import * as js from "../tree/index.ts";
import { type Converters, mapElements } from "./converters.ts";

const MAX_LAYOUTS = 32;
const MAX_CONVERTERS = 500;

const NATURAL = K.None | K.Bool | K.Int | K.String;
const SCALAR = NATURAL | K.Unit | K.Float | K.Char;

export class Writers {
  private readonly numbers = new Map<Heap | undefined, number>();
  /** Those whose bodies are being made. */
  private readonly open = new Set<string>();
  private mayRecurse = false;

  constructor(private readonly converters: Converters) {}

  result(value: js.Expression, fact: KindFact, form: Form): js.Expression {
    const { converters } = this;
    if (fact.kinds & K.Container && converters.holdsFunction(form)) return converters.writeGenerally(value, form);
    const written = this.write(value, fact);
    if (!this.mayRecurse || !(fact.kinds & K.Container)) return written;
    // The general writer needs no stack.
    const guarded = converters.declare(`guarded ${this.identityOf(fact)}`, "write_deep", (whole) => [
      js.attempt([js.give(this.write(whole, fact))], [js.give(converters.writeGenerally(whole, ANY_FORM))]),
    ]);
    return js.call(guarded, [value]);
  }

  private write(value: js.Expression, fact: KindFact): js.Expression {
    const { unit, declared, count } = this.converters;
    if (isNatural(fact)) return value;
    if (isOnly(fact, declared.richResults ? SCALAR : SCALAR | K.Big | K.Decimal))
      return unit.compute("scalarToJs", value);
    const kind = fact.kinds & ~K.None;
    const layouts = fact.heap && !fact.heap.exposed && layoutsOf(fact);
    const isKnown =
      layouts && (kind === K.Array || kind === K.HashMap || (kind === K.Record && [...layouts].length <= MAX_LAYOUTS));
    return isKnown && count < MAX_CONVERTERS
      ? js.call(this.writerOf(fact), [value])
      : this.converters.writeGenerally(value, ANY_FORM);
  }

  private identityOf({ heap, kinds, layout, unboxed }: KindFact): string {
    if (!this.numbers.has(heap)) this.numbers.set(heap, this.numbers.size);
    return JSON.stringify([this.numbers.get(heap), kinds, unboxed, layout?.type, layout?.variant, layout?.keys]);
  }

  private writerOf(fact: KindFact): js.Expression {
    const identity = `write ${this.identityOf(fact)}`;
    this.mayRecurse ||= this.open.has(identity);
    const [layout] = layoutsOf(fact) ?? [];
    return this.converters.declare(identity, `write_${layout?.type || "collection"}`, (value) => {
      this.open.add(identity);
      const none = fact.kinds & K.None ? [js.when(js.compare(value, "===", js.NULL), [js.give(js.NULL)])] : [];
      const body = [...none, ...this.bodyOf(value, fact)];
      this.open.delete(identity);
      return body;
    });
  }

  private bodyOf(value: js.Expression, fact: KindFact): js.Statement[] {
    const { converters } = this;
    if (fact.kinds & K.Record) {
      const layouts = [...(layoutsOf(fact) as Iterable<Layout>)];
      return layouts.map((layout, i) => {
        const given = js.give(this.record(value, fact, layout));
        return i === layouts.length - 1 ? given : js.when(hasLayout(converters.unit, { value, fact }, layout), [given]);
      });
    }
    const items = partOf(fact, "items");
    if (fact.kinds & K.HashMap) {
      const writers = [partOf(fact, "keys"), items].map((part) => js.arrow(["$0"], this.write(js.name("$0"), part)));
      return [js.give(converters.unit.invoke("mapToJs", value, js.list(writers)))];
    }
    if (isNatural(items)) return [js.give(js.method(value, "slice", js.Does.ReadHeap))];
    return mapElements(value, (element) => this.write(element, items));
  }

  private record(value: js.Expression, fact: KindFact, layout: Layout): js.Expression {
    const { variant, keys, slots } = layout;
    const fields = slots.map((slot) => this.write(js.member(value, slot), partOf(fact, fieldPart(layout, slot))));
    if (!variant) return js.object(keys, fields);
    if (keys.length === 0) return js.literal(variant);
    const payload = keys[0] !== "0" ? js.object(keys, fields) : keys.length === 1 ? fields[0] : js.array(fields);
    return js.object([variant], [payload]);
  }
}

function isNatural(fact: KindFact): boolean {
  return isOnly(fact, NATURAL | (fact.unboxed ? K.Float : 0));
}
