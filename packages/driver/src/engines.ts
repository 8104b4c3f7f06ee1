import { runModule } from "@shapec/consteval";
import type { Diagnostic, Module, Value } from "@shapec/ir";
import type { Either } from "fp-ts/es6/Either.js";
import { runJs } from "./js/run.ts";

/** Both give the same output, value and failure. */
export type Engine = "js" | "interpreter";

export function execute(module: Module, engine: Engine, print: (line: string) => void): Either<Diagnostic, Value> {
  if (engine === "interpreter") return runModule(module, { print });
  if (engine === "js") return runJs(module, { print });
  throw new TypeError(`there is no engine ${JSON.stringify(engine)}; the engines are "js" and "interpreter"`);
}
