export * from "./constructors.ts";
export * from "./date-time.ts";
export { durationMethods, durationMillis } from "./duration.ts";
