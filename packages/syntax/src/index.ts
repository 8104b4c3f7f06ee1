export type * from "./ast.ts";
export { T } from "./lex/tokens.ts";
export * from "./parse.ts";
export * from "./visit.ts";
