export { type Arithmetic, type Bitwise, type Interval, intervalOf, overflows } from "./arithmetic.ts";
export { ofType } from "./dispatch.ts";
export {
  ANY_KIND,
  BITS_OF_KIND,
  type ClosureTarget,
  everyLayout,
  fieldPart,
  type Heap,
  hasResultLayouts,
  isOnly,
  isPlainObject,
  K,
  type KindFact,
  layoutsOf,
  MAX_INT,
  MIN_INT,
  type Part,
  partOf,
  restrict,
} from "./fact.ts";
export { givenBy, KNOWN_DEPTH, SCALAR_KINDS } from "./forms.ts";
export { inferKinds } from "./infer.ts";
export type { Given } from "./literals.ts";
export { ownershipWith } from "./ownership.ts";
export type { Candidate, FunctionKinds, Kinds, Plan } from "./plan.ts";
export { withSpeculation } from "./speculation.ts";
