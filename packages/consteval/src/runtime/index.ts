export { Failure, type FailureCode, fail, unsupported } from "./core/failure.ts";
export type { Callback, Host } from "./core/host.ts";
export { type Kind, kindOf, typeName } from "./core/kind.ts";
export { Cell, Collection, isShared, share } from "./core/sharing.ts";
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
