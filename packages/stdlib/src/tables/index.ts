export * from "./aggregates.ts";
export * from "./columns.ts";
export * from "./format.ts";
export * from "./matrix.ts";
export * from "./methods.ts";
export * from "./queries.ts";
export * from "./simulate.ts";
export * from "./table.ts";
