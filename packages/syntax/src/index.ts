export type * from "./ast.ts";
export * from "./parse.ts";
export * from "./visit.ts";
