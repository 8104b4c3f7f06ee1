import { Float, type Value } from "@shapec/ir";
import type { Group } from "@shapec/runtime";
import { expectArray, expectText, fail, type Host, toFloat, wrongArity } from "@shapec/runtime/code";
import { generator } from "../services/random.ts";
import { draw, positiveParameter, randomNormal, samplesOf, unsignedParameter } from "./draws.ts";

/** Draws from common distributions. */
export const distributionsModule: Group = {
  module: "std::core::distributions",
  table: () => ({
    /** Evenly from `lo` up to but not including `hi`. */
    dist_uniform: draw(drawUniform, "(lo: number, hi: number) -> number"),
    /** A number whose logarithm is normal, with this mean and deviation. */
    dist_lognormal: draw(drawLognormal, "(mean: number, std: number) -> number"),
    /** The wait for an event that comes at the rate `lambda`. */
    dist_exponential: draw(drawExponential, "(lambda: number) -> number"),
    /** A count of events, `lambda` on average. From 30 on it is a rounded normal draw. */
    dist_poisson: draw(drawPoisson, "(lambda: number) -> number"),
    /** `n` draws of "uniform", "lognormal", "exponential" or "poisson". */
    dist_sample_n: draw(drawMany, "(dist_name: string, params: Array, n: whole) -> Array<number>"),
  }),
};

/** From here on, multiplying draws until they fall below `exp(-lambda)` would take long. */
const LARGE_POISSON_MEAN = 30;

export function drawUniform(host: Host, lo: Value, hi: Value): Float {
  const [low, high] = [toFloat(lo), toFloat(hi)];
  if (low >= high) fail(`\`lo\` must be below \`hi\`, but they are ${low} and ${high}`);
  return new Float(low + (high - low) * generator(host).fraction());
}

export function drawLognormal(host: Host, mean: Value, std: Value): Float {
  return new Float(Math.exp(randomNormal(host, mean, std).value));
}

export function drawExponential(host: Host, lambda: Value): Float {
  const rate = positiveParameter(lambda, "lambda");
  return new Float(-Math.log(generator(host).fraction()) / rate);
}

export function drawPoisson(host: Host, lambda: Value): Float {
  const [mean, source] = [unsignedParameter(lambda, "lambda"), generator(host)];
  if (mean >= LARGE_POISSON_MEAN) return new Float(Math.round(Math.max(0, mean + Math.sqrt(mean) * source.normal())));
  const floor = Math.exp(-mean);
  let count = 0;
  for (let product = source.fraction(); product > floor; product *= source.fraction()) count++;
  return new Float(count);
}

export function drawMany(host: Host, which: Value, params: Value, n: Value): Value {
  const [name, given] = [expectText(which), expectArray(params)];
  const known = { uniform: drawUniform, lognormal: drawLognormal, exponential: drawExponential, poisson: drawPoisson };
  if (!Object.hasOwn(known, name)) fail(`\`${name}\` is none of ${Object.keys(known).join(", ")}`);
  const sample = known[name as keyof typeof known];
  const count = sample.length - 1;
  if (given.length !== count) wrongArity(name, count, count, given.length);
  return samplesOf(host, n, () => sample(host, given[0], given[1]).value);
}
