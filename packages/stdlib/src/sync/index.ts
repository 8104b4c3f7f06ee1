export * from "./atomic.ts";
export * from "./channel.ts";
export * from "./constructors.ts";
export * from "./lazy.ts";
export * from "./mutex.ts";
