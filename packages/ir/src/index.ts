export * from "./source/diagnostic.ts";
export * from "./source/span.ts";
