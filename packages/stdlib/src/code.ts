/** Everything of the runtime and the library that generated JavaScript may call. The registry finds the groups here. */
export * from "@shapec/runtime/code";
export * from "./content/index.ts";
export * from "./dates/index.ts";
export * from "./formats/csv.ts";
export * from "./series/index.ts";
export * from "./services/launch.ts";
export * from "./sync/index.ts";
export * from "./system/file.ts";
export * from "./tables/index.ts";
