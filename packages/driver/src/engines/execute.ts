import { HOST_STACK_OVERFLOW, runModule } from "@shapec/consteval";
import type { Diagnostic, Module, Value } from "@shapec/ir";
import type { Either } from "fp-ts/es6/Either.js";
import { runJs } from "./javascript.ts";

/** Both give the same output, value and failure. */
export type Engine = "js" | "interpreter";

export function execute(module: Module, engine: Engine, print: (line: string) => void): Either<Diagnostic, Value> {
  if (engine === "interpreter") return interpret(module, print);
  if (engine === "js") return runJs(module, { print });
  throw new TypeError(`there is no engine ${JSON.stringify(engine)}; the engines are "js" and "interpreter"`);
}

/**
 * Recursion through a callback, an operator overload or `Display` uses Node's own stack, and only generated code can
 * move to a larger one. So such a run starts again there, without the lines that it has printed already.
 */
function interpret(module: Module, print: (line: string) => void): Either<Diagnostic, Value> {
  let printed = 0;
  const result = runModule(module, {
    print(line: string): void {
      print(line);
      printed++;
    },
  });
  if (result._tag === "Right" || result.left.message !== HOST_STACK_OVERFLOW) return result;
  return runJs(module, { print: (line) => printed-- > 0 || print(line) });
}
