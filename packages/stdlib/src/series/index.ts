export * from "./methods.ts";
export * from "./rolling.ts";
export * from "./shifts.ts";
export * from "./transforms.ts";
export * from "./vector.ts";
