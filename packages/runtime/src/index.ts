export { callableField, noSuchMethod, notCallable, wrongArity } from "./core/expect.ts";
export { Failure, type FailureCode, fail, unsupported } from "./core/failure.ts";
export type { Callback, Host } from "./core/host.ts";
export { type Kind, kindOf, typeName } from "./core/kind.ts";
export { Cell, Collection, isShared, share } from "./core/sharing.ts";
export { builtinDefinition, callBuiltin, freeBuiltins, stdFunction } from "./tables/builtins.ts";
export {
  accepts,
  type Behaviour,
  type Definition,
  Effect,
  type Effects,
  invoke,
  type Use,
  useOf,
} from "./tables/definition.ts";
export { callMethod, type Method, methodBehaviour, methodFor, methodsNamed } from "./tables/methods.ts";
export { type DefinedOp, opDefinition } from "./tables/operators.ts";
export { describe, show } from "./values/display.ts";
export { equals, isTruthy } from "./values/equality.ts";
export { type Json, toJson } from "./values/json.ts";
export { MemoCache } from "./values/memo.ts";
