/** What patterns and type tests ask of a value. */

import { isRecord, slotOf, Unit, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText, typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { typeName } from "../core/kind.ts";
import { isList, lengthOf } from "../core/series.ts";
import { anyType } from "../methods/any.ts";
import { describe } from "../values/display.ts";
import { toWhole } from "../values/numbers.ts";

export const patternIntrinsics: Group = {
  title: "Patterns",
  table: () => ({
    ".type_of": define(anyType, "(value: T) -> string", Effect.None),
    ".is_type": define(hasType, "(value: T, type: string) -> bool", Effect.None),
    ".is_variant": define(isVariant, "(value: T, type: string, variant: string) -> bool", Effect.None),
    ".is_unit": define(isUnit, "(value: T) -> bool", Effect.None),
    ".has_field": define(hasField, "(value: T, key: string) -> bool", Effect.None),
    ".has_length": define(hasLength, "(value: T, length: int, exact: bool) -> bool", Effect.None),
    ".has_method": define(hasMethod, "(value: T, name: string) -> bool", Effect.None),
    ".expect": define(expectShape, "(lend value: T, shape: string) -> T", Effect.MayFail),
    ".no_match": define(noMatchMessage, "(scan value: any) -> string", Effect.None),
  }),
};

export function hasType(_: Host, value: Value, type: Value): boolean {
  return type === "Option" || typeName(value) === type || (type === "object" && isRecord(value));
}

export function isVariant(_: Host, value: Value, type: Value, variant: Value): boolean {
  return isRecord(value) && value.layout.type === type && value.layout.variant === variant;
}

export function isUnit(_: Host, value: Value): boolean {
  return value instanceof Unit;
}

export function hasField(_: Host, value: Value, key: Value): boolean {
  return isRecord(value) && value[slotOf(expectText(key))] !== undefined;
}

export function hasLength(_: Host, value: Value, length: Value, exact: Value): boolean {
  return isList(value) && (exact === true ? lengthOf(value) === length : lengthOf(value) >= toWhole(length));
}

export function hasMethod(host: Host, value: Value, name: Value): boolean {
  return host.findMethod(expectText(name), typeName(value)) !== undefined;
}

/** `shape` is "array" or "object". */
export function expectShape(_: Host, value: Value, shape: Value): Value {
  if (shape === "array" ? isList(value) : isRecord(value)) return value;
  return fail(`cannot destructure ${typeLabel(value)} as an ${expectText(shape)}`);
}

export function noMatchMessage(_: Host, value: Value): string {
  return `no match arm matches ${describe(value)}`;
}
