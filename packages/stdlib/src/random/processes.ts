import type { Value } from "@shapec/ir";
import type { Group } from "@shapec/runtime";
import { type Host, toFloat } from "@shapec/runtime/code";
import { generator, type RandomGenerator } from "../services/random.ts";
import { draw, positiveParameter, samplesOf, unsignedParameter } from "./draws.ts";

/** Random paths of `n` points, `dt` apart. The first point is the start. */
export const stochasticModule: Group = {
  module: "std::core::stochastic",
  table: () => ({
    /** Brownian motion from 0. */
    brownian_motion: draw(brownianPath, "(n: whole, dt: number, sigma: number) -> Array<number>"),
    /** Geometric Brownian motion from `s0`, with the drift `mu`. */
    gbm: draw(geometricPath, "(n: whole, dt: number, mu: number, sigma: number, s0: number) -> Array<number>"),
    /** An Ornstein-Uhlenbeck process from `x0`, which returns to `mu` at the rate `theta`. */
    ou_process: draw(
      revertingPath,
      "(n: whole, dt: number, theta: number, mu: number, sigma: number, x0: number) -> Array<number>",
    ),
    /** From 0, a step up or down with equal chance. */
    random_walk: draw(walkedPath, "(n: whole, step_size: number) -> Array<number>"),
  }),
};

function pathOf(host: Host, n: Value, start: number, step: (x: number, source: RandomGenerator) => number): Value {
  const source = generator(host);
  let x = start;
  return samplesOf(host, n, (index) => {
    if (index > 0) x = step(x, source);
    return x;
  });
}

function deviationOfStep(dt: Value, sigma: Value): number {
  return Math.sqrt(positiveParameter(dt, "dt")) * unsignedParameter(sigma, "sigma");
}

export function brownianPath(host: Host, n: Value, dt: Value, sigma: Value): Value {
  const deviation = deviationOfStep(dt, sigma);
  return pathOf(host, n, 0, (x, source) => x + deviation * source.normal());
}

export function geometricPath(host: Host, n: Value, dt: Value, mu: Value, sigma: Value, s0: Value): Value {
  const deviation = deviationOfStep(dt, sigma);
  const drift = (toFloat(mu) - 0.5 * toFloat(sigma) * toFloat(sigma)) * toFloat(dt);
  return pathOf(host, n, positiveParameter(s0, "s0"), (x, source) => x * Math.exp(drift + deviation * source.normal()));
}

export function revertingPath(
  host: Host,
  n: Value,
  dt: Value,
  theta: Value,
  mu: Value,
  sigma: Value,
  x0: Value,
): Value {
  const deviation = deviationOfStep(dt, sigma);
  const [rate, mean, time] = [unsignedParameter(theta, "theta"), toFloat(mu), toFloat(dt)];
  return pathOf(host, n, toFloat(x0), (x, source) => x + (rate * (mean - x) * time + deviation * source.normal()));
}

export function walkedPath(host: Host, n: Value, stepSize: Value): Value {
  const size = positiveParameter(stepSize, "step_size");
  return pathOf(host, n, 0, (x, source) => (source.fraction() < 0.5 ? x - size : x + size));
}
