export * from "./builders.ts";
export * from "./content.ts";
