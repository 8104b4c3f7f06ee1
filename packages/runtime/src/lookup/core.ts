import * as code from "../code.ts";
import { type Group, isGroup } from "../core/definition.ts";
import { Registry } from "./registry.ts";

export function coreGroups(): Group[] {
  return Object.values<unknown>(code).filter(isGroup);
}

let registry: Registry | undefined;

function core(): Registry {
  registry ??= new Registry(coreGroups());
  return registry;
}

// The same lookups in `@shapec/stdlib` know the library too, and replace these.
export const builtinDefinition: Registry["builtinDefinition"] = (name) => core().builtinDefinition(name);
export const callBuiltin: Registry["callBuiltin"] = (host, name, args) => core().callBuiltin(host, name, args);
export const callMethod: Registry["callMethod"] = (host, name, args) => core().callMethod(host, name, args);
export const freeBuiltins: Registry["freeBuiltins"] = () => core().freeBuiltins();
export const methodBehaviour: Registry["methodBehaviour"] = (name, declared, natives) =>
  core().methodBehaviour(name, declared, natives);
export const methodFor: Registry["methodFor"] = (name, kind) => core().methodFor(name, kind);
export const methodsNamed: Registry["methodsNamed"] = (name) => core().methodsNamed(name);
export const stdFunction: Registry["stdFunction"] = (path, name) => core().stdFunction(path, name);
