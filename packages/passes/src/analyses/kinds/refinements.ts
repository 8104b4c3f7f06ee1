/** What is known of some definitions beyond their signatures: the ranges of ints, and how values are shown and compared. */

import { ERR, OK, partsOf } from "@shapec/ir";
import type { Interval } from "./arithmetic.ts";
import type { HeapClass } from "./constraints.ts";
import { each, type KindRule, type KindRules, type RuleContext } from "./context.ts";
import { select } from "./dispatch.ts";
import { factOf, fieldPart, isOnly, K, type KindFact, LENGTH, MAX_INT, rangeOf, restrict, withKinds } from "./fact.ts";
import type { CodeName } from "./plan.ts";
import { POSITION } from "./signatures.ts";

const SIZED_INTS: ReadonlyMap<unknown, Interval> = new Map([
  ["i8", [-128, 127]],
  ["u8", [0, 255]],
  ["i16", [-32768, 32767]],
  ["u16", [0, 65535]],
  ["i32", [-2147483648, 2147483647]],
  ["u32", [0, 4294967295]],
]);

function plus(fact: KindFact, kinds: number): KindFact {
  return withKinds(fact, fact.kinds | kinds);
}

const SHORT = rangeOf(K.Int, -1, POSITION.high);

/** What `int` means in the results of these. Elsewhere it may be any. */
export const INT_RANGES: Readonly<Partial<Record<CodeName, KindFact>>> = {
  arrayLen: LENGTH,
  seriesLen: LENGTH,
  byteLength: LENGTH,
  collectionLen: LENGTH,
  arrayCount: LENGTH,
  arrayEnumerate: POSITION,
  iteratorEnumerate: rangeOf(K.Int, 0, MAX_INT),
  iteratorCount: rangeOf(K.Int, 0, MAX_INT),
  stringIndexOf: SHORT,
  stringCodePointAt: SHORT,
};

/** A copy would make `xs == []` take linear time, and `==` reads an unboxed `number` as well as a boxed one. */
const equality: KindRule = (at, [a, b]) => {
  const isBlank = at.inst.args.some(({ op, attr }) => op === "const" && partsOf(attr)?.length === 0);
  const mayBeAlike = a.kinds & b.kinds & K.Container || (a.kinds & K.List && b.kinds & K.List);
  if (mayBeAlike && !isBlank) at.program.copies.addComparison(at.ownPlan(), [a, b]);
  return factOf(K.Bool);
};

const search: KindRule = (at, [array, wanted], definition) => {
  if (!isOnly(array, K.Array | K.None)) return undefined;
  at.program.copies.addComparison(at.ownPlan(), [array, wanted]);
  return at.declared(definition);
};

const showing: KindRule = (at, args, definition) => {
  for (let i = 0; i < args.length; i++) {
    const way = at.program.displayOf(args[i]);
    at.pass(i, way);
    if (!way || args[i].kinds & K.Native) at.dispatch("display");
  }
  return at.declared(definition);
};

const SCALAR_FORMS: Readonly<Record<string, number>> = {
  int: K.Int,
  number: K.Float,
  real: K.Real,
  series: K.FloatSeries,
};

/** An array that passes gets a class of its own, in which its numbers may be unboxed. */
const narrowing: KindRule = (at, [value]) => {
  const { op, attr } = at.inst.args[1];
  const [, open, name] =
    (op === "const" && typeof attr === "string" && /^(\[*)(int|number|real|series)\]*$/.exec(attr)) || [];
  if (!name || attr !== `${open}${name}${"]".repeat(open.length)}`) return undefined;
  if (!open) return plus(restrict(value, SCALAR_FORMS[name]), value.kinds & ~SCALAR_FORMS[name] ? K.None : 0);
  let fact = factOf(SCALAR_FORMS[name]);
  for (let level = 0; level < open.length; level++) {
    const array = at.fresh(K.Array, level);
    at.join(at.part(array, "items"), fact);
    fact = array;
  }
  at.copy(0, true);
  at.unboxResult(at.state.slot(at.inst));
  return plus(fact, K.None);
};

