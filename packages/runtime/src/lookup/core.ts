import * as code from "../code.ts";
import { type Group, isGroup } from "../core/definition.ts";
import { Registry } from "./registry.ts";

export function coreGroups(): Group[] {
  return Object.values<unknown>(code).filter(isGroup);
}

export const {
  builtinDefinition,
  callBuiltin,
  callMethod,
  freeBuiltins,
  methodBehaviour,
  methodFor,
  methodsNamed,
  stdFunction,
} = /* @__PURE__ */ new Registry(/* @__PURE__ */ coreGroups());
