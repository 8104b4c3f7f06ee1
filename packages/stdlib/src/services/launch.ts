/** What whoever starts a program needs of Node: its output, its stack, its heap and a folder for its caches. */
export * from "./launch/heap.ts";
export * from "./launch/large-stack.ts";
export * from "./launch/printer.ts";
export * from "./launch/refusals.ts";
export * from "./launch/result-folder.ts";
export * from "./launch/script.ts";
export * from "./launch/transfer.ts";
export * from "./launch/workers.ts";
