export * from "./constructors.ts";
export * from "./date-time.ts";
export { Duration, durationMethods, durationMillis } from "./duration.ts";
