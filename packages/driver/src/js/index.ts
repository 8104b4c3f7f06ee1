export { type BuildJsOptions, type Built, buildJs } from "./build/module.ts";
export { type RunJsOptions, runJs } from "./run.ts";
