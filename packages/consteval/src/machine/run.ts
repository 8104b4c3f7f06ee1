import { type Diagnostic, MAIN, type Module, type Value } from "@shapec/ir";
import type { Either } from "fp-ts/es6/Either.js";
import { Machine, type MachineOptions } from "./machine.ts";
import { failureToDiagnostic } from "./stack.ts";

/** Runs a whole program to its value. */
export function runModule(
  module: Module,
  options: MachineOptions & Required<Pick<MachineOptions, "print">>,
): Either<Diagnostic, Value> {
  const outcome = new Machine(module, { services: {}, caching: {}, ...options }).call(MAIN, []);
  return outcome.kind === "value"
    ? { _tag: "Right", right: outcome.value }
    : { _tag: "Left", left: failureToDiagnostic(outcome) };
}
