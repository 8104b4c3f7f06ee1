/** A whole module as the statements of a JavaScript function or module, which finds the runtime in `runtime()`. */
import { type Func, MAIN, type Module } from "@shapec/ir";
import { type Given, inferKinds } from "@shapec/passes";
import { boxedCopy } from "./copies.ts";
import { writeFunction } from "./functions.ts";
import type { Located } from "./sites.ts";
import { quote } from "./syntax.ts";
import { type RuntimeName, Unit } from "./unit.ts";

export interface Program {
  readonly code: string;
  /** In the order of the text. */
  readonly located: readonly Located[];
  readonly used: ReadonlySet<RuntimeName>;
}

export interface Frame {
  /** The functions that are called from outside. */
  readonly entries?: ReadonlyMap<Func, readonly Given[]>;
  readonly head: string;
  /** The statements after the functions. `start` is an expression that runs the top level and gives its value. */
  tail(unit: Unit, start: string): string;
}

export function writeProgram(module: Module, frame: Frame): Program {
  const unit = new Unit(module, inferKinds(module, frame.entries));
  const { kinds } = unit;
  const main = unit.functionNamed(MAIN);
  const functions = [...module.functions.values()].filter((fn) => kinds.functions.has(fn));
  const bodies = functions.map((fn) => writeFunction(unit, fn));
  const globals = [...kinds.globals].map(([name, place]) => {
    const initial = module.globals.get(name)?.initial;
    const value = initial && unit.literal(initial.attr, place);
    const marked = value && typeof initial.attr === "object" ? unit.call("frozen", value) : value;
    return `var ${unit.globalNames.get(name)}${marked ? ` = ${marked}` : ""};`;
  });
  const methods = [...kinds.methods].flatMap(([name, byType]) =>
    Array.from(byType, ([type, fn]) => `[${quote(name)}, ${quote(type)}, ${unit.entry(fn, 0)}]`),
  );
  const host = `var host = new ${unit.use("CompiledHost")}([${methods.join(", ")}]);`;
  const tail = frame.tail(unit, boxedCopy(unit, `${unit.nameOf(main)}()`, unit.kindsOf(main).result));
  const link = `var { ${[...unit.used].sort().join(", ")} } = runtime();`;
  const top = [link, ...unit.declarations, host, ...globals].join("\n");
  return { ...unit.sites.resolve(`${frame.head}${top}\n\n${bodies.join("\n")}\n${tail}`), used: unit.used };
}
