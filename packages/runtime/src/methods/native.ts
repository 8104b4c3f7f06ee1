import type { Value } from "@shapec/ir";
import { accepts, byName, type Definition, invoke } from "../core/definition.ts";
import { noSuchMethod, wrongArity } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import type { Native } from "../core/native.ts";
import { anyMethods } from "./any.ts";

/** The receiver is the first of `args`. */
export function invokeMethod(host: Host, definition: Definition | undefined, name: string, args: Value[]): Value {
  if (!definition) return noSuchMethod(args[0], name);
  if (!accepts(definition, args.length)) {
    wrongArity(name, definition.minArgs - 1, definition.maxArgs - 1, args.length - 1);
  }
  return invoke(definition, host, args);
}

/** A native brings its methods along, so a built module carries only those of the types that it can make. */
export function callNativeMethod(host: Host, args: Value[], name: string): Value {
  const own = byName((args[0] as Native).methods.table).get(name);
  return invokeMethod(host, own ?? byName(anyMethods.table).get(name), name, args);
}