/** Without a type, each number is a `number`, unless it is an int too large for a double. */
const parsingJson: KindRule = (at, args) => {
  if (args.length > 1) return undefined;
  const { graph } = at;
  const tree = at.fresh(K.None | K.Bool | K.Big | K.Float | K.String | K.Array | K.HashMap, 1);
  at.join(at.part(tree, "items"), tree);
  at.join(at.part(tree, "keys"), factOf(K.String));
  const result = at.fresh(K.Record);
  for (const layout of [OK, ERR]) (result.heap as HeapClass).addLayout(layout);
  at.join(at.part(result, fieldPart(OK, "$0")), tree);
  at.join(at.part(result, fieldPart(ERR, "$0")), factOf(K.String));
  graph.expose(result);
  return result;
};

function sizeOf({ inst }: RuleContext): KindFact {
  const interval = SIZED_INTS.get(inst.args[inst.args.length - 1].attr);
  return interval ? rangeOf(K.Int, ...interval) : factOf(K.Whole);
}

/** Truncating a `number` can give any int; the other kinds in `kept` pass through. */
function truncated(a: KindFact, kept: number): KindFact {
  return a.kinds & ~K.Int & ~kept ? factOf(K.Whole | (a.kinds & kept), a.heap) : restrict(a, K.Int | kept);
}

export function refinements(): KindRules {
  return {
    ...each(["equals", "opNe"], equality),
    ...each(["opFormat", "freePrint", "show"], showing),
    jsonParse: parsingJson,
    narrowed: narrowing,
    ...each(["arrayIndexOf", "arrayIncludes"], search),
    ...each(["opCount", "freeLen"], (_, [a]) => (a.kinds & (K.Range | K.Native) ? factOf(K.Int) : LENGTH)),
    // A back end sorts an array of nothing but `number`s and None by itself.
    arraySort: (at, [array, order]) =>
      !order && isOnly(at.itemsOf(array), K.Float | K.None) ? at.arrayOf(at.itemsOf(array)) : undefined,
    freeRange: (at, args) => {
      if (!args.every((arg) => arg.kinds === K.Int)) return at.arrayHolding(factOf(K.Real));
      const ends = args.slice(0, 2).flatMap(({ low, high }) => [low, high]);
      return at.arrayHolding(rangeOf(K.Int, Math.min(0, ...ends), Math.max(0, ...ends)));
    },
    numberSign: (_, [a]) => rangeOf((a.kinds & K.Whole ? K.Int : 0) | (a.kinds & ~K.Whole ? K.Float : 0), -1, 1),
    ...each(["numberFloor", "numberCeil", "numberRound"], (_, [a]) =>
      plus(restrict(a, K.Whole), a.kinds & ~K.Whole ? K.Float : 0),
    ),
    ...each(["asInt", "numberToInt"], (_, [a]) =>
      isOnly(a, K.Char | K.None) ? rangeOf(K.Int, 0, 0x10ffff) : truncated(restrict(a, ~K.None), 0),
    ),
    fieldInt: (_, [a]) => truncated(a, ~(K.Float | K.Whole)),
    fieldNumber: (_, [a]) => plus(restrict(a, ~K.Whole), a.kinds & K.Whole ? K.Float : 0),
    wrap: (at, [a]) => ({ ...plus(sizeOf(at), a.kinds & ~K.Numeric), heap: a.heap }),
    ...each(["wrapAdd", "wrapSub", "wrapMul"], (at, [a, b]) =>
      isOnly(a, K.Whole | K.None) && isOnly(b, K.Whole | K.None) ? sizeOf(at) : undefined,
    ),
    ...each(["anyClone", "expectShape"], (_, [a]) => a),
    unwrapSuccess: (at, [a]) => {
      if (!(a.kinds & K.Record)) return a;
      const isSuccess = isOnly(a, K.Record | K.None) && a.layout === OK;
      return isSuccess ? at.take(at.part(a, fieldPart(OK, "$0")), a.kinds & K.None) : undefined;
    },
    failureOf: (at, [a]) => {
      const failure = at.record(ERR);
      const payload = at.part(failure, fieldPart(ERR, "$0"));
      at.move(at.part(a, fieldPart(ERR, "$0")), payload);
      if (a.kinds !== K.Record || a.layout !== ERR) at.join(payload, factOf(K.String));
      return failure;
    },
    dropValue: (at, [value]) => {
      if (select(at.program.module, "drop", value)) return undefined;
      at.ownPlan().isIdle = true;
      return factOf(K.None);
    },
    hasMethod: (at, _, definition) =>
      typeof at.inst.args[1].attr === "string" && at.inst.args[1].op === "const" ? undefined : at.unknown(definition),
  };
}
