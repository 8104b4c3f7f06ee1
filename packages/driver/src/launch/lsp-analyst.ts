/** dist/lsp-analyst.js: a thread of the language server. */
import { parentPort, workerData } from "node:worker_threads";
import { loadCompiler } from "./load.ts";

if (parentPort) loadCompiler().compiler.answerJobs(parentPort, workerData, (url) => import(url));
