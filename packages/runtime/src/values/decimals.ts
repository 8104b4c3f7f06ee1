/**
 * Base-ten arithmetic with 96 bits of digits, at most 28 of them after the point.
 *
 * Each operation first tries doubles. A sum or a product of safe integers is exact whenever it is safe itself.
 */
import { Decimal } from "@shapec/ir";
import { fail } from "../core/failure.ts";
import { divideRounding, type Int, pointed, SMALL_POWERS, tenTo } from "./numbers.ts";

const MAX_SCALE = 28;
const UNITS_LIMIT = 0x1000000000000000000000000n;

function isSafe(whole: number): boolean {
  return Math.abs(whole) <= 9007199254740991;
}

/** The units at a scale that is not smaller, or NaN if a double may not hold them. */
function smallUnitsAt(value: Decimal, scale: number): number {
  const { digits } = value;
  if (typeof digits !== "number") return Number.NaN;
  if (scale === value.scale) return digits;
  const units = scale - value.scale < SMALL_POWERS.length ? digits * SMALL_POWERS[scale - value.scale] : Number.NaN;
  return isSafe(units) ? units : Number.NaN;
}

/** The nearest decimal to `units / divisor` at this scale or a smaller one, if there is one. */
function nearestDecimal(units: bigint, scale: number, divisor = 1n): Decimal | undefined {
  // The estimate spares the tries that are sure to have too many digits.
  const excess = Math.floor(Math.log10(Math.abs(Number(units) / Number(divisor))) - 28.9);
  const most = excess >= 0 && excess < Infinity ? scale - excess - 1 : scale;
  for (let kept = Math.min(most, scale, MAX_SCALE); kept >= 0; kept--) {
    const rounded = kept === scale && divisor === 1n ? units : divideRounding(units, divisor * tenTo(scale - kept));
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
  return value instanceof Decimal ? value : new Decimal(value, 0);
}

/** Without zeros at the end, down to `scale` digits after the point. */
export function trimDecimal(value: Decimal, least = 0): Decimal {
  let { digits: units, scale } = value;
  if (typeof units === "number") {
    for (; scale > least && units % 10 === 0; scale--) units /= 10;
    return new Decimal(units, scale);
  }
  if (units % 10n !== 0n) return value;
  for (; scale - 8 >= least && units % 100000000n === 0n; scale -= 8) units /= 100000000n;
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

/** These start with the commonest case, short enough to be inlined. */
export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const x = a.digits;
  const y = b.digits;
  return typeof x === "number" && typeof y === "number" && a.scale === b.scale && isSafe(x + y)
    ? new Decimal(x + y, a.scale)
    : addAligned(a, b);
}

function addAligned(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  const sum = smallUnitsAt(a, scale) + smallUnitsAt(b, scale);
  return isSafe(sum) ? new Decimal(sum, scale) : fitDecimal(unitsAt(a, scale) + unitsAt(b, scale), scale);
}

export function subtractDecimals(a: Decimal, b: Decimal): Decimal {
  const x = a.digits;
  const y = b.digits;
  return typeof x === "number" && typeof y === "number" && a.scale === b.scale && isSafe(x - y)
    ? new Decimal(x - y, a.scale)
    : addAligned(a, negateDecimal(b));
}

export function negateDecimal({ digits, scale }: Decimal): Decimal {
  return new Decimal(typeof digits === "number" ? 0 - digits : -digits, scale);
}

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  return scaledBy(a, b.digits, a.scale + b.scale);
}

export function multiplyDecimalByInt(a: Decimal, factor: Int): Decimal {
  return scaledBy(a, factor, a.scale);
}

function scaledBy({ digits }: Decimal, factor: Int, scale: number): Decimal {
  return typeof digits === "number" && typeof factor === "number" && scale <= MAX_SCALE && isSafe(digits * factor)
    ? new Decimal(digits * factor + 0, scale)
    : fitDecimal(BigInt(digits) * BigInt(factor), scale);
}

/** The quotient, if it ends within the digits that a double holds. */
function exactQuotient(a: Decimal, b: Decimal): Decimal | undefined {
  const divisor = smallUnitsAt(b, b.scale);
  for (let scale = Math.max(a.scale, b.scale); scale - b.scale <= MAX_SCALE; scale++) {
    const dividend = smallUnitsAt(a, scale);
    if (Number.isNaN(dividend + divisor)) break;
    const quotient = Math.trunc(dividend / divisor);
    if (quotient * divisor === dividend) return new Decimal(quotient + 0, scale - b.scale);
  }
  return undefined;
}

export function divideDecimals(a: Decimal, b: Decimal): Decimal {
  const exact = exactQuotient(a, b);
  if (exact) return exact;
  if (b.digits < 0) return divideDecimals(negateDecimal(a), negateDecimal(b));
  const quotient = fitDecimal(a.units * tenTo(MAX_SCALE + b.scale), MAX_SCALE, b.units * tenTo(a.scale));
  return trimDecimal(quotient, Math.max(0, a.scale - b.scale));
}

export function remainderOfDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  const rest = smallUnitsAt(a, scale) % smallUnitsAt(b, scale);
  return isSafe(rest) ? new Decimal(rest + 0, scale) : fitDecimal(unitsAt(a, scale) % unitsAt(b, scale), scale);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const x = a.digits;
  const y = b.digits;
  const shift = a.scale - b.scale;
  // A product that is rounded is beyond every safe integer, so the sign is still right.
  if (typeof x === "number" && typeof y === "number" && shift < 16 && shift > -16) {
    return shift >= 0 ? x - y * SMALL_POWERS[shift] : x * SMALL_POWERS[-shift] - y;
  }
  return compareAligned(a, b);
}

function compareAligned(a: Decimal, b: Decimal): number {
  const scale = Math.max(a.scale, b.scale);
  return Number(unitsAt(a, scale) - unitsAt(b, scale));
}
