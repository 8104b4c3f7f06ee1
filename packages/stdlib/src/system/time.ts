import { Float, layoutOf, makeRecord, UNIT, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import {
  describe,
  expectFunction,
  fail,
  type Host,
  mismatch,
  Native,
  toFloat,
  toWhole,
  truncateToInt,
} from "@shapec/runtime/code";
import { clock } from "../services/clock.ts";

/** Measures and waits. For dates, see `DateTime`. */
export const timeModule: Group = {
  module: "std::core::time",
  table: () => {
    const [reads, needs] = [Effect.ReadsWorld | Effect.MayFail, { service: "clock" } as const];
    return {
      /** This moment, on a clock that never goes back. */
      "now stopwatch": define(timeNow, "() -> Instant", reads, needs),
      /** Milliseconds since 1970. */
      millis: define(timeMillis, "() -> number", reads, needs),
      /** Waits this many milliseconds. Nothing else runs meanwhile, with `await` or without. */
      "sleep sleep_sync": define(timeSleep, "(ms: number) -> unit", reads, needs),
      /** Calls the function 1,000 times, or as often as asked. Gives `elapsed_ms`, `iterations` and `avg_ms`. */
      benchmark: define(
        timeBenchmark,
        "(call callback: () => U, iterations?: whole) -> { elapsed_ms: number, iterations: number, avg_ms: number }",
        reads,
        needs,
      ),
    };
  },
};

export const instantMethods: Group = {
  receiver: "Instant",
  table: () => {
    const [reads, needs] = [Effect.ReadsWorld | Effect.MayFail, { service: "clock" } as const];
    return {
      /** Seconds since then. */
      elapsed: define(instantElapsed, "(self: Instant) -> number", reads, needs),
      /** Milliseconds since then. */
      elapsed_ms: define(instantElapsedMillis, "(self: Instant) -> number", reads, needs),
      /** Microseconds since then. */
      elapsed_us: define(instantElapsedMicros, "(self: Instant) -> number", reads, needs),
      /** Nanoseconds since then. */
      elapsed_ns: define(instantElapsedNanos, "(self: Instant) -> int", reads, needs),
      /** Milliseconds since the other, or 0 if that is later. */
      duration_since: define(instantSince, "(self: Instant, other: Instant) -> number", Effect.MayFail),
    };
  },
};

export class Instant extends Native {
  constructor(readonly milliseconds: number) {
    super();
  }

  get type(): string {
    return "Instant";
  }

  get methods(): Group {
    return instantMethods;
  }

  text(): string {
    return "<instant>";
  }

  override parts(): Value[] {
    return [new Float(this.milliseconds)];
  }

  override compare(other: Value): number {
    return other instanceof Instant ? this.milliseconds - other.milliseconds : Number.NaN;
  }
}

export function timeNow(host: Host): Instant {
  return new Instant(clock(host).monotonic());
}

export function timeMillis(host: Host): Float {
  return new Float(clock(host).now());
}

export function timeSleep(host: Host, ms: Value): Value {
  const milliseconds = toFloat(ms);
  if (!(milliseconds >= 0 && milliseconds < Infinity)) fail(`cannot sleep for ${describe(ms)} milliseconds`);
  clock(host).sleep(milliseconds);
  return UNIT;
}

export function timeBenchmark(host: Host, callback: Value, iterations: Value = 1000): Value {
  const [fn, count] = [expectFunction(callback), toWhole(iterations)];
  if (count < 1) fail(`\`iterations\` must be 1 or more, but is ${describe(iterations)}`);
  const start = timeNow(host);
  for (let i = 0; i < count; i++) host.call(fn, []);
  const elapsed = millisecondsSince(host, start);
  const figures = [elapsed, count, elapsed / count].map((figure) => new Float(figure));
  return makeRecord(layoutOf("", "", ["elapsed_ms", "iterations", "avg_ms"]), figures);
}

function millisecondsSince(host: Host, instant: Instant): number {
  return clock(host).monotonic() - instant.milliseconds;
}

export function instantElapsed(host: Host, instant: Instant): Float {
  return new Float(millisecondsSince(host, instant) / 1e3);
}

export function instantElapsedMillis(host: Host, instant: Instant): Float {
  return new Float(millisecondsSince(host, instant));
}

export function instantElapsedMicros(host: Host, instant: Instant): Float {
  return new Float(millisecondsSince(host, instant) * 1e3);
}

export function instantElapsedNanos(host: Host, instant: Instant): Value {
  return truncateToInt(new Float(millisecondsSince(host, instant) * 1e6));
}

export function instantSince(_: Host, instant: Instant, other: Value): Float {
  return other instanceof Instant ? new Float(Math.max(0, instant.compare(other))) : mismatch("an Instant", other);
}
