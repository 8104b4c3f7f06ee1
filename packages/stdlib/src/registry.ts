/** The lookups of built-ins, over the runtime's groups and the library's alike. */
import { isGroup, Registry } from "@shapec/runtime";
import * as code from "./code.ts";

let built: Registry | undefined;

export function registry(): Registry {
  built ??= new Registry(Object.values<unknown>(code).filter(isGroup));
  return built;
}

export const builtinDefinition: Registry["builtinDefinition"] = (name) => registry().builtinDefinition(name);
export const callBuiltin: Registry["callBuiltin"] = (host, name, args) => registry().callBuiltin(host, name, args);
export const callMethod: Registry["callMethod"] = (host, name, args) => registry().callMethod(host, name, args);
export const freeBuiltins: Registry["freeBuiltins"] = () => registry().freeBuiltins();
export const isLibraryType: Registry["isLibraryType"] = (name) => registry().isLibraryType(name);
export const methodBehaviour: Registry["methodBehaviour"] = (name, natives) =>
  registry().methodBehaviour(name, natives);
export const methodFor: Registry["methodFor"] = (name, kind) => registry().methodFor(name, kind);
export const methodsNamed: Registry["methodsNamed"] = (name) => registry().methodsNamed(name);
export const nativeTypesOf: Registry["nativeTypesOf"] = (names) => registry().nativeTypesOf(names);
export const stdFunction: Registry["stdFunction"] = (path, name) => registry().stdFunction(path, name);

export interface NativeModule {
  /** Those that `stdFunction` knows. */
  readonly names: readonly string[];
  /** Shape text that stands in for upstream's file. */
  readonly source?: string;
}

const TEST_ANNOTATION = `/// Marks a function for \`shapec test\` to run.
pub annotation test() {
    targets: [function]
    metadata() { { test: true } }
}
`;

/** A `std::` module that needs no file. */
export function nativeModule(path: string): NativeModule | undefined {
  if (/^std::(core::)?json_value$/.test(path)) return { names: [], source: code.JSON_ENUM_SOURCE };
  const names = registry().stdNames(path);
  if (names.includes("assert_eq")) return { names, source: TEST_ANNOTATION };
  return names.length > 0 ? { names } : undefined;
}

/** The paths of all of them. */
export function nativeModules(): string[] {
  return [...new Set(registry().groups.flatMap((group) => ("module" in group ? group.module.split(" ") : [])))];
}
