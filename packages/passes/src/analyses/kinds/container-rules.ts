/**
 * What is known about the definitions that move values in and out of collections and cells. Most never look at those
 * values, so they work on unboxed numbers as well as on boxed ones.
 */
import { layoutOf, slotOf } from "@shapec/ir";
import { each, type Rule, type RuleContext, type Rules } from "./context.ts";
import { everyLayout, type Fact, factOf, isOnly, isPlainObject, K, rangeOf, restrict, withKinds } from "./fact.ts";
import type { HeapClass, KindVar } from "./solver.ts";

const INDEX = rangeOf(K.Int, 0, 2 ** 31 - 2);
const LENGTH = rangeOf(K.Int, 0, 2 ** 31 - 1);
const BOOL = factOf(K.Bool);
const NONE = factOf(K.None);
/** Kinds that have neither elements nor fields, so that reaching into one fails. */
const SOLID = K.None | K.Unit | K.Bool | K.Numeric | K.Char;

/** Built-in code reads a series as an array of boxed values. */
function itemsOf(at: RuleContext, position = 0): KindVar {
  const list = at.args[position];
  if (!(list.kinds & (K.Series | K.Native))) return at.part(list, "items");
  if (list.kinds & K.Native) {
    at.expose(position);
    return at.whole.solver.unknown;
  }
  const items = at.part(list.kinds & K.Container ? list : at.fresh(K.Array, 3), "items");
  if (list.heap) at.whole.solver.update(list.heap as HeapClass);
  at.whole.solver.exposeVar(items);
  at.join(items, factOf(list.kinds & K.WholeSeries ? K.Real | K.Bool : K.Float));
  return items;
}

/** Keys are hashed by what they hold, so they are always exposed. */
function keysOf(at: RuleContext): KindVar {
  const keys = at.part(at.args[0], "keys");
  at.whole.solver.exposeVar(keys);
  return keys;
}

function pairsOf(at: RuleContext): Fact {
  return at.arrayHolding(at.pairOf(keysOf(at), itemsOf(at)));
}

/** Calls the second argument on each element and its index. Built-in code looks at what it answers. */
function ask(at: RuleContext): void {
  at.whole.solver.exposeVar(at.args.length > 1 ? at.callback(1, itemsOf(at), INDEX) : itemsOf(at));
}

function asking(result: (at: RuleContext, receiver: Fact) => Fact): Rule {
  return (at, [receiver]) => {
    ask(at);
    return result(at, receiver);
  };
}

function storing(kinds: number): Rule {
  return (at, [container]) => {
    if (!isOnly(container, kinds | SOLID)) return undefined;
    at.store(1, itemsOf(at));
    return restrict(container, kinds);
  };
}

