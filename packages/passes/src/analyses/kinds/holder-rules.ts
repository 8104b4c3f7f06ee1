/**
 * What is known about the definitions that move values in and out of collections and cells. Most never look at those
 * values, so they work on bare numbers as well as on boxed ones.
 */
import { slotOf } from "@shapec/ir";
import { everyLayout, type Fact, factOf, isOnly, K, rangeOf, restrict } from "./fact.ts";
import type { Slot } from "./flow.ts";
import { each, type Rule, type Rules, type Site } from "./site.ts";

const INDEX = rangeOf(K.Int, 0, 2 ** 31 - 2);
const LENGTH = rangeOf(K.Int, 0, 2 ** 31 - 1);
const BOOL = factOf(K.Bool);
const NONE = factOf(K.None);
/** Kinds that have neither elements nor fields, so that reaching into one fails. */
const SOLID = K.None | K.Unit | K.Bool | K.Numeric | K.Char;

function itemsOf(site: Site, position = 0): Slot {
  return site.part(site.args[position], "items");
}

/** Keys are hashed by what they hold, so they are always exposed. */
function keysOf(site: Site): Slot {
  const keys = site.part(site.args[0], "keys");
  site.around.flow.exposeSlot(keys);
  return keys;
}

function arrayHolding(site: Site, fact: Fact): Fact {
  const array = site.fresh(K.Array);
  site.join(site.part(array, "items"), fact);
  if (fact.kinds & K.Float) site.around.flow.exposeSlot(site.part(array, "items"));
  return array;
}

function pairsOf(site: Site): Fact {
  const pair = site.arrayOf(itemsOf(site), 1);
  site.move(keysOf(site), site.part(pair, "items"));
  return arrayHolding(site, pair);
}

/** Calls the second argument on each element and its index. Built-in code looks at what it answers. */
function ask(site: Site, second: Slot | Fact = INDEX): void {
  site.around.flow.exposeSlot(site.args.length > 1 ? site.callback(1, itemsOf(site), second) : itemsOf(site));
}

function asking(result: (site: Site, receiver: Fact) => Fact): Rule {
  return (site, [receiver]) => {
    ask(site);
    return result(site, receiver);
  };
}

function storing(kinds: number): Rule {
  return (site, [holder]) => {
    if (!isOnly(holder, kinds | SOLID)) return undefined;
    site.store(1, itemsOf(site));
    return restrict(holder, kinds);
  };
}

const index: Rule = (site, [holder]) => {
  if (isOnly(holder, K.String | SOLID)) return factOf(K.Char | K.None);
  if (!isOnly(holder, K.Array | K.HashMap | SOLID)) return undefined;
  site.expose(1);
  return site.take(itemsOf(site), site.inBounds ? 0 : K.None);
};

const setIndex: Rule = (site, [holder, key]) => {
  if (!isOnly(holder, K.Array | K.HashMap | SOLID)) return undefined;
  site.store(2, itemsOf(site));
  // A store past the end pads with None.
  if (holder.kinds & K.Array && !site.inBounds) site.join(itemsOf(site), NONE);
  if (holder.kinds & K.HashMap) site.join(keysOf(site), key);
  return restrict(holder, K.Array | K.HashMap);
};

const field: Rule = (site, [holder]) => {
  const key = site.inst.attr as string;
  if (key === "length" && !(holder.kinds & K.Record)) return LENGTH;
  const always = everyLayout(holder, ({ keys }) => keys.includes(key));
  if (holder.kinds & K.HashMap || (key === "length" && !(always && isOnly(holder, K.Record | SOLID)))) return undefined;
  return holder.kinds & K.Record ? site.take(site.field(holder, key), always ? 0 : K.None) : factOf(0);
};

const setField: Rule = (site, [holder]) => {
  const key = site.inst.attr as string;
  const isFixed = everyLayout(holder, ({ type, variant, keys }) => !variant && (type !== "" || keys.includes(key)));
  if (holder.kinds & K.HashMap || !isFixed) return undefined;
  site.store(1, site.part(holder, slotOf(key)));
  return restrict(holder, K.Record);
};

const elements: Rule = (site, [holder]) => {
  if (isOnly(holder, K.Array | K.Range | SOLID)) return restrict(holder, K.Array | K.Range);
  if (isOnly(holder, K.String | SOLID)) return arrayHolding(site, factOf(K.Char));
  if (isOnly(holder, K.Set | SOLID)) return site.arrayOf(keysOf(site));
  return isOnly(holder, K.HashMap | SOLID) ? pairsOf(site) : undefined;
};

const append: Rule = (site, [array, ...others]) => {
  if (!others.every((other) => isOnly(other, K.Array | K.None))) return undefined;
  if (others.some(({ kinds }) => kinds & K.None)) site.join(itemsOf(site), NONE);
  for (let i = 1; i <= others.length; i++) site.move(itemsOf(site, i), itemsOf(site));
  return restrict(array, K.Array);
};

function reduce(site: Site, fn: number, initial: number): Fact {
  const total = site.part(site.fresh(K.Array), "items");
  site.store(initial, total);
  site.move(site.callback(fn, total, itemsOf(site)), total);
  return site.take(total);
}

