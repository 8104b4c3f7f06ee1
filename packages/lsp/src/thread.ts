/** dist/lsp-analyst.js: a thread of the language server. */
import { parentPort, workerData } from "node:worker_threads";
import { answerJobs } from "./analyst.ts";

if (parentPort) answerJobs(parentPort, workerData, (url) => import(url));
