/** dist/compiler.js. The command line and the API are one bundle, so that a plugin's values are the compiler's own. */
export { main } from "../cli/main.ts";
export { serveTasks } from "../engines/tasks.ts";
export * as api from "../index.ts";
export { answerJobs } from "../lsp/analysis/analyst.ts";
