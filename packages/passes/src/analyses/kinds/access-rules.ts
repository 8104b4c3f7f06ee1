/** Indexing and fields. What they give depends on the key and the layout, which no signature can say. */
import { slotOf } from "@shapec/ir";
import type { HeapClass, KindVar } from "./constraints.ts";
import type { KindRule, KindRules, RuleContext } from "./context.ts";
import {
  alwaysHas,
  elementPart,
  everyLayout,
  factOf,
  heldIn,
  isOnly,
  isPlainObject,
  K,
  LENGTH,
  restrict,
} from "./fact.ts";

/** Whether an index is known to lie within its array. */
export function isInBounds({ state, block, inst, args }: RuleContext): boolean {
  if (inst.op !== "index" && inst.op !== "item" && inst.op !== "set_index") return false;
  const [list, index] = inst.args;
  const { kinds, low, high } = args[1];
  if (!isOnly(args[0], K.List | K.None) || kinds !== K.Int || low < 0) return false;
  if (Array.isArray(list.attr)) return high < list.attr.length;
  return state.guards.isBelowLength(index, list, block) || high < state.guards.leastLength(list, block, state);
}

function itemsOf(at: RuleContext): KindVar {
  return at.itemsOf(at.args[0]);
}

const index: KindRule = (at, [container, key]) => {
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
    at.graph.work.read((heap as HeapClass).root());
    at.ownPlan().inBounds = true;
    return heldIn(at.part(container, elementPart(key.low)), at.take(itemsOf(at)));
  }
  // A read with a third operand fails where it would give None for want of an element.
  const isThere = at.plan.inBounds || (at.args.length > 2 && !(kinds & K.HashMap));
  return at.take(itemsOf(at), (isThere ? 0 : K.None) | (kinds & K.String ? K.Char : 0));
};

const setIndex: KindRule = (at, [container, key]) => {
  if (!isOnly(container, K.Array | K.HashMap | K.String | K.Solid)) return undefined;
  at.store(2, itemsOf(at));
  // A store past the end pads with None.
  if (container.kinds & K.Array && !at.plan.inBounds) at.join(itemsOf(at), factOf(K.None));
  if (container.kinds & K.HashMap) {
    at.graph.exposeVar(at.part(container, "keys"));
    at.join(at.part(container, "keys"), key);
  }
  return restrict(container, K.Array | K.HashMap);
};

const field: KindRule = (at, [container]) => {
  const key = at.inst.attr as string;
  if (container.kinds & K.Native) return undefined;
  if (key === "length" && !(container.kinds & K.Record)) return LENGTH;
  if (container.kinds & K.HashMap && !(container.kinds & K.Record)) return at.take(at.part(container, "items"), K.None);
  const always = alwaysHas(container, key);
  if (container.kinds & K.HashMap || (key === "length" && !(always && isOnly(container, K.Record | K.Solid))))
    return undefined;
  return container.kinds & K.Record ? at.take(at.fieldOf(container, key), always ? 0 : K.None) : factOf(0);
};

const setField: KindRule = (at, [container]) => {
  const key = at.inst.attr as string;
  const isFixed = everyLayout(container, ({ type, variant, keys }) => !variant && (type !== "" || keys.includes(key)));
  if (container.kinds & K.HashMap || !isFixed) return undefined;
  at.store(1, at.part(container, slotOf(key)));
  return restrict(container, K.Record);
};

const item: KindRule = (at, [sequence]) => {
  if (isOnly(sequence, K.Range | K.None)) return factOf(K.Real);
  return at.plan.inBounds && !(sequence.kinds & K.Range) ? at.take(itemsOf(at)) : undefined;
};

export function accessRules(): KindRules {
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
