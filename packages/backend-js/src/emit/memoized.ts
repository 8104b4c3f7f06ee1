/** A memoized function, as a wrapper that looks in its cache before it calls the body. */
import {
  type CacheSettings,
  callCostOf,
  DEFAULT_FOLDER_MEBIBYTES,
  dependenciesOf,
  isStored,
  originOfCache,
} from "@shapec/caching";
import { type Func, type Module, paramsOf } from "@shapec/ir";
import { K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { textOf } from "../tree/print.ts";
import { HOST, type Unit } from "./unit.ts";

/**
 * Declares the function that callers get, and gives the name for the body. A parameter holds its numbers in the same way
 * at every call, boxed or not, so keys are compared as they come.
 */
export function wrapInCache(unit: Unit, fn: Func): string {
  const inner = unit.names.fresh(`${fn.name}_uncached`, "$");
  const cache = cacheOf(unit, fn);
  const newParams = (): js.Local[] => paramsOf(fn).map(({ name }) => js.constant(name));
  const steps = js.member(HOST, "steps");
  const lookUp = (args: readonly js.Local[]): js.Statement[] => {
    const known = js.constant("known");
    const kept = [js.member(cache, "miss"), js.call(inner, args), steps];
    const result = js.conditional(
      js.compare(known, "!==", js.UNDEFINED),
      known,
      js.method(cache, "keep", js.Does.Act, js.list(kept)),
    );
    return [js.define(known, js.method(cache, "find", js.Does.Act, js.array(args), steps)), js.give(result)];
  };
  // With the lookup apart, V8 inlines the wrapper of a cache that stands aside, and the `+` keeps its result unboxed.
  const lookUpApart = (args: readonly js.Local[]): js.Statement[] => {
    const own = newParams();
    const call = js.call(unit.auxiliary(`${fn.name}_cached`, own, lookUp(own)), args);
    const { kinds, unboxed } = unit.kindsOf(fn).result;
    return [js.give(unboxed && kinds === K.Float ? js.prefix("+", call) : call)];
  };
  const [params, rest] = [newParams(), js.member(cache, "rest")];
  const standAside = [
    js.evaluate(js.assign(rest, js.infix(rest, "-", js.literal(1)))),
    js.give(js.call(inner, params)),
  ];
  // A recursion cannot spare a third frame for each call.
  const isDeep = unit.calls.isDeep(fn);
  const body = [js.when(js.compare(rest, ">", js.ZERO), standAside), ...(isDeep ? lookUp : lookUpApart)(params)];
  unit.auxiliaries.push(js.auxiliary(unit.nameOf(fn), params, body));
  return inner;
}

function cachesOf(unit: Unit): js.Expression {
  return unit.constant("caches", js.construct(unit.runtime("Caches")));
}

function cacheOf(unit: Unit, fn: Func): js.Expression {
  const made = (): string => {
    const facts = [fn.label, paramsOf(fn).length, callCostOf(unit.module, fn), originOfCache(fn)];
    return textOf(js.construct(unit.runtime("FunctionCache"), cachesOf(unit), js.list(facts.map(js.literal))));
  };
  return js.name(unit.declare(fn, `${fn.name}_cache`, made));
}

/** What goes to the disk must be boxed throughout, since another program may hold the same value in another way. */
export function functionsToExpose(module: Module, { folder }: CacheSettings): ReadonlySet<Func> {
  return new Set(folder ? [...module.functions.values()].filter(isStored) : []);
}

/**
 * The statements that apply the settings, and an expression for the program's `Caches`, if it has any.
 * `warn` gives the name of a function that takes a message.
 */
export function writeCacheSetup(
  unit: Unit,
  settings: CacheSettings,
  warn: () => string,
): { setup: string; caches: string } {
  const { module, kinds } = unit;
  if (![...kinds.functions.keys()].some(({ memoized }) => memoized)) return { setup: "", caches: "undefined" };
  const caches = cachesOf(unit);
  const steps =
    settings.size === undefined ? [] : [js.method(caches, "setSize", js.Does.Act, js.literal(settings.size))];
  const stored = [...kinds.functions.keys()].filter(isStored);
  if (settings.folder && stored.length > 0) {
    const { path, size = DEFAULT_FOLDER_MEBIBYTES, version } = settings.folder;
    const folder = unit.constant(
      "folder",
      js.construct(unit.runtime("ResultFolder"), js.list([js.literal(path), js.literal(size), js.name(warn())])),
    );
    for (const fn of stored) {
      const { digest, variables } = dependenciesOf(module, fn, version);
      // A variable without a name here is one that no call can reach.
      const values = js.arrow(
        [],
        js.array(variables.map((name) => js.name(unit.globalNames.get(name) ?? "undefined"))),
      );
      const results = js.construct(unit.runtime("StoredResults"), folder, js.list([js.literal(digest), values]));
      steps.push(js.assign(js.member(cacheOf(unit, fn), "stored"), results));
    }
  }
  return { setup: steps.map((step) => `${textOf(step)};\n`).join(""), caches: textOf(caches) };
}