function arrayRules(): Rules {
  const sameKind = (site: Site): Fact => site.arrayOf(itemsOf(site));
  return {
    opIndex: index,
    opSetIndex: setIndex,
    ...each(["opPush", "arrayPush"], storing(K.Array)),
    ...each(["arrayFirst", "arrayLast"], (site) => site.take(itemsOf(site), K.None)),
    ...each(["arrayPop", "arrayReverse"], (_, [array]) => array),
    ...each(["arrayClone", "arraySlice", "arrayTake", "arraySkip", "restOfArray"], sameKind),
    ...each(["arrayConcat", "spreadInto"], append),
    spreadFirst: (_, [source]) => (isOnly(source, K.Array) ? source : undefined),
    sliceOf: (site, [a]) => factOf(a.kinds & (K.Array | K.String), a.kinds & K.Array ? sameKind(site).heap : undefined),
    arrayUnique: (site) => {
      site.expose(0);
      return sameKind(site);
    },
    arrayMap: (site) => site.arrayOf(site.callback(1, itemsOf(site), INDEX)),
    arrayFlatMap: (site) => {
      const pieces = site.callback(1, itemsOf(site), INDEX);
      if (!isOnly(pieces, K.Array)) return undefined;
      return pieces.kinds ? site.arrayOf(site.part(pieces, "items")) : site.fresh(K.Array);
    },
    arrayForEach: (site) => {
      site.callback(1, itemsOf(site), INDEX);
      return NONE;
    },
    arrayReduce: (site) => reduce(site, 1, 2),
    freeFold: (site) => reduce(site, 2, 1),
    ...each(["arrayFilter", "arrayTakeWhile", "arraySkipWhile", "arrayOrderBy"], asking(sameKind)),
    ...each(
      ["arraySome", "arrayEvery"],
      asking(() => BOOL),
    ),
    arrayFind: asking((site) => site.take(itemsOf(site), K.None)),
    arrayFindIndex: asking(() => factOf(K.Float)),
    arrayCount: asking(() => LENGTH),
    arraySort: (site) => {
      ask(site, itemsOf(site));
      return sameKind(site);
    },
    freeFilled: (site) => {
      const array = site.fresh(K.Array);
      site.store(1, site.part(array, "items"));
      return array;
    },
    freeRange: (site, args) => {
      if (!args.every((arg) => arg.kinds === K.Int)) return arrayHolding(site, factOf(K.Int | K.Float));
      const ends = args.slice(0, 2).flatMap(({ low, high }) => [low, high]);
      return arrayHolding(site, rangeOf(K.Int, Math.min(0, ...ends), Math.max(0, ...ends)));
    },
    stringSplit: (site) => arrayHolding(site, factOf(K.String)),
    opItems: elements,
    opItem: (site, [sequence]) => {
      if (sequence.kinds & K.Range) return sequence.kinds & K.Array ? undefined : factOf(K.Int | K.Float);
      return site.take(itemsOf(site), site.inBounds ? 0 : K.None);
    },
  };
}

function collectionRules(): Rules {
  const lookingUp =
    (result: (site: Site, receiver: Fact) => Fact): Rule =>
    (site, [receiver]) => {
      site.expose(1);
      return result(site, receiver);
    };
  return {
    newHashMap: (site) => site.fresh(K.HashMap),
    newSet: (site) => site.fresh(K.Set),
    newDeque: (site) => site.fresh(K.Deque),
    mapGet: lookingUp((site) => site.take(itemsOf(site), K.None)),
    mapGetOrDefault: lookingUp((site) => {
      site.store(2, itemsOf(site));
      return site.take(itemsOf(site));
    }),
    ...each(
      ["mapHas", "setHas"],
      lookingUp(() => BOOL),
    ),
    ...each(
      ["mapDelete", "setDelete"],
      lookingUp((_, receiver) => receiver),
    ),
    ...each(["mapSet", "setAdd"], (site, [receiver, key, value]) => {
      site.join(keysOf(site), key);
      if (value) site.store(2, itemsOf(site));
      return receiver;
    }),
    mapKeys: (site) => site.arrayOf(keysOf(site)),
    mapValues: (site) => site.arrayOf(itemsOf(site)),
    mapEntries: pairsOf,
    mapForEach: (site) => {
      site.callback(1, keysOf(site), itemsOf(site));
      return factOf(K.Unit);
    },
    ...each(["dequePushBack", "dequePushFront"], storing(K.Deque)),
    ...each(["dequePeekBack", "dequePeekFront", "dequeGet"], (site) => site.take(itemsOf(site), K.None)),
  };
}

export function holderRules(): Rules {
  const cell: Rule = (site) => {
    const made = site.fresh(K.Cell);
    site.store(0, site.part(made, "items"));
    return made;
  };
  return {
    ...arrayRules(),
    ...collectionRules(),
    opField: field,
    opSetField: setField,
    opCell: cell,
    asCell: (site, args, definition) => {
      if (args[0].kinds & K.Cell) return args[0].kinds === K.Cell ? args[0] : undefined;
      return cell(site, args, definition);
    },
    opLoad: (site) => site.take(itemsOf(site)),
    opStore: (site) => {
      site.store(1, itemsOf(site));
      return NONE;
    },
  };
}
