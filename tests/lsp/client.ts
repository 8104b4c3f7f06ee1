/** An editor, as the server sees one: the built command line, over standard input and output. */
import { spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished, vi } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { cli, folder } from "../cli/built-cli.ts";

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

/** Where `needle` is, or the `^` in it. */
export function positionOf(text, needle) {
  const start = text.indexOf(needle.replace("^", ""));
  if (start < 0) throw new Error(`the text has no ${needle}`);
  const lines = text.slice(0, start + Math.max(0, needle.indexOf("^"))).split(/\r\n?|\n/);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

export async function startEditor({ files = {}, args = [], capabilities = {}, root = ".", early = false } = {}) {
  const { path } = folder(files);
  const server = spawn(process.execPath, [cli, "lsp", ...args], { cwd: path, env: {} });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const exited = new Promise((resolve) => server.on("close", resolve));
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });
  const seen = { stdout: [], stderr: "", published: [], logs: [], refreshes: 0 };
  server.stdout.on("data", (chunk) => seen.stdout.push(chunk));
  server.stderr.on("data", (chunk) => (seen.stderr += chunk));
  connection.onNotification("textDocument/publishDiagnostics", (params) => void seen.published.push(params));
  connection.onNotification("window/logMessage", ({ message }) => void seen.logs.push(message));
  connection.onRequest("workspace/codeLens/refresh", () => void seen.refreshes++);
  connection.listen();
  async function initialize() {
    const rootUri = pathToFileURL(join(path, root)).href;
    const result = await connection.sendRequest("initialize", { processId: null, rootUri, capabilities });
    await connection.sendNotification("initialized", {});
    return result;
  }
  const initialized = early ? undefined : await initialize();

  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(join(path, name)).href);
  function open(name, initial = files[name]) {
    const uri = uriOf(name);
    let [text, version] = [initial, 1];
    const notify = (method, params) => connection.sendNotification(`textDocument/${method}`, params);
    const request = (method, needle, more) => {
      const position = typeof needle === "string" ? positionOf(text, needle) : needle;
      return connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position, ...more });
    };
    const change = (contentChange) => {
      notify("didChange", { textDocument: { uri, version: ++version }, contentChanges: [contentChange] });
    };
    notify("didOpen", { textDocument: { uri, languageId: "shape", version, text } });
    const latest = () => seen.published.findLast((each) => each.uri === uri);
    return {
      uri,
      latest,
      request,
      inRange: (method, from, to) =>
        connection.sendRequest(`textDocument/${method}`, {
          textDocument: { uri },
          range: { start: positionOf(text, from), end: positionOf(text, to) },
          context: { diagnostics: [] },
        }),
      at: (needle) => positionOf(text, needle),
      set(whole) {
        text = whole;
        change({ text });
      },
      /** As an incremental change. */
      replace(old, inserted) {
        change({ range: { start: positionOf(text, old), end: positionOf(text, `${old}^`) }, text: inserted });
        text = text.replace(old, () => inserted);
      },
      close: () => notify("didClose", { textDocument: { uri } }),
      async diagnostics() {
        await eventually(() => {
          if (latest()?.version !== version) throw new Error(`no diagnostics for version ${version}\n${seen.stderr}`);
        });
        return latest().diagnostics;
      },
      codes: () => latest()?.diagnostics.map(({ code }) => code),
      /** Once the file is analyzed, since a hover does not wait for the passes. */
      async hover(needle) {
        await this.diagnostics();
        return (await request("hover", needle))?.contents.value;
      },
      definition: (needle) => request("definition", needle),
      lenses: async () => (await request("codeLens")).map(({ range, command }) => [range.start.line, command.title]),
    };
  }
  return { path, server, connection, initialize, initialized, exited, seen, uriOf, open };
}

export const PURE = "annotation pure() { metadata() { { pure: true } } }\n";
export const LENS =
  'annotation lens(title) { metadata() { { code_lens: [{ title: title, command: "shape.run" }] } } }\n';
