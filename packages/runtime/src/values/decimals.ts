/** Base-ten arithmetic with 96 bits of digits, at most 28 of them after the point. */
import { Decimal } from "@shapec/ir";
import { fail } from "../core/failure.ts";
import { divideRounding, type Int, pointed } from "./numbers.ts";

const MAX_SCALE = 28;
const UNITS_LIMIT = 0x1000000000000000000000000n;

function tenTo(power: number): bigint {
  return 10n ** BigInt(power);
}

/** The nearest decimal to `units / divisor` at this scale or a smaller one, if there is one. */
function nearestDecimal(units: bigint, scale: number, divisor = 1n): Decimal | undefined {
  for (let kept = Math.min(scale, MAX_SCALE); kept >= 0; kept--) {
    const rounded = divideRounding(units, divisor * tenTo(scale - kept));
    if (rounded < UNITS_LIMIT && rounded > -UNITS_LIMIT) return new Decimal(rounded, kept);
  }
  return undefined;
}

function fitDecimal(units: bigint, scale: number, divisor = 1n): Decimal {
  return nearestDecimal(units, scale, divisor) ?? fail("decimal overflow");
}

function unitsAt(value: Decimal, scale: number): bigint {
  return scale === value.scale ? value.units : value.units * tenTo(scale - value.scale);
}

export function toDecimal(value: Int | Decimal): Decimal {
  return value instanceof Decimal ? value : new Decimal(BigInt(value), 0);
}

/** Without zeros at the end, down to `scale` digits after the point. */
export function trimDecimal(value: Decimal, least = 0): Decimal {
  let { units, scale } = value;
  for (; scale > least && units % 10n === 0n; scale--) units /= 10n;
  return new Decimal(units, scale);
}

/** Exactly `digits` after the point. Halves go to the even neighbour. */
export function fixedDecimal(value: Decimal, digits: number): string {
  return pointed(divideRounding(value.units * tenTo(digits), tenTo(value.scale)), digits);
}

/** The exact sum, which may have more digits than a decimal holds. */
export function sumOfDecimals(values: readonly Decimal[]): Decimal {
  const scale = values.reduce((most, value) => Math.max(most, value.scale), 0);
  const units = values.reduce((sum, value) => sum + unitsAt(value, scale), 0n);
  return new Decimal(units, scale);
}

export function parseDecimalText(text: string): Decimal | undefined {
  const parts = /^([+-]?)(\d{0,64})(?:\.(\d{0,400}))?$/.exec(text);
  if (!parts) return undefined;
  const [, sign, whole, fraction = ""] = parts;
  return whole || fraction ? nearestDecimal(BigInt(sign + whole + fraction), fraction.length) : undefined;
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return fitDecimal(unitsAt(a, scale) + unitsAt(b, scale), scale);
}

export function negateDecimal(value: Decimal): Decimal {
  return new Decimal(-value.units, value.scale);
}

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  return fitDecimal(a.units * b.units, a.scale + b.scale);
}

export function divideDecimals(a: Decimal, b: Decimal): Decimal {
  if (b.units < 0n) return divideDecimals(negateDecimal(a), negateDecimal(b));
  const quotient = fitDecimal(a.units * tenTo(MAX_SCALE + b.scale), MAX_SCALE, b.units * tenTo(a.scale));
  return trimDecimal(quotient, Math.max(0, a.scale - b.scale));
}

export function remainderOfDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return fitDecimal(unitsAt(a, scale) % unitsAt(b, scale), scale);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const scale = Math.max(a.scale, b.scale);
  return Number(unitsAt(a, scale) - unitsAt(b, scale));
}
