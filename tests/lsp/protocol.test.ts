import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-jsonrpc/node";
import { eventually, LENS, startEditor } from "./client.ts";

const hoverIn = (uri) => ({ textDocument: { uri }, position: { line: 0, character: 4 } });

test("requests before initialize and after shutdown are refused, and notifications dropped", async () => {
  const { connection, open, seen, initialize, exited } = await startEditor({ early: true });
  const { uri } = open("early.shape", "missing");
  await expect(connection.sendRequest("textDocument/hover", hoverIn(uri))).rejects.toMatchObject({ code: -32002 });
  await initialize();
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  await open("main.shape", "1").diagnostics();
  expect(seen.published.map((each) => each.uri)).not.toContain(uri);
  await connection.sendRequest("shutdown");
  await expect(connection.sendRequest("textDocument/hover", hoverIn(uri))).rejects.toMatchObject({ code: -32600 });
  connection.sendNotification("exit");
  expect(await exited).toBe(0);
});

test("a cancelled request is answered while its analysis goes on", async () => {
  const { connection, open } = await startEditor({ args: ["--max-steps", "999999999999999", "--timeout", "0"] });
  const { uri } = open("stuck.shape", "let x = comptime { var n = 0; while true { n = 1 - n }; n }");
  const source = new CancellationTokenSource();
  const answer = connection.sendRequest("textDocument/hover", hoverIn(uri), source.token);
  await open("other.shape", "1").diagnostics();
  source.cancel();
  await expect(answer).rejects.toMatchObject({ code: -32800 });
});

test("imports come from the workspace, not from the server's working directory", async () => {
  const files = { "stray.shape": "", "space/shared.shape": "" };
  const { open } = await startEditor({ files, root: "space" });
  const diagnostics = await open("space/deep/main.shape", "use shared\nuse stray").diagnostics();
  expect(diagnostics).toMatchObject([{ code: "import", range: { start: { line: 1 } } }]);
});

test("an edit that changes the lenses of many files asks for one refresh", async () => {
  const capabilities = { workspace: { codeLens: { refreshSupport: true } } };
  const { open, seen } = await startEditor({ capabilities });
  const library = open("lib.shape", `pub ${LENS}pub const TITLE = "Run"`);
  const users = Array.from({ length: 12 }, (_, i) =>
    open(`user${i}.shape`, "from lib use { @lens, TITLE }\n@lens(TITLE) fn go() { 1 }"),
  );
  for (const user of users) await user.diagnostics();
  library.replace('"Run"', '"Walk"');
  await eventually(() => expect(seen.refreshes).toBeGreaterThan(0));
  for (const user of users) expect(await user.lenses()).toEqual([[1, "Walk"]]);
  expect(seen.refreshes).toBe(1);
});

test("a lens that runs its function says which, before its own arguments", async () => {
  const text = `annotation try_with(n) { metadata() { { code_lens: [{ title: "Run", command: "shapec.run", arguments: [n] }] } } }
@try_with(7) fn square(n) { n * n }`;
  const file = (await startEditor()).open("main.shape", text);
  expect(await file.request("codeLens")).toMatchObject([{ command: { arguments: [file.uri, "square", 7] } }]);
});

test("inlay hints show what a call's arguments resolve, within the range asked for", async () => {
  const text = `annotation warm(n) { metadata() { { kind: "average", warmup: n } } }
@warm(period * 3) fn ema(xs, period) { xs }
pub fn unknown(p) { ema([], p) }
ema([], 14)
ema([], 2)`;
  const file = (await startEditor()).open("main.shape", text);
  const hints = await file.inRange("inlayHint", "annotation", "\n^ema([], 2)");
  expect(hints.filter(({ kind }) => kind !== 1)).toEqual([
    { position: file.at("ema([], 14)^"), label: "warmup: 42", paddingLeft: true },
  ]);
});

test("a quick fix silences a warning, beside any that is allowed already", async () => {
  const file = (await startEditor()).open("main.shape", "pub fn f() {\n  1 / 0\n}");
  const [{ title, edit }] = await file.inRange("codeAction", "1 /", "1 /");
  expect(title).toBe("allow `will-fail` on this line");
  const start = { line: 1, character: 0 };
  expect(edit.changes[file.uri]).toEqual([{ range: { start, end: start }, newText: "  // allow(will-fail)\n" }]);
  file.set("pub fn f() {\n  // allow(impure)\n  1 / 0\n}");
  const [second] = await file.inRange("codeAction", "1 /", "1 /");
  expect(second.edit.changes[file.uri]).toMatchObject([
    { range: { start: file.at("impure^") }, newText: ", will-fail" },
  ]);
});
