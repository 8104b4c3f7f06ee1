/** The failures of the operations that engines carry out themselves. Generated programs carry this file. */
import type { Value } from "@shapec/ir";
import { describe, fail, unsupported } from "@shapec/runtime";

export function unsetGlobal(name: string): never {
  return fail(`\`${name}\` is read before it is initialized`);
}

export function opaqueReached(name: string): never {
  return unsupported(name);
}

/** What a `fail` exit does. */
export function failWith(message: Value): never {
  return fail(typeof message === "string" ? message : describe(message));
}
