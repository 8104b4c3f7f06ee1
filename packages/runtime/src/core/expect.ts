/** Checks of arguments. Types in Shape are hints, so any value can arrive anywhere. */
import { Char, Closure, isRecord, type List, type Rec, type Slot, slotOf, type Value } from "@shapec/ir";
import { fail } from "./failure.ts";
import type { Callback, Host } from "./host.ts";
import { typeName } from "./kind.ts";
import { listOf } from "./series.ts";

/** The value's type as messages name it. */
export function typeLabel(value: Value): string {
  return value === null ? "None" : typeName(value);
}

export function mismatch(expected: string, got: Value): never {
  return fail(`expected ${expected}, got ${typeLabel(got)}`);
}

export function expectArray(value: Value): List {
  return listOf(value) ?? mismatch("an array", value);
}

export function expectObject(value: Value): Rec {
  return isRecord(value) ? value : mismatch("an object", value);
}

/** A char stands for its string. */
export function expectText(value: Value): string {
  if (typeof value === "string") return value;
  return value instanceof Char ? value.text : mismatch("a string", value);
}

export function expectFunction(value: Value): Closure {
  return value instanceof Closure ? value : notCallable(value);
}

export function expectCallback(host: Host, value: Value, discards?: true): Callback {
  return host.callback(expectFunction(value), discards);
}

export function expectVerdict(value: Value): boolean {
  return typeof value === "boolean" ? value : mismatch("the predicate to return a bool", value);
}

export function notCallable(value: Value): never {
  return fail(`cannot call a value of type ${typeLabel(value)}`);
}

export function wrongArity(name: string, min: number, max: number, got: number): never {
  const count = min === max ? `${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  return fail(`\`${name}\` takes ${count} argument${/(^|t )1$/.test(count) ? "" : "s"}, but got ${got}`);
}

export function noSuchMethod(receiver: Value, name: string): never {
  if (callableField(receiver, slotOf(name)))
    fail(`the field \`${name}\` got its function under a computed key, so call it as \`x["${name}"](...)\``);
  return fail(`no method \`${name}\` on ${typeLabel(receiver)}`);
}

/** A field that holds a function hides any method of its name. It is called without the receiver. */
export function callableField(receiver: Value, slot: Slot): Closure | undefined {
  const field = isRecord(receiver) ? receiver[slot] : undefined;
  return field instanceof Closure ? field : undefined;
}