const index: Rule = (at, [container, key]) => {
  if (isOnly(container, K.String | SOLID)) return factOf(K.Char | K.None);
  if (!isOnly(container, K.List | K.HashMap | SOLID)) return undefined;
  at.expose(1);
  const { kinds, heap } = container;
  if (
    heap &&
    isOnly(container, K.Array | SOLID) &&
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
  return at.take(itemsOf(at), at.inBounds || (at.args.length > 2 && !(kinds & K.HashMap)) ? 0 : K.None);
};

const setIndex: Rule = (at, [container, key]) => {
  if (!isOnly(container, K.Array | K.HashMap | SOLID)) return undefined;
  at.store(2, itemsOf(at));
  // A store past the end pads with None.
  if (container.kinds & K.Array && !at.inBounds) at.join(itemsOf(at), NONE);
  if (container.kinds & K.HashMap) at.join(keysOf(at), key);
  return restrict(container, K.Array | K.HashMap);
};

const field: Rule = (at, [container]) => {
  const key = at.inst.attr as string;
  if (container.kinds & K.Native) return undefined;
  if (key === "length" && !(container.kinds & K.Record)) return LENGTH;
  const always = everyLayout(container, ({ keys }) => keys.includes(key));
  if (container.kinds & K.HashMap || (key === "length" && !(always && isOnly(container, K.Record | SOLID))))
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

/** The array that is given, or the boxed elements of a series. */
function asArray(at: RuleContext): Fact {
  const [list, items] = [at.args[0], itemsOf(at)];
  return list.kinds & K.Array ? restrict(list, K.Array) : at.arrayOf(items);
}

const elements: Rule = (at, [container]) => {
  if (isOnly(container, K.Array | K.Range | SOLID)) return restrict(container, K.Array | K.Range);
  if (isOnly(container, K.List | SOLID)) return asArray(at);
  if (isOnly(container, K.String | SOLID)) return at.arrayHolding(factOf(K.Char));
  if (isOnly(container, K.Set | SOLID)) return at.arrayOf(keysOf(at));
  return isOnly(container, K.HashMap | SOLID) ? pairsOf(at) : undefined;
};

const append: Rule = (at, [array, ...others]) => {
  if (array.kinds & K.Series || !others.every((other) => isOnly(other, K.Array | K.None))) return undefined;
  if (others.some(({ kinds }) => kinds & K.None)) at.join(itemsOf(at), NONE);
  for (let i = 1; i <= others.length; i++) at.move(itemsOf(at, i), itemsOf(at));
  return restrict(array, K.Array);
};

function reduce(at: RuleContext, fn: number, initial: number): Fact {
  const total = at.part(at.fresh(K.Array), "items");
  at.store(initial, total);
  at.move(at.callback(fn, total, itemsOf(at)), total);
  return at.take(total);
}

function flattened(at: RuleContext, pieces: Fact): Fact | undefined {
  if (!isOnly(pieces, K.Array)) return undefined;
  return pieces.kinds ? at.arrayOf(at.part(pieces, "items")) : at.fresh(K.Array);
}

function arrayRules(): Rules {
  const sameKind = (at: RuleContext): Fact => at.arrayOf(itemsOf(at));
  return {
    opIndex: index,
    opSetIndex: setIndex,
    ...each(["opPush", "arrayPush"], storing(K.Array)),
    ...each(["arrayFirst", "arrayLast"], (at) => at.take(itemsOf(at), K.None)),
    ...each(["arrayPop", "arrayReverse"], (_, [array]) => (array.kinds & K.Series ? undefined : array)),
    ...each(["arrayClone", "arraySlice", "arrayTake", "arraySkip", "restOfArray"], sameKind),
    ...each(["arrayConcat", "spreadInto"], append),
    spreadFirst: (_, [source]) => (isOnly(source, K.Array) ? source : undefined),
    sliceOf: (at, [a]) => factOf(a.kinds & (K.List | K.String), a.kinds & K.Array ? sameKind(at).heap : undefined),
    ...each(["seriesFirst", "seriesLast"], (at) => withKinds(itemsOf(at), itemsOf(at).kinds | K.None)),
    ...each(["seriesSlice", "seriesTake"], (_, [series]) => series),
    arrayUnique: (at) => {
      at.expose(0);
      return sameKind(at);
    },
    // To look for a number is to read the others as doubles, and to look inside nothing.
    ...each(["arrayIndexOf", "arrayIncludes"], (at, [array, wanted], definition) =>
      array.kinds === K.Array && isOnly(wanted, K.Real | K.None) ? at.declared(definition) : undefined,
    ),
    arrayMap: (at) => at.arrayOf(at.callback(1, itemsOf(at), INDEX)),
    arrayFlatMap: (at) => flattened(at, at.callback(1, itemsOf(at), INDEX)),
    arrayForEach: (at) => {
      at.callback(1, itemsOf(at), INDEX);
      return NONE;
    },
    arrayReduce: (at) => reduce(at, 1, 2),
    freeFold: (at) => reduce(at, 2, 1),
    ...each(["arrayFilter", "arrayTakeWhile", "arraySkipWhile", "arrayOrderBy"], asking(sameKind)),
    ...each(
      ["arraySome", "arrayEvery"],
      asking(() => BOOL),
    ),
    arrayFind: asking((at) => at.take(itemsOf(at), K.None)),
    arrayFindIndex: asking(() => factOf(K.Float)),
    arrayCount: asking(() => LENGTH),
    arrayGroupBy: (at) => {
      const [labels, groups] = [at.callback(1, itemsOf(at), INDEX), at.part(at.fresh(K.Array, 4), "items")];
      at.whole.solver.exposeVar(labels);
      at.join(groups, at.arrayOf(itemsOf(at), 2));
      return at.arrayHolding(at.pairOf(labels, groups));
    },
    arrayChunk: (at) => at.arrayHolding(at.arrayOf(itemsOf(at), 1)),
    arrayZip: (at) => at.arrayHolding(at.pairOf(itemsOf(at), itemsOf(at, 1))),
    arrayEnumerate: (at) => {
      const entry = at.record(layoutOf("", "", ["index", "value"]), 1);
      at.join(at.part(entry, "$index"), INDEX);
      at.move(itemsOf(at), at.part(entry, "$value"));
      return at.arrayHolding(entry);
    },
    arrayFlatten: (at) => flattened(at, itemsOf(at)),
    arraySort: (at, args) => {
      // What a comparator answers is only read as a double.
      if (args.length > 1) at.callback(1, itemsOf(at), itemsOf(at));
      // A back end sorts an array of nothing but `number`s and None by itself.
      else if (!isOnly(itemsOf(at), K.Float | K.None)) at.whole.solver.exposeVar(itemsOf(at));
      return sameKind(at);
    },
    freeFilled: (at) => {
      const array = at.fresh(K.Array);
      at.store(1, at.part(array, "items"));
      return array;
    },
    freeRange: (at, args) => {
      if (!args.every((arg) => arg.kinds === K.Int)) return at.arrayHolding(factOf(K.Int | K.Float));
      const ends = args.slice(0, 2).flatMap(({ low, high }) => [low, high]);
      return at.arrayHolding(rangeOf(K.Int, Math.min(0, ...ends), Math.max(0, ...ends)));
    },
    stringSplit: (at) => at.arrayHolding(factOf(K.String)),
    opItems: elements,
    opItem: (at, [sequence]) => {
      if (sequence.kinds & K.Range) return sequence.kinds & K.Array ? undefined : factOf(K.Int | K.Float);
      return at.take(itemsOf(at), at.inBounds ? 0 : K.None);
    },
  };
}

function collectionRules(): Rules {
  const lookingUp =
    (result: (at: RuleContext, receiver: Fact) => Fact): Rule =>
    (at, [receiver]) => {
      at.expose(1);
      return result(at, receiver);
    };
  return {
    newHashMap: (at) => at.fresh(K.HashMap),
    newSet: (at) => at.fresh(K.Set),
    newDeque: (at) => at.fresh(K.Deque),
    mapGet: lookingUp((at) => at.take(itemsOf(at), K.None)),
    mapGetOrDefault: lookingUp((at) => {
      at.store(2, itemsOf(at));
      return at.take(itemsOf(at));
    }),
    ...each(
      ["mapHas", "setHas"],
      lookingUp(() => BOOL),
    ),
    ...each(
      ["mapDelete", "setDelete"],
      lookingUp((_, receiver) => receiver),
    ),
    ...each(["mapSet", "setAdd"], (at, [receiver, key, value]) => {
      at.join(keysOf(at), key);
      if (value) at.store(2, itemsOf(at));
      return receiver;
    }),
    mapKeys: (at) => at.arrayOf(keysOf(at)),
    mapValues: (at) => at.arrayOf(itemsOf(at)),
    mapEntries: pairsOf,
    mapForEach: (at) => {
      at.callback(1, keysOf(at), itemsOf(at));
      return factOf(K.Unit);
    },
    ...each(["dequePushBack", "dequePushFront"], storing(K.Deque)),
    ...each(["dequePeekBack", "dequePeekFront", "dequeGet"], (at) => at.take(itemsOf(at), K.None)),
  };
}

export function containerRules(): Rules {
  const cell: Rule = (at) => {
    const made = at.fresh(K.Cell);
    at.store(0, at.part(made, "items"));
    return made;
  };
  return {
    ...arrayRules(),
    ...collectionRules(),
    opField: field,
    opSetField: setField,
    plainObject: (_, [object]) => (isPlainObject(object) ? restrict(object, K.Record) : undefined),
    opCell: cell,
    asCell: (at, args, definition) => {
      if (args[0].kinds & K.Cell) return args[0].kinds === K.Cell ? args[0] : undefined;
      return cell(at, args, definition);
    },
    opLoad: (at) => at.take(itemsOf(at)),
    opStore: (at) => {
      at.store(1, itemsOf(at));
      return NONE;
    },
  };
}
