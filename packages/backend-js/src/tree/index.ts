export * from "./expressions.ts";
export * from "./statements.ts";
