export * from "./expressions.ts";
export * from "./stack.ts";
export * from "./statements.ts";
