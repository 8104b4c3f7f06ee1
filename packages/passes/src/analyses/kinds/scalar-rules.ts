/** What is known about the definitions that compute numbers, text and bools. A definition without a rule is unknown. */

import { ERR, OK, partsOf } from "@shapec/ir";
import type { Definition } from "@shapec/runtime";
import {
  type Arithmetic,
  absoluteOf,
  arithmeticOf,
  type Bitwise,
  bitwiseOf,
  type Interval,
  intsIn,
  negationOf,
} from "./arithmetic.ts";
import { BITS_OF_KIND, type Fact, factOf, fieldPart, hasResultLayouts, isOnly, K, rangeOf, restrict } from "./fact.ts";
import { each, type Rule, type Rules, type Site } from "./site.ts";

const TEXT = K.String | K.Char;
const WHOLE = K.Int | K.Big;

const SIZED_INTS: ReadonlyMap<unknown, Interval> = new Map([
  ["i8", [-128, 127]],
  ["u8", [0, 255]],
  ["i16", [-32768, 32767]],
  ["u16", [0, 65535]],
  ["i32", [-2147483648, 2147483647]],
  ["u32", [0, 4294967295]],
]);

function declared({ returns }: Definition): Fact {
  return factOf(returns ? BITS_OF_KIND[returns] : K.Any);
}

function plus(fact: Fact, kinds: number): Fact {
  return { ...restrict(fact, K.Any), kinds: fact.kinds | kinds };
}

const add: Rule = (site, [a, b]) => {
  if (a.kinds & b.kinds & K.Record) return undefined;
  const numeric = arithmeticOf("add", a, b);
  const kinds = numeric.kinds | ((a.kinds | b.kinds) & TEXT ? K.String : 0);
  if (!(a.kinds & b.kinds & K.Array)) return rangeOf(kinds, numeric.low, numeric.high);
  site.move(site.part(b, "items"), site.part(a, "items"));
  return factOf(kinds | K.Array, a.heap);
};

function arithmetic(op: Arithmetic): Rule {
  return (_, [a, b]) => arithmeticOf(op, a, b);
}

function bitwise(op: Bitwise): Rule {
  return (_, [a, b]) => bitwiseOf(op, a, b);
}

/** A copy would make `xs == []` take linear time, so holders that may be compared part by part are exposed. */
const equality: Rule = (site, [a, b]) => {
  const isBlank = site.inst.args.some(({ op, attr }) => op === "const" && partsOf(attr)?.length === 0);
  if (a.kinds & b.kinds & K.Holder && !isBlank) for (const i of [0, 1]) site.expose(i);
  return factOf(K.Bool);
};

const showing: Rule = (site, args, definition) => {
  args.forEach((arg, i) => {
    site.passing[i] = site.around.displayOf(arg);
  });
  return declared(definition);
};

const copying: Rule = (site, args, definition) => {
  for (let i = 0; i < args.length; i++) site.copy(i);
  return declared(definition);
};

function sizeOf({ inst }: Site): Fact {
  const interval = SIZED_INTS.get(inst.args[inst.args.length - 1].attr);
  return interval ? intsIn(interval, 0) : factOf(WHOLE);
}

/** Truncating a `number` can give any int; the other kinds in `kept` pass through. */
function truncated(a: Fact, kept: number): Fact {
  return a.kinds & ~K.Int & ~kept ? factOf(WHOLE | (a.kinds & kept), a.heap) : restrict(a, K.Int | kept);
}

