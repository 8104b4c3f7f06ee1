export { type Typed, typecheck } from "./typecheck.ts";
export { DeclaredTypes } from "./types/declared.ts";
export { WrittenTypes } from "./types/written.ts";
