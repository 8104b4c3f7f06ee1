/** What patterns and type tests ask of a value. */
import { isRecord, slotOf, Unit, type Value } from "@shapec/ir";
import { expectText, typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { typeName } from "../core/kind.ts";
import { anyType } from "../methods/any.ts";
import { define, type Table, total } from "../tables/definition.ts";
import { describe } from "../values/display.ts";
import { toWhole } from "../values/numbers.ts";

export function patternIntrinsics(): Table {
  return {
    ".type_of": total(anyType, 1, "string"),
    ".is_type": total(hasType, 2, "bool"),
    ".is_variant": total(isVariant, 3, "bool"),
    ".is_unit": total(isUnit, 1, "bool"),
    ".has_field": total(hasField, 2, "bool"),
    ".has_length": total(hasLength, 3, "bool"),
    ".has_method": total(hasMethod, 2, "bool"),
    ".expect": define(expectShape, 2, { uses: ["lends", "reads"] }),
    ".no_match": total(noMatchMessage, 1, "string"),
  };
}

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
  return Array.isArray(value) && (exact === true ? value.length === length : value.length >= toWhole(length));
}

export function hasMethod(host: Host, value: Value, name: Value): boolean {
  return host.findMethod(expectText(name), typeName(value)) !== undefined;
}

/** `shape` is "array" or "object". */
export function expectShape(_: Host, value: Value, shape: Value): Value {
  if (shape === "array" ? Array.isArray(value) : isRecord(value)) return value;
  return fail(`cannot destructure ${typeLabel(value)} as an ${expectText(shape)}`);
}

export function noMatchMessage(_: Host, value: Value): string {
  return `no match arm matches ${describe(value)}`;
}
