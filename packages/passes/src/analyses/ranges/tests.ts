/** What a test gives for operands in known ranges, and what its outcome says of them. */
import { type OpInfo, RELATIONS, type Relation } from "@shapec/ir";
import {
  BIG,
  BOOL,
  BOUNDED,
  DECIMAL,
  EMPTY_LIST,
  EMPTY_SERIES,
  FALSE,
  FULL_LIST,
  FULL_SERIES,
  INT,
  LIST,
  NAN,
  NUMERIC,
  ofKinds,
  type RangeFact,
  TEXT,
  TRUE,
} from "./lattice.ts";

/** Whether a value is of these kinds. */
export function hasKinds({ kinds }: RangeFact, wanted: number): RangeFact {
  return ofKinds((kinds & wanted ? TRUE : 0) | (kinds & ~wanted ? FALSE : 0));
}

export function compare({ relation, typed }: OpInfo, a: RangeFact, b: RangeFact): RangeFact {
  if (relation === "eq" || relation === "ne") {
    const equal = areEqual(a, b);
    return ofKinds(equal === undefined ? BOOL : equal === (relation === "eq") ? TRUE : FALSE);
  }
  const either = a.kinds | b.kinds;
  const series = (either & FULL_LIST ? FULL_SERIES : 0) | (either & EMPTY_LIST ? EMPTY_SERIES : 0);
  // A numeric compares only with a numeric or a list.
  if (!a.isWithin(NUMERIC) && !b.isWithin(NUMERIC)) return ofKinds(BOOL | series);
  const { boundsAbove, strict } = RELATIONS[relation as Relation];
  const less = boundsAbove ? a : b;
  const more = boundsAbove ? b : a;
  const isNever = isAbove(less, more, !strict);
  const isAlways = isAbove(more, less, strict) && !(typed && either & NAN);
  return ofKinds((isNever ? 0 : TRUE) | (isAlways ? 0 : FALSE) | series);
}

/** Values that differ may be one double, if they are decimals or big ints. */
function isAbove(a: RangeFact, b: RangeFact, strict: boolean): boolean {
  return a.low > b.high || (!strict && a.low === b.high && !((a.kinds | b.kinds) & (BIG | DECIMAL)));
}

function areEqual(a: RangeFact, b: RangeFact): boolean | undefined {
  if (a.kinds === INT && b.kinds === INT && a.low === b.high && a.high === b.low) return true;
  const common = familiesOf(a) & familiesOf(b);
  return common === 0 || (common === BOUNDED && (a.low > b.high || b.low > a.high)) ? false : undefined;
}

/** With the kinds that can equal them. NaN equals nothing. */
function familiesOf({ kinds }: RangeFact): number {
  return (kinds & ~NAN) | (kinds & BOUNDED ? BOUNDED : 0) | (kinds & TEXT ? TEXT : 0) | (kinds & LIST ? LIST : 0);
}

/** What is left of `value` once `value RELATION other` has come out truthy, or falsy. */
export function assume(
  value: RangeFact,
  tested: Relation,
  isTyped: boolean,
  other: RangeFact,
  truthy: boolean,
): RangeFact {
  if (!other.isWithin(NUMERIC)) return value;
  const relation = truthy ? tested : RELATIONS[tested].negated;
  const areWhole = (value.kinds & BOUNDED) === INT && other.kinds === INT;
  if (relation === "eq") return value.narrowed(BOUNDED, other.low, other.high);
  if (relation === "ne") {
    if (!areWhole || other.low !== other.high) return value;
    return value.narrowed(-1, value.low + +(value.low === other.low), value.high - +(value.high === other.low));
  }
  // With NaN the generic forms fail, and the others are false.
  const allowsNaN = isTyped && !truthy;
  const kinds = (allowsNaN ? NUMERIC : BOUNDED) | (truthy ? FULL_LIST : EMPTY_LIST);
  if (allowsNaN && other.kinds & NAN) return value.narrowed(kinds);
  const { boundsAbove, strict } = RELATIONS[relation];
  const gap = strict && areWhole ? 1 : 0;
  return boundsAbove
    ? value.narrowed(kinds, -Infinity, other.high - gap)
    : value.narrowed(kinds, other.low + gap, Infinity);
}
