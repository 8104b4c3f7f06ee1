/** What is known about the definitions that compute numbers, text and bools. A definition without a rule is unknown. */

import { ERR, OK, partsOf } from "@shapec/ir";
import { type Interval, intsIn } from "./arithmetic.ts";
import { each, type Rule, type RuleContext, type Rules } from "./context.ts";
import { type Fact, factOf, fieldPart, hasResultLayouts, isOnly, K, rangeOf, restrict, withKinds } from "./fact.ts";

const SIZED_INTS: ReadonlyMap<unknown, Interval> = new Map([
  ["i8", [-128, 127]],
  ["u8", [0, 255]],
  ["i16", [-32768, 32767]],
  ["u16", [0, 65535]],
  ["i32", [-2147483648, 2147483647]],
  ["u32", [0, 4294967295]],
]);

function plus(fact: Fact, kinds: number): Fact {
  return withKinds(fact, fact.kinds | kinds);
}

/** A copy would make `xs == []` take linear time, so containers that may be compared part by part are exposed. */
const equality: Rule = (at, [a, b]) => {
  const isBlank = at.inst.args.some(({ op, attr }) => op === "const" && partsOf(attr)?.length === 0);
  const mayBeAlike = a.kinds & b.kinds & K.Container || (a.kinds & K.List && b.kinds & K.List);
  if (mayBeAlike && !isBlank) for (const i of [0, 1]) at.expose(i);
  return factOf(K.Bool);
};

const showing: Rule = (at, args, definition) => {
  args.forEach((arg, i) => {
    at.pass(i, at.whole.displayOf(arg));
    if (!at.passing[i] || arg.kinds & K.Native) at.dispatch("display");
  });
  return at.declared(definition);
};

const copying: Rule = (at, args, definition) => {
  for (let i = 0; i < args.length; i++) at.copy(i);
  return at.declared(definition);
};

function sizeOf({ inst }: RuleContext): Fact {
  const interval = SIZED_INTS.get(inst.args[inst.args.length - 1].attr);
  return interval ? intsIn(interval, 0) : factOf(K.Whole);
}

/** Truncating a `number` can give any int; the other kinds in `kept` pass through. */
function truncated(a: Fact, kept: number): Fact {
  return a.kinds & ~K.Int & ~kept ? factOf(K.Whole | (a.kinds & kept), a.heap) : restrict(a, K.Int | kept);
}

export function scalarRules(): Rules {
  return {
    // These look no further than the outside of their operands.
    ...each(
      [
        ...(["opFrem", "opFpow", "opNot", "opTruthy", "opIsNone", "anyIsSome", "anyIsOk"] as const),
        ...(["anyIsErr", "anyType", "isFailure", "hasType", "isVariant", "isUnit", "hasField", "hasLength"] as const),
        ...(["arrayIsEmpty", "collectionIsEmpty", "freeIsArray", "freeIsObject", "freeIsNumber"] as const),
      ],
      (at, _, definition) => at.declared(definition),
    ),
    ...each(["equals", "opNe"], equality),
    ...each(["opFormat", "freePrint", "show"], showing),
    ...each(["showPlainly", "freeFormat", "freeToString", "arrayJoin", "noMatchMessage", "uncaughtMessage"], copying),
    arraySum: (at) => {
      at.copy(0);
      return factOf(K.Int | K.Float);
    },
    ...each(["arrayMin", "arrayMax"], (at) => {
      at.copy(0);
      return factOf(K.Whole | K.Float);
    }),
    ...each(["arrayLen", "seriesLen", "opCount", "freeLen", "byteLength", "collectionLen"], (_, [a]) =>
      a.kinds & (K.Range | K.Native) ? factOf(K.Int) : rangeOf(K.Int, 0, 2 ** 31 - 1),
    ),
    ...each(["stringIndexOf", "stringCodePointAt"], () => rangeOf(K.Int, -1, 2 ** 31 - 2)),
    stringCharAt: () => factOf(K.Char | K.None),
    ...each(["charToUppercase", "charToLowercase"], () => factOf(K.Text)),
    numberSign: (_, [a]) => rangeOf((a.kinds & K.Whole ? K.Int : 0) | (a.kinds & ~K.Whole ? K.Float : 0), -1, 1),
    ...each(["numberFloor", "numberCeil", "numberRound"], (_, [a]) =>
      plus(restrict(a, K.Whole), a.kinds & ~K.Whole ? K.Float : 0),
    ),
    numberClamp: (_, [a]) => factOf((a.kinds & K.Whole ? K.Whole : 0) | (a.kinds & ~K.Whole ? K.Float : 0)),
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
    anyMap: (_, [a]) => (a.kinds === K.None ? a : undefined),
    ...each(["unwrapSuccess", "anyUnwrap", "anyUnwrapOr"], (at, [a, otherwise], definition) => {
      if (!(a.kinds & K.Record)) {
        // An Option is the value itself.
        const either = at.part(at.fresh(K.Array), "items");
        for (let i = 0; i < (otherwise ? 2 : 1); i++) at.store(i, either);
        return at.take(either);
      }
      const mayKeepErr = definition.uses[0] === "lends" && a.layout !== OK;
      if (mayKeepErr || !isOnly(a, K.Record | K.None)) return undefined;
      if (!hasResultLayouts(a)) return undefined;
      const payload = at.part(a, fieldPart(OK, "$0"));
      if (otherwise) at.store(1, payload);
      return at.take(payload, a.kinds & K.None);
    }),
    failureOf: (at, [a]) => {
      const failure = at.record(ERR);
      const payload = at.part(failure, fieldPart(ERR, "$0"));
      at.move(at.part(a, fieldPart(ERR, "$0")), payload);
      if (a.kinds !== K.Record || a.layout !== ERR) at.join(payload, factOf(K.String));
      return failure;
    },
    dropValue: (at, [value]) => {
      at.isIdle = !at.whole.hasMethod(value, "drop");
      return at.isIdle ? factOf(K.None) : undefined;
    },
    hasMethod: ({ inst }) =>
      inst.args[1].op === "const" && typeof inst.args[1].attr === "string" ? factOf(K.Bool) : undefined,
  };
}
