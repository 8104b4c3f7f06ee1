/** A whole module as the statements of a JavaScript function, which finds the runtime in `runtime()`. */

import { type Func, MAIN, type Module, scratch } from "@shapec/ir";
import { ANY_KIND, type Given, type Kinds, ownershipWith, withSpeculation } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { Printer, textOf } from "../tree/print.ts";
import type { SiteList } from "../tree/sites.ts";
import { literalOf } from "./constants.ts";
import { functionTree } from "./functions.ts";
import { wrapInCache } from "./memoized.ts";
import { PackedArrays } from "./packed-arrays.ts";
import { type RuntimeName, Unit } from "./unit.ts";
import { boxedCopy, entry } from "./values.ts";

export interface Written {
  readonly code: string;
  readonly sites: SiteList;
  readonly used: ReadonlySet<RuntimeName>;
}

export interface Frame {
  /** The functions that are called from outside. */
  readonly entries?: ReadonlyMap<Func, readonly Given[]>;
  /** The functions whose parameters and results are boxed throughout, as are the module variables that they reach. */
  readonly exposed?: ReadonlySet<Func>;
  readonly head: string;
  /** The statements after the functions. `start` is an expression that runs the top level and gives its value. */
  tail(unit: Unit, start: string): string;
}

export function writeProgram(module: Module, frame: Frame): Written {
  return withSpeculation(module, frame.entries, frame.exposed, (kinds) => write(module, kinds, frame));
}

function write(module: Module, kinds: Kinds, frame: Frame): Written {
  const entries = new Set(frame.entries?.keys());
  const unit = new Unit(module, kinds, ownershipWith(kinds, module, entries), new PackedArrays(module, kinds, entries));
  const printer = new Printer();
  for (const fn of module.functions.values()) {
    for (const version of kinds.versionsOf(fn)) {
      const name = fn.memoized ? wrapInCache(unit, fn) : unit.nameOf(fn, version);
      print(printer, functionTree(unit, fn, version, name));
      if (unit.auxiliaries.length > 0) for (const tree of unit.auxiliaries.splice(0)) print(printer, tree);
    }
  }
  if (scratch.lent === 0) scratch.clear();
  const variables = [hostOf(unit), ...globalsOf(unit)];
  const main = unit.functionNamed(MAIN);
  const start = boxedCopy(unit, { value: js.call(unit.nameOf(main), []), fact: unit.kindsOf(main).result });
  printer.verbatim(frame.tail(unit, textOf(start)));
  // Only now is it known what the top must declare.
  const link = `var { ${[...unit.used].sort().join(", ")} } = runtime();`;
  const head = frame.head + [link, ...unit.declarations, ...variables, "\n"].join("\n");
  return { code: printer.finish(head), sites: printer.sites, used: unit.used };
}

function print(printer: Printer, tree: js.FunctionTree): void {
  printer.function(tree);
  printer.verbatim("");
}

function hostOf(unit: Unit): string {
  const methods = [...unit.kinds.methods].flatMap(([name, byType]) =>
    Array.from(byType, ([type, fn]) =>
      js.array([js.literal(name), js.literal(type), entry(unit, fn, 0, () => ANY_KIND)]),
    ),
  );
  return `var host = ${textOf(js.construct(unit.runtime("CompiledHost"), js.array(methods)))};`;
}

function globalsOf(unit: Unit): string[] {
  return [...unit.kinds.globals].map(([name, place]) => {
    const initial = unit.module.globals.get(name)?.initial;
    const value = initial && literalOf(unit, initial.attr, place);
    const marked = value && typeof initial.attr === "object" ? unit.invoke("frozen", value) : value;
    return `var ${unit.globalNames.get(name)}${marked ? ` = ${textOf(marked)}` : ""};`;
  });
}
