/** Tells the runtime which callbacks of parallel maps may go to other threads, and what has to go with them. */
import { parallelCallsIn } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { textOfFunction } from "../tree/print.ts";
import { quote } from "../tree/spelling.ts";
import type { Unit } from "./unit.ts";

/**
 * A statement that gives the host its pool, or nothing if no callback may use one. It must be written after all else that
 * uses functions as values. `rest` gives an expression for the other fields of a `ThreadPlan`.
 */
export function writeThreadSetup(unit: Unit, caches: string, rest: () => string): string {
  if (!unit.hasParallelCall) return "";
  const verdicts = new Set(parallelCallsIn(unit.module, unit.kinds).flatMap(({ callbacks }) => callbacks));
  const pure = [...verdicts].filter(({ obstacle }) => !obstacle);
  if (pure.length === 0) return "";
  const callbacks = pure.map(
    ({ fn, variables }) => `\n    { name: ${quote(fn.name)}, ${accessorsOf(unit, variables)}, loop: ${loopOf(unit)} },`,
  );
  return `host.threads = new ${unit.use("ThreadPool")}(host, {
  callbacks: [${callbacks.join("")}
  ],
  entries: [${[...unit.entries].join(", ")}],
  caches: ${caches},
  ...${rest()},
});\n`;
}

function loopOf(unit: Unit): string {
  const params = ["code", "captures", "elements", "start", "end", "offset", "results"].map((name) => js.constant(name));
  const [code, captures, elements, start, end, offset, results] = params;
  const at = js.variable("i");
  const result = js.call(code, [captures, unit.invoke("share", js.element(elements, at)), js.infix(offset, "+", at)]);
  const turn = [
    js.evaluate(unit.invoke("safepoint")),
    js.evaluate(js.assign(js.element(results, at), result)),
    js.define(at, js.infix(at, "+", js.literal(1))),
  ];
  const body = [js.define(at, start), js.loop("while", js.compare(at, "<", end), turn)];
  return textOfFunction({ name: "", label: "", site: undefined, params, body });
}

/** The fields `variables` and `setVariables`, by which module variables are copied between threads. */
export function accessorsOf(unit: Unit, variables: readonly string[]): string {
  const list = `[${variables.map((name) => unit.globalNames.get(name)).join(", ")}]`;
  return `variables: () => ${list}, setVariables: ($values) => { ${list} = $values; }`;
}
