/** Moved. */
export * from "../tree/sites.ts";