export function scalarRules(): Rules {
  return {
    // These look no further than the outside of their operands.
    ...each(
      [
        ...(["opFadd", "opFsub", "opFmul", "opFdiv", "opFrem", "opFpow", "opFlt", "opFle", "opFgt", "opFge"] as const),
        ...(["opLt", "opLe", "opGt", "opGe", "opNot", "opTruthy", "opIsNone", "anyIsSome", "anyIsOk"] as const),
        ...(["anyIsErr", "anyType", "isFailure", "hasType", "isVariant", "isUnit", "hasField", "hasLength"] as const),
        ...(["arrayIsEmpty", "collectionIsEmpty", "freeIsArray", "freeIsObject", "freeIsNumber"] as const),
      ],
      (_site, _args, definition) => declared(definition),
    ),
    ...each(["opAdd", "opIadd"], add),
    ...each(["opSub", "opIsub"], arithmetic("sub")),
    ...each(["opMul", "opImul"], arithmetic("mul")),
    ...each(["opDiv", "opIdiv"], arithmetic("div")),
    ...each(["opNeg", "opIneg"], (_, [a]) => negationOf(a)),
    opRem: arithmetic("rem"),
    opPow: arithmetic("pow"),
    opBitAnd: bitwise("bit_and"),
    opBitOr: bitwise("bit_or"),
    opBitXor: bitwise("bit_xor"),
    opShl: bitwise("shl"),
    opShr: bitwise("shr"),
    opBitNot: (_, [a]) => (a.kinds & K.Big ? factOf(WHOLE) : rangeOf(a.kinds & K.Int, -1 - a.high, -1 - a.low)),
    ...each(["equals", "opNe"], equality),
    ...each(["opFormat", "freePrint", "show"], showing),
    ...each(
      ["showPlainly", "freeFormat", "freeToString", "arrayJoin", "arrayAverage", "noMatchMessage", "uncaughtMessage"],
      copying,
    ),
    ...each(["arraySum", "arrayMin", "arrayMax"], (site) => {
      site.copy(0);
      return factOf(K.Int | K.Float);
    }),
    ...each(["arrayLen", "opCount", "freeLen", "byteLength", "collectionLen"], (_, [a]) =>
      a.kinds & K.Range ? factOf(K.Int) : rangeOf(K.Int, 0, 2 ** 31 - 1),
    ),
    ...each(["stringIndexOf", "stringCodePointAt"], () => rangeOf(K.Int, -1, 2 ** 31 - 2)),
    stringCharAt: () => factOf(K.Char | K.None),
    ...each(["charToUppercase", "charToLowercase"], () => factOf(TEXT)),
    numberAbs: (_, [a]) => absoluteOf(a),
    numberSign: (_, [a]) => rangeOf((a.kinds & WHOLE ? K.Int : 0) | (a.kinds & ~WHOLE ? K.Float : 0), -1, 1),
    ...each(["numberFloor", "numberCeil", "numberRound"], (_, [a]) =>
      plus(restrict(a, WHOLE), a.kinds & ~WHOLE ? K.Float : 0),
    ),
    numberClamp: (_, [a]) => factOf((a.kinds & WHOLE ? WHOLE : 0) | (a.kinds & ~WHOLE ? K.Float : 0)),
    ...each(["mathMin", "mathMax"], (site, args) => {
      if (args.length === 1) site.copy(0);
      return factOf(args.length === 1 ? K.Float | K.None : K.Float);
    }),
    ...each(["asInt", "numberToInt"], (_, [a]) =>
      isOnly(a, K.Char | K.None) ? rangeOf(K.Int, 0, 0x10ffff) : truncated(restrict(a, ~K.None), 0),
    ),
    fieldInt: (_, [a]) => truncated(a, ~(K.Float | WHOLE)),
    fieldNumber: (_, [a]) => plus(restrict(a, ~WHOLE), a.kinds & WHOLE ? K.Float : 0),
    wrap: (site, [a]) => ({ ...plus(sizeOf(site), a.kinds & ~K.Numeric), heap: a.heap }),
    ...each(["wrapAdd", "wrapSub", "wrapMul"], (site, [a, b]) =>
      isOnly(a, WHOLE | K.None) && isOnly(b, WHOLE | K.None) ? sizeOf(site) : undefined,
    ),
    ...each(["anyClone", "expectShape"], (_, [a]) => a),
    anyMap: (_, [a]) => (a.kinds === K.None ? a : undefined),
    ...each(["unwrapSuccess", "anyUnwrap", "anyUnwrapOr"], (site, [a, otherwise], definition) => {
      if (!(a.kinds & K.Record)) {
        // An Option is the value itself.
        const either = site.part(site.fresh(K.Array), "items");
        for (let i = 0; i < (otherwise ? 2 : 1); i++) site.store(i, either);
        return site.take(either);
      }
      const mayKeepErr = definition.uses[0] === "lends" && a.layout !== OK;
      if (mayKeepErr || !isOnly(a, K.Record | K.None)) return undefined;
      if (!hasResultLayouts(a)) return undefined;
      const payload = site.part(a, fieldPart(OK, "$0"));
      if (otherwise) site.store(1, payload);
      return site.take(payload, a.kinds & K.None);
    }),
    failureOf: (site, [a]) => {
      const failure = site.record(ERR);
      const payload = site.part(failure, fieldPart(ERR, "$0"));
      site.move(site.part(a, fieldPart(ERR, "$0")), payload);
      if (a.kinds !== K.Record || a.layout !== ERR) site.join(payload, factOf(K.String));
      return failure;
    },
    hasMethod: (site, _, definition) => {
      site.around.dispatch(String(site.inst.args[1].attr));
      return site.unknown(definition);
    },
  };
}
