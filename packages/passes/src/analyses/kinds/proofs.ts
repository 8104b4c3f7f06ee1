/** What the outcome of a test says about its operands. One that is narrowed to nothing rules the outcome out. */
import { ERR, type Layout, type Module, OK, OPS, type Operand, RELATIONS, type Relation } from "@shapec/ir";
import { kindsOfType, select } from "./dispatch.ts";
import { everyLayout, type Fact, hasResultLayouts, isOnly, K, restrict } from "./fact.ts";

export type Narrowing = (fact: Fact, read: (operand: Operand) => Fact) => Fact;

export interface Proof {
  readonly value: Operand;
  readonly narrow: Narrowing;
  /** A value that it is less than. */
  readonly below?: Operand;
}

export function proofsOf(module: Module, condition: Operand, outcome: boolean): Proof[] {
  let test = condition;
  let holds = outcome;
  for (; test.op === "not" || test.op === "truthy"; test = test.args[0]) holds = holds === (test.op === "truthy");
  const [a, b] = test.args;
  const { relation } = OPS[test.op];
  if (relation) {
    const proved = holds ? relation : RELATIONS[relation].negated;
    const { mirrored } = RELATIONS[proved];
    return [
      { value: a, narrow: (fact, read) => compared(fact, proved, read(b)), below: proved === "lt" ? b : undefined },
      { value: b, narrow: (fact, read) => compared(fact, mirrored, read(a)), below: mirrored === "lt" ? a : undefined },
    ];
  }
  const narrow = a && narrowingBy(module, test, holds);
  return narrow ? [{ value: a, narrow }] : holds ? [{ value: test, narrow: withoutNone }] : [];
}

/** For a test of what its first operand is. */
function narrowingBy(module: Module, { op, attr, args }: Operand, holds: boolean): Narrowing | undefined {
  const ofKinds =
    (kinds: number): Narrowing =>
    (fact) =>
      restrict(fact, holds ? kinds : ~kinds);
  const ofLayouts = (fact: Fact, passes: (layout: Layout) => boolean): Fact =>
    restrict(
      fact,
      (holds ? K.Record : K.Any) & ~(everyLayout(fact, (layout) => passes(layout) !== holds) ? K.Record : 0),
    );
  if (op === "is_none") return ofKinds(K.None);
  if (op === "is")
    return (fact) =>
      restrict(
        ofLayouts(fact, (layout) => layout === attr),
        K.Any,
        holds ? attr : undefined,
      );
  if (op !== "builtin") return undefined;
  if (attr === "isArray") return ofKinds(K.List);
  if (attr === ".is_failure") {
    if (holds) return (fact) => restrict(fact, K.None | K.Record, ERR);
    return (fact) => restrict(fact, ~K.None, hasResultLayouts(fact) ? OK : fact.layout);
  }
  const name = args[1]?.op === "const" ? args[1].attr : undefined;
  if (typeof name !== "string") return undefined;
  if (attr === ".has_field") return (fact) => ofLayouts(fact, ({ keys }) => keys.includes(name));
  if (attr === ".is_type" && name !== "Option")
    return ofKinds(kindsOfType(name) & (holds ? K.Any : ~(K.Record | K.Native)));
  if (attr !== ".has_method") return undefined;
  return (fact) => {
    const { targets, rest } = select(module, name, fact);
    return holds
      ? restrict(
          fact,
          targets.reduce((kinds, [type]) => kinds | kindsOfType(type), 0),
        )
      : rest;
  };
}

export function withoutNone(fact: Fact): Fact {
  return fact.kinds & K.None ? restrict(fact, ~K.None) : fact;
}

/** Only a comparison with a small int says anything about a range: a `number` may be NaN, or beyond every int. */
function compared(fact: Fact, relation: Relation, other: Fact): Fact {
  if (other.kinds === 0) return restrict(fact, 0);
  const { boundsAbove, boundsBelow, strict } = RELATIONS[relation];
  const isOrder = boundsAbove !== boundsBelow;
  const kinds = isOrder || (relation === "ne" && other.kinds === K.None) ? fact.kinds & ~K.None : fact.kinds;
  if (!(kinds & K.Int) || !isOnly(other, isOrder ? K.Int | K.None : K.Int)) return restrict(fact, kinds);
  let { low, high } = fact;
  if (boundsAbove) high = Math.min(high, strict ? other.high - 1 : other.high);
  if (boundsBelow) low = Math.max(low, strict ? other.low + 1 : other.low);
  if (relation === "ne" && other.low === other.high) {
    if (low === other.low) low++;
    if (high === other.low) high--;
  }
  const { heap, layout, unboxed, origin } = fact;
  return { kinds: low > high ? kinds & ~K.Int : kinds, low, high, heap, layout, unboxed, origin };
}
