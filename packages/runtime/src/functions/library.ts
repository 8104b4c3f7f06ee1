/** The functions of `std::` modules that run without upstream's library. */
import { Float, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { anyIsOk } from "../methods/any.ts";
import { expectHashMap, mapHas, mapKeys, mapMerge, newHashMap } from "../methods/hash-map.ts";
import { orderOf } from "../operators/comparison.ts";
import { describe } from "../values/display.ts";
import { equals, isTruthy } from "../values/equality.ts";
import { HashMap } from "../values/hashed.ts";
import { plainFloat, toFloat } from "../values/numbers.ts";
import { makeErr, makeOk } from "../values/records.ts";
import { mathAtan2, mathCosh, mathSinh, mathTanh } from "./math.ts";
import { seriesSpread } from "./statistics.ts";

/** Every free function can be imported from here too. */
export const mathModule: Group = {
  module: "std::core::math std::core::math_trig",
  reexportsFree: true,
  table: () => ({
    /** Half a turn in radians. */
    PI: define(mathPi, "() -> number", Effect.None),
    /** The base of natural logarithms. */
    E: define(mathE, "() -> number", Effect.None),
    /** A whole turn in radians. */
    TAU: define(mathTau, "() -> number", Effect.None),
    /** The angle of the point (x, y). */
    atan2: define(mathAtan2, "(y: number, x: number) -> number", Effect.MayFail),
    /** The hyperbolic sine. */
    sinh: define(mathSinh, "(x: number) -> number", Effect.MayFail),
    /** The hyperbolic cosine. */
    cosh: define(mathCosh, "(x: number) -> number", Effect.MayFail),
    /** The hyperbolic tangent. */
    tanh: define(mathTanh, "(x: number) -> number", Effect.MayFail),
    /** `low` or `high` if `x` lies beyond it, else `x`. An int stays an int. */
    clamp: define(mathBound, "(x: T, low: T, high: T) -> T where T: Ord", Effect.MayFail),
    /** -1, 0 or 1. */
    sign: define(mathSignum, "(x: number) -> int", Effect.MayFail),
    /** The point that is `part` of the way from `from` to `to`. */
    lerp: define(mathLerp, "(from: number, to: number, part: number) -> number", Effect.MayFail),
    /** Radians as degrees. */
    degrees: define(mathDegrees, "(radians: number) -> number", Effect.MayFail),
    /** Degrees as radians. */
    radians: define(mathRadians, "(degrees: number) -> number", Effect.MayFail),
    /** The greatest element minus the least. */
    spread: define(
      seriesSpread,
      "(scan values: Array<int | bool>) -> int*; (scan values: Array<number>) -> number",
      Effect.MayFail,
    ),
  }),
};

/** The free functions, which need no import. */
export const preludeModule: Group = {
  module: "std::core::prelude std::core::intrinsics std::core::snapshot",
  reexportsFree: true,
  table: () => ({}),
};

/** An assertion does not stop the program: it gives `Ok(true)`, or `Err` with a message. */
export const testingModule: Group = {
  module: "std::core::utils::testing",
  table: () => ({
    /** That the condition holds. */
    assert: define(assertTrue, "(condition: any, message?: any) -> Result<bool>", Effect.None),
    /** That the two are equal. */
    assert_eq: define(assertEqual, "(actual: any, expected: any, message?: any) -> Result<bool>", Effect.None),
    /** That the two differ. */
    assert_ne: define(assertDifferent, "(actual: any, other: any, message?: any) -> Result<bool>", Effect.None),
    /** That two numbers differ by at most `tolerance`, by default 1e-10. */
    assert_approx: define(
      assertClose,
      "(actual: number, expected: number, tolerance?: number) -> Result<bool>",
      Effect.MayFail,
    ),
    /** That the result is `Ok`. */
    assert_ok: define(assertOk, "(result: Result<T, E>) -> Result<bool, string>", Effect.MayFail),
    /** That the result is `Err`. */
    assert_err: define(assertErr, "(result: Result<T, E>) -> Result<bool, string>", Effect.MayFail),
  }),
};

/** These sets are maps whose values are all `true`. */
export const setModule: Group = {
  module: "std::core::set",
  table: () => ({
    /** An empty set. */
    "new": define(newHashMap, "() -> HashMap<K, bool>", Effect.None),
    /** The set of an array's elements. */
    from_array: define(keySetOf, "(members: Array<K>) -> HashMap<K, bool>", Effect.MayFail),
    /** The set with the member. */
    add: define(keySetAdd, "(update set: HashMap<K, V>, keep member: K) -> HashMap<K, V | bool>", Effect.MayFail),
    /** The set without the member. */
    remove: define(keySetRemove, "(update set: HashMap<K, V>, keep member: K) -> HashMap<K, V>", Effect.MayFail),
    /** The members of either. */
    union: define(
      keySetUnion,
      "(update set: HashMap<K, V>, keep other: HashMap<K, V>) -> HashMap<K, V>",
      Effect.MayFail,
    ),
    /** Whether the set has the member. */
    contains: define(keySetContains, "(set: HashMap<K, V>, member: K) -> bool", Effect.MayFail),
    /** The members of both. */
    intersection: define(
      keySetIntersection,
      "(set: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, bool>",
      Effect.MayFail,
    ),
    /** The members that `other` lacks. */
    difference: define(
      keySetDifference,
      "(set: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, bool>",
      Effect.MayFail,
    ),
    /** The members, in the order of insertion. */
    to_array: define(keySetToArray, "(set: HashMap<K, V>) -> Array<K>", Effect.MayFail),
    /** The number of members. */
    size: define(keySetSize, "(set: HashMap<K, V>) -> int", Effect.MayFail),
  }),
};

export function mathPi(): Float {
  return new Float(Math.PI);
}

export function mathE(): Float {
  return new Float(Math.E);
}

export function mathTau(): Float {
  return new Float(2 * Math.PI);
}

/** Unlike the free `clamp`, it gives one of its arguments unchanged. */
export function mathBound(host: Host, x: Value, low: Value, high: Value): Value {
  return orderOf(host, x, low) < 0 ? low : orderOf(host, x, high) > 0 ? high : x;
}

export function mathSignum(_: Host, x: Value): number {
  return Math.sign(toFloat(x)) || 0;
}

export function mathLerp(_: Host, from: Value, to: Value, part: Value): Float {
  return new Float(toFloat(from) + (toFloat(to) - toFloat(from)) * toFloat(part));
}

export function mathDegrees(_: Host, radians: Value): Float {
  return new Float((toFloat(radians) * 180) / Math.PI);
}

export function mathRadians(_: Host, degrees: Value): Float {
  return new Float((toFloat(degrees) * Math.PI) / 180);
}

/** As `toString` shows it. Programs print these messages, so they are spelled as upstream's library spells them. */
function quote(value: Value): string {
  return value instanceof Float ? plainFloat(value.value) : describe(value);
}

function verdict(holds: boolean, detail: () => string, message: Value = "Assertion failed"): Value {
  return holds ? makeOk(true) : makeErr(`${describe(message)}: ${detail()}`);
}

export function assertTrue(_: Host, condition: Value, message?: Value): Value {
  const holds = isTruthy(condition);
  return holds || message === undefined ? verdict(holds, () => "condition was false") : makeErr(share(message));
}

export function assertEqual(host: Host, actual: Value, expected: Value, message?: Value): Value {
  const detail = (): string => `expected ${quote(expected)}, got ${quote(actual)}`;
  return verdict(equals(host, actual, expected), detail, message);
}

export function assertDifferent(host: Host, actual: Value, other: Value, message?: Value): Value {
  return verdict(
    !equals(host, actual, other),
    () => `expected values to differ but both were ${quote(actual)}`,
    message,
  );
}

export function assertClose(_: Host, actual: Value, expected: Value, tolerance: Value = new Float(1e-10)): Value {
  const distance = Math.abs(toFloat(actual) - toFloat(expected));
  const detail = (): string =>
    `expected ${quote(expected)} (+-${quote(tolerance)}), got ${quote(actual)} (diff=${plainFloat(distance)})`;
  return verdict(distance <= toFloat(tolerance), detail);
}

export function assertOk(host: Host, result: Value): Value {
  return verdict(anyIsOk(host, result), () => "expected Ok, got Err");
}

export function assertErr(host: Host, result: Value): Value {
  return verdict(!anyIsOk(host, result), () => "expected Err, got Ok");
}

/** The library's sets are maps whose values are all `true`. */
export function keySetOf(host: Host, members: Value): HashMap {
  host.allocate(expectArray(members).length);
  return expectArray(members).reduce<HashMap>((set, member) => set.with(host, member, true), new HashMap());
}

export function keySetAdd(host: Host, set: Value, member: Value): HashMap {
  return expectHashMap(set).with(host, member, true);
}

export function keySetRemove(host: Host, set: Value, member: Value): HashMap {
  return expectHashMap(set).without(host, member);
}

export function keySetUnion(host: Host, set: Value, other: Value): HashMap {
  return mapMerge(host, expectHashMap(set), other);
}

export function keySetContains(host: Host, set: Value, member: Value): boolean {
  return mapHas(host, expectHashMap(set), member);
}

export function keySetIntersection(host: Host, set: Value, other: Value): HashMap {
  const members = keySetToArray(host, set).filter((member) => keySetContains(host, other, member));
  return keySetOf(host, members);
}

export function keySetDifference(host: Host, set: Value, other: Value): HashMap {
  const members = keySetToArray(host, set).filter((member) => !keySetContains(host, other, member));
  return keySetOf(host, members);
}

export function keySetToArray(host: Host, set: Value): List {
  return mapKeys(host, expectHashMap(set));
}

export function keySetSize(_: Host, set: Value): number {
  return expectHashMap(set).size;
}
