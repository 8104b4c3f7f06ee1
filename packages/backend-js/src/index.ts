export { type BuildJsOptions, type Built, buildJs } from "./build/module.ts";
export { writeProgram } from "./emit/program.ts";
export { runtimeText } from "./runtime-text.ts";
export { onLargeStack } from "./support/large-stack.ts";
export { loadTypeScript } from "./typescript.ts";
