/** The functions of `std::` modules that run without upstream's library. `.set.add` is `std::core::set::add`. */
import { Float, type List, type Value } from "@shapec/ir";
import { expectArray } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { anyIsOk } from "../methods/any.ts";
import { expectHashMap, mapHas, mapKeys, mapMerge, newHashMap } from "../methods/hash-map.ts";
import { opGt, opLt } from "../operators/comparison.ts";
import { reader, type Table, total, updater } from "../tables/definition.ts";
import { describe } from "../values/display.ts";
import { equals, isTruthy } from "../values/equality.ts";
import { HashMap } from "../values/hashed.ts";
import { toFloat } from "../values/numbers.ts";
import { makeErr, makeOk } from "../values/records.ts";
import { mathAtan2, mathCosh, mathSinh, mathTanh } from "./math.ts";

export function libraryFunctions(): Table {
  return {
    ".math.PI": total(mathPi, 0, "number"),
    ".math.E": total(mathE, 0, "number"),
    ".math.TAU": total(mathTau, 0, "number"),
    ".math.atan2": reader(mathAtan2, 2, "number"),
    ".math.sinh": reader(mathSinh, 1, "number"),
    ".math.cosh": reader(mathCosh, 1, "number"),
    ".math.tanh": reader(mathTanh, 1, "number"),
    ".math.clamp": reader(mathBound, 3),
    ".math.sign": reader(mathSignum, 1, "int"),
    ".math.lerp": reader(mathLerp, 3, "number"),
    ".math.degrees": reader(mathDegrees, 1, "number"),
    ".math.radians": reader(mathRadians, 1, "number"),
    ".testing.assert": total(assertTrue, [1, 2], "record"),
    ".testing.assert_eq": total(assertEqual, [2, 3], "record"),
    ".testing.assert_ne": total(assertDifferent, [2, 3], "record"),
    ".testing.assert_approx": reader(assertClose, [2, 3], "record"),
    ".testing.assert_ok": reader(assertOk, 1, "record"),
    ".testing.assert_err": reader(assertErr, 1, "record"),
    ".set.new": total(newHashMap, 0, "HashMap"),
    ".set.from_array": reader(keySetOf, 1, "HashMap"),
    ".set.add": updater(keySetAdd, 2, "HashMap"),
    ".set.remove": updater(keySetRemove, 2, "HashMap"),
    ".set.union": updater(keySetUnion, 2, "HashMap"),
    ".set.contains": reader(keySetContains, 2, "bool"),
    ".set.intersection": reader(keySetIntersection, 2, "HashMap"),
    ".set.difference": reader(keySetDifference, 2, "HashMap"),
    ".set.to_array": reader(keySetToArray, 1, "array"),
    ".set.size": reader(keySetSize, 1, "int"),
  };
}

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
  return opLt(host, x, low) ? low : opGt(host, x, high) ? high : x;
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

/** An assertion does not stop the program: it gives a Result. */
function verdict(holds: boolean, detail: () => string, message: Value = "Assertion failed"): Value {
  return holds ? makeOk(true) : makeErr(`${describe(message)}: ${detail()}`);
}

export function assertTrue(_: Host, condition: Value, message?: Value): Value {
  const holds = isTruthy(condition);
  return holds || message === undefined ? verdict(holds, () => "condition was false") : makeErr(share(message));
}

export function assertEqual(host: Host, actual: Value, expected: Value, message?: Value): Value {
  const detail = (): string => `expected ${describe(expected)}, got ${describe(actual)}`;
  return verdict(equals(host, actual, expected), detail, message);
}

export function assertDifferent(host: Host, actual: Value, other: Value, message?: Value): Value {
  return verdict(!equals(host, actual, other), () => `both values are ${describe(actual)}`, message);
}

export function assertClose(_: Host, actual: Value, expected: Value, tolerance: Value = new Float(1e-10)): Value {
  const detail = (): string => `expected ${describe(expected)} within ${describe(tolerance)}, got ${describe(actual)}`;
  return verdict(Math.abs(toFloat(actual) - toFloat(expected)) <= toFloat(tolerance), detail);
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
