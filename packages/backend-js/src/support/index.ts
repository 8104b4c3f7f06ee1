/**
 * All that generated code may name. `run` links it to these very exports. A built module carries the text of those that
 * it uses, so nothing here may do anything when it is loaded.
 */
export { Caches, FunctionCache, StoredResults } from "@shapec/caching";
export { failWith, opaqueReached, unsetGlobal } from "@shapec/consteval";
export { Char, Closure, Decimal, Float, isRecord, layoutOf, makeRecord, UNIT, Unit } from "@shapec/ir";
export * from "@shapec/stdlib/code";
export * from "./boundary.ts";
export * from "./cache-reports.ts";
export * from "./converting.ts";
export * from "./deep-calls.ts";
export * from "./failures.ts";
export * from "./firsts.ts";
export * from "./from-js.ts";
export * from "./host.ts";
export * from "./launcher.ts";
export * from "./natives.ts";
export * from "./numbers.ts";
export * from "./packed-arrays.ts";
export * from "./parcel.ts";
export * from "./scalars.ts";
export type { ThreadSettings } from "./threads/plan.ts";
export * from "./threads/pool.ts";
