export { type Arithmetic, type Bitwise, type Interval, intervalOf, overflows } from "./arithmetic.ts";
export { ofType } from "./dispatch.ts";
export {
  ANYTHING,
  BITS_OF_KIND,
  everyLayout,
  type Fact,
  fieldPart,
  type Heap,
  hasResultLayouts,
  isOnly,
  isPlainObject,
  K,
  layoutsOf,
  MAX_INT,
  MIN_INT,
  type Part,
  partOf,
  restrict,
  type Target,
} from "./fact.ts";
export { givenBy, KNOWN_DEPTH, SCALAR_KINDS } from "./forms.ts";
export { inferKinds, type Kinds } from "./infer.ts";
export type { Given } from "./literals.ts";
export { ownershipWith } from "./ownership.ts";
export type { Candidate, CodeName, FunctionKinds, Plan } from "./plan.ts";
export { withSpeculation } from "./speculation.ts";
