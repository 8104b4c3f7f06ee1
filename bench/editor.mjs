// Times the language server from an edit in a 2,000-line file to that edit's diagnostics, over the real protocol,
// beside parsing the same file in this process.
// usage: node bench/editor.mjs
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { generate } from "./workload.mjs";

const LINES = 2000;
const GOAL_MS = 50;
const WARM_UP = 40;
const ROUNDS = 5;
const EDITS = 20;

const { parse } = await import(pathToFileURL(resolve("dist/index.js")).href);
const linesOf = (text) => text.split("\n").length;
let units = 1;
while (linesOf(generate("shape", units)) < LINES) units++;
const text = generate("shape", units);

const server = spawn(process.execPath, [resolve("dist/cli.js"), "lsp"], { stdio: ["pipe", "pipe", "inherit"] });
const connection = createMessageConnection(server.stdout, server.stdin);
const uri = pathToFileURL(resolve("edited.shape")).href;
const published = () => new Promise((done) => connection.onNotification("textDocument/publishDiagnostics", done));
connection.listen();

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function median(count, work) {
  const times = [];
  for (let i = 0; i < count; i++) times.push(await timed(work));
  return times.sort((a, b) => a - b)[count >> 1];
}

// In turn, this misspells a name in the middle of the file and mends it, so every edit changes the diagnostics.
const lines = text.split("\n");
const line = lines.findIndex((each, i) => i > lines.length / 2 && /return [a-z]/.test(each));
const character = lines[line].indexOf("return ") + "return ".length;
let version = 1;
async function edit() {
  const breaks = ++version % 2 === 0;
  const range = { start: { line, character }, end: { line, character: character + (breaks ? 0 : 1) } };
  const answer = published();
  const contentChanges = [{ range, text: breaks ? "q" : "" }];
  connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
  const result = await answer;
  if (result.version !== version || result.diagnostics.length !== Number(breaks)) {
    throw new Error(`wrong diagnostics: ${JSON.stringify(result)}`);
  }
}

function parseAlone() {
  if (parse(text)._tag !== "Right") throw new Error("the file does not parse");
}

const first = await timed(async () => {
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "shape", version, text } });
  await published();
});
await median(WARM_UP, edit);
await median(WARM_UP, parseAlone);
// The best round's median: other work on the machine can only add time.
let [editing, parsing] = [Infinity, Infinity];
for (let round = 0; round < ROUNDS; round++) {
  editing = Math.min(editing, await median(EDITS, edit));
  parsing = Math.min(parsing, await median(EDITS, parseAlone));
}
await connection.sendRequest("shutdown");
await connection.sendNotification("exit");

console.log(`language server, ${lines.length} lines: start to first diagnostics ${first.toFixed(0)} ms`);
console.log(
  `edit to diagnostics ${editing.toFixed(1)} ms (goal ${GOAL_MS}), ` +
    `${(editing / parsing).toFixed(1)}x parsing alone (${parsing.toFixed(1)} ms)`,
);
if (editing > GOAL_MS) process.exitCode = 1;
