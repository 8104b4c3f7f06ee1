/** A memoized function, as a wrapper that looks in its cache before it calls the body. */
import {
  type CacheSettings,
  callCostOf,
  DEFAULT_FOLDER_MEBIBYTES,
  dependenciesOf,
  isStored,
  originOfCache,
} from "@shapec/caching";
import { deepCallers } from "@shapec/consteval";
import { type Func, type Module, paramsOf } from "@shapec/ir";
import { K } from "@shapec/passes";
import { quote } from "../tree/spelling.ts";
import type { Unit } from "./unit.ts";

/**
 * `write` gives the text of the function's body under the name that it is given. A parameter holds its numbers in the
 * same way at every call, boxed or not, so keys are compared as they come.
 */
export function writeMemoized(unit: Unit, fn: Func, write: (name: string) => string): string {
  const name = unit.nameOf(fn);
  const inner = unit.names.fresh(`${fn.name}_uncached`, "", "$");
  const cache = cacheOf(unit, fn);
  const args = paramsOf(fn)
    .map((_, i) => `$${i}`)
    .join(", ");
  const lookUp = `const $known = ${cache}.find([${args}], host.steps);
  return $known !== undefined ? $known : ${cache}.keep(${cache}.miss, ${inner}(${args}), host.steps);`;
  const wrapper = (otherwise: string): string => `${write(inner)}
function ${name}(${args}) {
  if (${cache}.rest > 0) {
    ${cache}.rest--;
    return ${inner}(${args});
  }
  ${otherwise}
}
`;
  // A recursion cannot spare a third frame for each call.
  if (deepCallers([fn], (each) => unit.kinds.callees(each)).size > 0) return wrapper(lookUp);
  // With the lookup apart, V8 inlines the wrapper of a cache that stands aside, and the `+` keeps its result unboxed.
  const cached = unit.names.fresh(`${fn.name}_cached`, "", "$");
  const { kinds, unboxed } = unit.kindsOf(fn).result;
  const sign = unboxed && kinds === K.Float ? "+" : "";
  return `${wrapper(`return ${sign}${cached}(${args});`)}\nfunction ${cached}(${args}) {\n  ${lookUp}\n}\n`;
}

function cachesOf(unit: Unit): string {
  return unit.hoisted("caches", `new ${unit.use("Caches")}()`);
}

function cacheOf(unit: Unit, fn: Func): string {
  return unit.declare(fn, `${fn.name}_cache`, () => {
    const args = [
      cachesOf(unit),
      quote(fn.label),
      paramsOf(fn).length,
      callCostOf(unit.module, fn),
      quote(originOfCache(fn)),
    ];
    return `new ${unit.use("FunctionCache")}(${args.join(", ")})`;
  });
}

/** What goes to the disk must be boxed throughout, since another program may hold the same value in another way. */
export function functionsToExpose(module: Module, { folder }: CacheSettings): ReadonlySet<Func> {
  return new Set(folder ? [...module.functions.values()].filter(isStored) : []);
}

/**
 * The statements that apply the settings, and an expression for the program's `Caches`, if it has any.
 * `warn` is the text of a function that takes a message.
 */
export function writeCacheSetup(
  unit: Unit,
  settings: CacheSettings,
  warn: () => string,
): { setup: string; caches: string } {
  const { module, kinds } = unit;
  if (![...kinds.functions.keys()].some(({ memoized }) => memoized)) return { setup: "", caches: "undefined" };
  const caches = cachesOf(unit);
  const lines = settings.size === undefined ? [] : [`${caches}.setSize(${settings.size});\n`];
  const stored = [...kinds.functions.keys()].filter(isStored);
  if (settings.folder && stored.length > 0) {
    const { path, size = DEFAULT_FOLDER_MEBIBYTES, version } = settings.folder;
    lines.push(`var $folder = new ${unit.use("ResultFolder")}(${quote(path)}, ${size}, ${warn()});\n`);
    for (const fn of stored) {
      const { digest, variables } = dependenciesOf(module, fn, version);
      // A variable without a name here is one that no call can reach.
      const values = variables.map((name) => unit.globalNames.get(name) ?? "undefined");
      const args = `$folder, "${digest}", () => [${values.join(", ")}]`;
      lines.push(`${cacheOf(unit, fn)}.stored = new ${unit.use("StoredResults")}(${args});\n`);
    }
  }
  return { setup: lines.join(""), caches };
}
