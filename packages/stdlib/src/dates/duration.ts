import { Float, intOf, type Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, Native, type NativeOperator } from "@shapec/runtime";
import { fail, floatDivisor, isNumeric, toFloat } from "@shapec/runtime/code";

export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

/** A whole number of milliseconds. */
export class Duration extends Native {
  readonly millis: number;

  constructor(millis: number) {
    super();
    this.millis = Math.trunc(millis) + 0;
    if (!Number.isSafeInteger(this.millis)) fail("the duration is out of range");
  }

  get type(): string {
    return "Duration";
  }

  get methods(): Group {
    return durationMethods;
  }

  /** As a literal, such as `1d12h` or `0.5s`. */
  text(): string {
    const { days, hours, minutes, seconds, milliseconds } = unitsOf(Math.abs(this.millis));
    const counts = [days, hours, minutes, (seconds * SECOND + milliseconds) / SECOND];
    const text = counts.map((count, i) => (count > 0 ? `${count}${"dhms"[i]}` : "")).join("");
    return `${this.millis < 0 ? "-" : ""}${text || "0s"}`;
  }

  override parts(): Value[] {
    return [intOf(BigInt(this.millis))];
  }

  override literal(): Value[] {
    return this.parts();
  }

  override data(): Value {
    return this.parts()[0];
  }

  override compare(other: Value): number {
    return other instanceof Duration ? this.millis - other.millis : Number.NaN;
  }

  override operate(_: Host, operator: NativeOperator, left: Value, right: Value): Native | Float | undefined {
    if (operator === "neg") return new Duration(-this.millis);
    if (left instanceof Duration && right instanceof Duration) {
      if (operator === "/") return new Float(left.millis / floatDivisor(right.millis));
      return operator === "*" ? undefined : new Duration(left.millis + (operator === "+" ? 1 : -1) * right.millis);
    }
    const other = left === this ? right : left;
    if (!isNumeric(other)) return undefined;
    if (operator === "*") return new Duration(Math.round(this.millis * toFloat(other)));
    return operator === "/" && left === this ? new Duration(this.millis / floatDivisor(toFloat(other))) : undefined;
  }
}

/** As a duration prints, as a clock shows it (`1:30:00`), or as its milliseconds. */
export function parseDuration(text: string): Duration | undefined {
  const [, sign, body = ""] = /^(-?)(.{1,60})$/.exec(text) ?? [];
  const spelled = body.replace(/^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/, "$1h$2m$3s").replace(/^\d+(\.0*)?$/, "$&ms");
  const sizes = { w: 7 * DAY, d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };
  let millis = 0;
  const rest = spelled.replace(/(\d+(?:\.\d*)?)(ms|[wdhms]) ?/gy, (_, count: string, unit: "s") => {
    millis += Math.round(Number(count) * sizes[unit]);
    return "";
  });
  return body && !rest && Number.isSafeInteger(millis) ? new Duration(sign ? -millis : millis) : undefined;
}

/** Whole units, the largest first. Each has the sign of the span. */
export function unitsOf(millis: number): Record<"days" | "hours" | "minutes" | "seconds" | "milliseconds", number> {
  const count = (unit: number, next: number): number => Math.trunc((millis % next) / unit) + 0;
  return {
    days: count(DAY, Infinity),
    hours: count(HOUR, DAY),
    minutes: count(MINUTE, HOUR),
    seconds: count(SECOND, MINUTE),
    milliseconds: count(1, SECOND),
  };
}

export const durationMethods: Group = {
  receiver: "Duration",
  table: () => ({
    /** The whole length. For another unit, divide: `span / 1h`. */
    total_milliseconds: define(durationMillis, "(self: Duration) -> int", Effect.None),
  }),
};

export function durationMillis(_: Host, duration: Duration): Value {
  return duration.data();
}
