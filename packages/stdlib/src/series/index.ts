export * from "./methods.ts";
export * from "./rolling.ts";
export * from "./transforms.ts";
export * from "./vector.ts";
