/**
 * dist/compiler.js. The command line and the API are one bundle, so that a plugin's values are the compiler's own.
 * The namespaces besides `api` are lent to the bundles that load later, such as the language server.
 */
export * as ir from "@shapec/ir";
export * as resolve from "@shapec/resolve";
export * as syntax from "@shapec/syntax";
export * as typecheck from "@shapec/typecheck";
export { main } from "../cli/main.ts";
export { serveTasks } from "../engines/tasks.ts";
export * as api from "../index.ts";
export * as tooling from "../tooling.ts";
