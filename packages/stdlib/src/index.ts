export * from "./constants.ts";
export * from "./registry.ts";
