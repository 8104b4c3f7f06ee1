import { Float, UNIT, type Value } from "@shapec/ir";
import { type Definition, define, Effect, type Group } from "@shapec/runtime";
import { describe, fail, type Host, reserveItems, toFloat, toWhole, truncateToInt } from "@shapec/runtime/code";
import { generator, seedGenerator } from "../services/random.ts";

/** After `random_seed`, the numbers are the same as upstream's. Without it they differ at each run. */
export const randomModule: Group = {
  module: "std::core::random",
  table: () => ({
    /** A number from 0 up to but not including 1. */
    random: draw(randomFraction, "() -> number"),
    /** A whole number from `lo` to `hi`, both included. */
    random_int: draw(randomInt, "(lo: whole, hi: whole) -> number"),
    /** A draw from the normal distribution. */
    random_normal: draw(randomNormal, "(mean: number, std: number) -> number"),
    /** `n` draws of `random`. */
    random_array: draw(randomArray, "(n: whole) -> Array<number>"),
    /** Starts the sequence that belongs to the seed. The distributions and processes follow it too. */
    random_seed: define(randomSeed, "(seed: whole) -> unit", Effect.WritesWorld | Effect.MayFail, {
      service: "random",
    }),
  }),
};

export function draw(code: Parameters<typeof define>[0], signature: Definition["signature"]): Definition {
  return define(code, signature, Effect.ReadsWorld | Effect.MayFail, { service: "random" });
}

export function positiveParameter(value: Value, name: string): number {
  return toFloat(value) > 0 ? toFloat(value) : fail(`\`${name}\` must be above 0, but is ${describe(value)}`);
}

export function unsignedParameter(value: Value, name: string): number {
  return toFloat(value) >= 0 ? toFloat(value) : fail(`\`${name}\` must be 0 or more, but is ${describe(value)}`);
}

/** An array of `n` numbers. */
export function samplesOf(host: Host, n: Value, sample: (index: number) => number): Float[] {
  const count = Math.trunc(unsignedParameter(n, "n"));
  reserveItems(host, count);
  const samples: Float[] = [];
  for (let i = 0; i < count; i++) samples.push(new Float(sample(i)));
  return samples;
}

function wholeOf(value: Value): bigint {
  return BigInt(typeof value === "bigint" ? value : truncateToInt(new Float(toWhole(value))));
}

export function randomFraction(host: Host): Float {
  return new Float(generator(host).fraction());
}

export function randomInt(host: Host, lo: Value, hi: Value): Float {
  const [low, high] = [wholeOf(lo), wholeOf(hi)];
  if (low > high) fail(`\`lo\` must not be above \`hi\`, but they are ${low} and ${high}`);
  return new Float(Number(low + generator(host).below(high - low + 1n)));
}

export function randomNormal(host: Host, mean: Value, std: Value): Float {
  return new Float(toFloat(mean) + unsignedParameter(std, "std") * generator(host).normal());
}

export function randomArray(host: Host, n: Value): Value {
  const source = generator(host);
  return samplesOf(host, n, () => source.fraction());
}

/** As upstream, it takes a negative seed for 0. */
export function randomSeed(host: Host, seed: Value): Value {
  const whole = Math.max(toWhole(seed), 0);
  seedGenerator(host, whole < 2 ** 64 ? BigInt(whole) : 2n ** 64n - 1n);
  return UNIT;
}
