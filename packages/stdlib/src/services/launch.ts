/** What whoever starts a program needs of Node: its output, its stack and its heap. */
export * from "./launch/heap.ts";
export * from "./launch/large-stack.ts";
export * from "./launch/printer.ts";
export * from "./launch/script.ts";
export * from "./launch/transfer.ts";
