/** Moved. */
export * from "../tree/spelling.ts";
