export { BadInput } from "../data/results.ts";
export { Numeral } from "../data/tree.ts";
export type { Description } from "./description.ts";
export { scalarOfText } from "./scalars.ts";
