/** Indexing and fields. What they give depends on the key and the layout, which no signature can say. */
import { slotOf } from "@shapec/ir";
import type { Rule, RuleContext, Rules } from "./context.ts";
import { everyLayout, type Fact, factOf, isOnly, isPlainObject, K, rangeOf, restrict } from "./fact.ts";
import type { KindVar } from "./solver.ts";

export const LENGTH: Fact = rangeOf(K.Int, 0, 2 ** 31 - 1);

function itemsOf(at: RuleContext): KindVar {
  return at.itemsOf(at.args[0]);
}

const index: Rule = (at, [container, key]) => {
  if (isOnly(container, K.String | K.Solid)) return factOf(K.Char | K.None);
  if (!isOnly(container, K.List | K.HashMap | K.String | K.Solid)) return undefined;
  at.expose(1);
  const { kinds, heap } = container;
  if (
    heap &&
    isOnly(container, K.Array | K.Solid) &&
    key.kinds === K.Int &&
    key.low === key.high &&
    key.low >= 0 &&
    key.low < heap.length
  ) {
    at.inBounds = true;
    const [{ unboxed, origin }, element] = [at.take(itemsOf(at)), at.part(container, `#${key.low}`)];
    return { ...restrict(element, K.Any), unboxed, origin };
  }
  // A read with a third operand fails where it would give None for want of an element.
  const isThere = at.inBounds || (at.args.length > 2 && !(kinds & K.HashMap));
  return at.take(itemsOf(at), (isThere ? 0 : K.None) | (kinds & K.String ? K.Char : 0));
};

const setIndex: Rule = (at, [container, key]) => {
  if (!isOnly(container, K.Array | K.HashMap | K.String | K.Solid)) return undefined;
  at.store(2, itemsOf(at));
  // A store past the end pads with None.
  if (container.kinds & K.Array && !at.inBounds) at.join(itemsOf(at), factOf(K.None));
  if (container.kinds & K.HashMap) {
    at.whole.solver.exposeVar(at.part(container, "keys"));
    at.join(at.part(container, "keys"), key);
  }
  return restrict(container, K.Array | K.HashMap);
};

const field: Rule = (at, [container]) => {
  const key = at.inst.attr as string;
  if (container.kinds & K.Native) return undefined;
  if (key === "length" && !(container.kinds & K.Record)) return LENGTH;
  if (container.kinds & K.HashMap && !(container.kinds & K.Record)) return at.take(at.part(container, "items"), K.None);
  const always = everyLayout(container, ({ keys }) => keys.includes(key));
  if (container.kinds & K.HashMap || (key === "length" && !(always && isOnly(container, K.Record | K.Solid))))
    return undefined;
  return container.kinds & K.Record ? at.take(at.fieldOf(container, key), always ? 0 : K.None) : factOf(0);
};

const setField: Rule = (at, [container]) => {
  const key = at.inst.attr as string;
  const isFixed = everyLayout(container, ({ type, variant, keys }) => !variant && (type !== "" || keys.includes(key)));
  if (container.kinds & K.HashMap || !isFixed) return undefined;
  at.store(1, at.part(container, slotOf(key)));
  return restrict(container, K.Record);
};

const item: Rule = (at, [sequence]) => {
  if (isOnly(sequence, K.Range | K.None)) return factOf(K.Real);
  return at.inBounds && !(sequence.kinds & K.Range) ? at.take(itemsOf(at)) : undefined;
};

export function accessRules(): Rules {
  return {
    opIndex: index,
    opSetIndex: setIndex,
    opItem: item,
    opField: field,
    opSetField: setField,
    plainObject: (at, [object], definition) =>
      isPlainObject(object) ? restrict(object, K.Record) : at.unknown(definition),
    asCell: (at, [value], definition) => {
      if (value.kinds & K.Cell) return value.kinds === K.Cell ? value : at.unknown(definition);
      const made = at.fresh(K.Cell);
      at.store(0, at.part(made, "items"));
      return made;
    },
  };
}
