/** `std::core::utils::testing`. */
import { Float, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { anyIsOk } from "../methods/any.ts";
import { describe } from "../values/display.ts";
import { equals, isTruthy } from "../values/equality.ts";
import { plainFloat, toFloat } from "../values/numbers.ts";
import { makeErr, makeOk } from "../values/records.ts";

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
