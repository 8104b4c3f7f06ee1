/** The modules from which the free functions can be imported, and the mathematics that needs an import. */
import { Float, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { orderOf } from "../operators/comparison.ts";
import { toFloat } from "../values/numbers.ts";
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
