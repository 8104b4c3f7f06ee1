/** JavaScript values as Shape ones, by declared type. Collections are copied, so the caller's never change. */

import { Char, Float, intOf, type Layout, layoutOf, makeRecord, type Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime";
import { HashMap, parseDecimalText, plainFloat, setOf } from "@shapec/runtime/code";
import { CompiledClosure, CompiledHost } from "./host.ts";
import { fits } from "./numbers.ts";
import { toJs } from "./to-js.ts";

/** `where` names the parameter, for the `TypeError` that a value of another type gets. */
export type Reader = (value: unknown, where: string) => Value;

function refuse(expected: string, value: unknown, where: string): never {
  const isObject = typeof value === "object" && value !== null;
  const shown =
    typeof value === "string"
      ? JSON.stringify(value.slice(0, 40))
      : typeof value === "function"
        ? "a function"
        : undefined;
  const got = isObject ? (Array.isArray(value) ? "an array" : "an object") : (shown ?? String(value));
  throw new TypeError(`${where}: expected ${expected}, got ${got}`);
}

function isWhole(value: unknown): value is number | bigint {
  return (
    (typeof value === "bigint" || Number.isInteger(value)) &&
    (value as number) >= -(2 ** 63) &&
    (value as number) < 2 ** 64
  );
}

export function intFrom(value: unknown, where: string): Value {
  if (Number.isInteger(value) && fits(value as number)) return (value as number) + 0;
  return isWhole(value) ? intOf(BigInt(value)) : refuse("an integer", value, where);
}

export function bareFrom(value: unknown, where: string): number {
  return typeof value === "number" ? value : refuse("a number", value, where);
}

export function numberFrom(value: unknown, where: string): Value {
  return new Float(bareFrom(value, where));
}

export function decimalFrom(value: unknown, where: string): Value {
  return parseDecimalText(plainFloat(bareFrom(value, where))) ?? refuse("a decimal", value, where);
}

export function boolFrom(value: unknown, where: string): Value {
  return typeof value === "boolean" ? value : refuse("a boolean", value, where);
}

/** Shape's strings hold whole code points, so half of a surrogate pair becomes U+FFFD. */
export function stringFrom(value: unknown, where: string): string {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : refuse("a string", value, where);
}

export function charFrom(value: unknown, where: string): Value {
  return /^.$/su.test(stringFrom(value, where))
    ? new Char(stringFrom(value, where))
    : refuse("one character", value, where);
}

export function optionFrom(read: Reader): Reader {
  return (value, where) => (value === null || value === undefined ? null : read(value, where));
}

/** A typed array will do. */
export function arrayFrom(read: Reader): Reader {
  return (value, where) => {
    if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value)) refuse("an array", value, where);
    const given = value as ArrayLike<unknown>;
    const items: Value[] = [];
    for (let i = 0; i < given.length; i++) items.push(read(given[i], where));
    return items;
  };
}

export function tupleFrom(readers: readonly Reader[]): Reader {
  return (value, where) =>
    Array.isArray(value) && value.length === readers.length
      ? readers.map((read, i) => read(value[i], where))
      : refuse(`an array of ${readers.length}`, value, where);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Hashing a key asks a host only for budgets. */
function hashingHost(): Host {
  return new CompiledHost([]);
}

/** A plain object will do. */
export function mapFrom(readKey: Reader, read: Reader): Reader {
  return (value, where) => {
    const pairs =
      value instanceof Map ? value : isObject(value) ? Object.entries(value) : refuse("a Map", value, where);
    const [map, host] = [new HashMap(), hashingHost()];
    for (const [key, item] of pairs) map.with(host, readKey(key, where), read(item, where));
    return map;
  };
}

export function setFrom(read: Reader): Reader {
  return (value, where) => {
    const members = value instanceof Set ? [...value] : refuse("a Set", value, where);
    return setOf(hashingHost(), arrayFrom(read)(members, where) as Value[]);
  };
}

export function structFrom(layout: Layout, readers: readonly Reader[]): Reader {
  return (value, where) => {
    if (!isObject(value)) return refuse("an object", value, where);
    const fields = readers.map((read, i) => read(value[layout.keys[i]], `${where}.${layout.keys[i]}`));
    return makeRecord(layout, fields);
  };
}

export function enumFrom(variants: readonly (readonly [Layout, readonly Reader[]])[]): Reader {
  return (value, where) => {
    const [name, payload] = isObject(value) && Object.keys(value).length === 1 ? Object.entries(value)[0] : [value];
    const [layout, readers] =
      variants.find(([{ variant, keys }]) => variant === name && (keys.length === 0) === (name === value)) ??
      refuse(`a variant of ${variants[0]?.[0].type}`, value, where);
    if (readers.length === 0) return makeRecord(layout, []);
    if (layout.keys[0] !== "0") return structFrom(layout, readers)(payload, where);
    return makeRecord(layout, tupleFrom(readers)(readers.length === 1 ? [payload] : payload, where) as Value[]);
  };
}

export function functionFrom(readResult: Reader): Reader {
  return (value, where) => {
    if (typeof value !== "function") return refuse("a function", value, where);
    const code = (_: unknown, ...args: Value[]): Value =>
      readResult(value(...args.map(toJs)), `the result of ${where}`);
    return new CompiledClosure({ name: where, lends: false, code }, []);
  };
}

/** Without a type to go by, a whole number is an int and an object has no type. */
export function anyFrom(value: unknown, where: string): Value {
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean") return value;
  if (typeof value === "string") return stringFrom(value, where);
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return intFrom(value, where);
  if (typeof value === "number") return new Float(value);
  if (typeof value === "function") return functionFrom(anyFrom)(value, where);
  if (value instanceof Map) return mapFrom(anyFrom, anyFrom)(value, where);
  if (value instanceof Set) return setFrom(anyFrom)(value, where);
  if (!isObject(value) || ArrayBuffer.isView(value)) return arrayFrom(anyFrom)(value, where);
  const fields = Object.values(value).map((field) => anyFrom(field, where));
  return makeRecord(layoutOf("", "", Object.keys(value)), fields);
}
