export * from "./constants.ts";
export * from "./instructions.ts";
export * from "./registry.ts";
