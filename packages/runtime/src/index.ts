export {
  accepts,
  type Behaviour,
  type Definition,
  define,
  type Group,
  invoke,
  isGroup,
  type Rows,
  useOf,
} from "./core/definition.ts";
export { Effect, type Effects, mayFold, touchesWorld } from "./core/effects.ts";
export { callableField, noSuchMethod, notCallable, wrongArity } from "./core/expect.ts";
export { Failure, type FailureCode, fail, unsupported } from "./core/failure.ts";
export { type Callback, Exit, type Host, type ServiceName, type Services } from "./core/host.ts";
export { isScalarKind, type Kind, kindOf, typeName } from "./core/kind.ts";
export { Native, type NativeOperator } from "./core/native.ts";
export { Series } from "./core/series.ts";
export { Cell, Collection, isShared, share } from "./core/sharing.ts";
export type { WordedOverload, WordedParam } from "./core/signature.ts";
export {
  type ArgumentUse,
  isNamed,
  kindOfType,
  membersOf,
  paramAt,
  partsOfType,
  takesCount,
} from "./core/signature-summary.ts";
export type { Method } from "./lookup/methods.ts";
export { type DefinedOp, opDefinition } from "./lookup/operators.ts";
export { Registry } from "./lookup/registry.ts";
export { describe, show } from "./values/display.ts";
export { equals, isTruthy } from "./values/equality.ts";
export { type Json, toJson } from "./values/json.ts";
