// An editor, as far as a benchmark needs one: the built language server, over the real protocol.
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";

export async function startEditor() {
  const server = spawn(process.execPath, [resolve("dist/cli.js"), "lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const waiting = new Map();
  connection.onNotification("textDocument/publishDiagnostics", (params) => waiting.get(params.uri)?.(params));
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });

  /** Gives an edit that in turn misspells a name in the middle of the file and mends it, and awaits the diagnostics. */
  async function open(path, text) {
    const uri = pathToFileURL(resolve(path)).href;
    let version = 1;
    async function send(method, params, expected) {
      const answer = new Promise((done) => waiting.set(uri, (result) => result.version === version && done(result)));
      connection.sendNotification(`textDocument/${method}`, params);
      const { diagnostics } = await answer;
      if (diagnostics.length !== expected) throw new Error(`wrong diagnostics: ${JSON.stringify(diagnostics)}`);
    }
    await send("didOpen", { textDocument: { uri, languageId: "shape", version, text } }, 0);
    const lines = text.split("\n");
    const line = lines.findIndex((each, i) => i > lines.length / 2 && /return [a-z]/.test(each));
    return () => {
      const character = lines[line].indexOf("return ") + "return ".length;
      const breaks = ++version % 2 === 0;
      const range = { start: { line, character }, end: { line, character: character + (breaks ? 0 : 1) } };
      const contentChanges = [{ range, text: breaks ? "q" : "" }];
      return send("didChange", { textDocument: { uri, version }, contentChanges }, Number(breaks));
    };
  }

  async function stop() {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
  }
  return { open, stop };
}
