import { expect, test } from "vitest";
import { eventually, LENS, startEditor } from "./client.ts";

/** A plugin that misbehaves as the names of the file's functions ask. */
const FAULTY = `export default { name: "faulty", passes: [{ at: "check", pass: { name: "misbehave", run(fn) {
  if (fn.name === "throws") throw new Error("on purpose");
  if (fn.name === "exits") process.exit(3);
  if (fn.name === "logs") console.log("from the plugin");
  if (fn.name === "spins") for (;;);
} } }] };`;
const withPlugin = (...args) =>
  startEditor({ files: { "faulty.mjs": FAULTY }, args: ["--plugin", "faulty.mjs", ...args] });
const ENDLESS = "let x = comptime { var n = 0; while true { n = 1 - n }; n }\n";

/** What is left of the output once every well-framed message is taken from its front. */
function besideProtocol(chunks) {
  let rest = Buffer.concat(chunks);
  for (;;) {
    const header = /^Content-Length: (\d+)\r\n\r\n/.exec(rest.toString("latin1", 0, 40));
    if (!header) return rest.toString();
    const end = header[0].length + Number(header[1]);
    expect(JSON.parse(rest.toString("utf8", header[0].length, end)).jsonrpc).toBe("2.0");
    rest = rest.subarray(end);
  }
}

test("it says what it can do, and ends with status 0 when asked to", async () => {
  const { initialized, connection, exited } = await startEditor();
  expect(initialized.capabilities).toMatchObject({
    hoverProvider: true,
    definitionProvider: true,
    codeLensProvider: {},
  });
  await connection.sendRequest("shutdown");
  connection.sendNotification("exit");
  expect(await exited).toBe(0);
});

test("it ends when the editor goes away, even in the middle of an analysis", async () => {
  const { open, server, exited, seen } = await withPlugin();
  await open("first.shape", "1").diagnostics();
  open("main.shape", "fn spins() { 1 }");
  await open("last.shape", "1").diagnostics();
  server.stdin.end();
  expect(await exited).toBe(1);
  expect(seen.stderr).toBe("");
});

test("it never runs the program, and its output is all protocol", async () => {
  const { open, seen } = await withPlugin();
  const file = open(
    "main.shape",
    'fn logs() { print("RAN"); 1 }\nlet a = comptime { print("early"); 2 }\nlet b = logs()\nprint("RAN")\nwhile true {}',
  );
  expect(await file.hover("let ^a")).toContain("let a = 2");
  expect(await file.hover("let ^b")).toBe("```shape\nlet b: int\n```");
  await eventually(() => expect(seen.stderr).toBe("from the plugin\n"));
  expect(besideProtocol(seen.stdout)).toBe("");
  expect(Buffer.concat(seen.stdout).toString()).not.toContain("RAN");
});

test("an endless comptime block is a diagnostic, and the rest of the file is served", async () => {
  const file = (await startEditor()).open("main.shape", `${LENS}${ENDLESS}@lens("A") fn a() { 1 }`);
  expect(await file.diagnostics()).toMatchObject([{ code: "limit", range: { start: file.at("comptime") } }]);
  expect(await file.lenses()).toEqual([[2, "A"]]);
});

test("an analysis without end holds up neither other files nor the next edit", async () => {
  const { open } = await startEditor({ args: ["--max-steps", "999999999999999", "--timeout", "1000"] });
  const stuck = open("stuck.shape", ENDLESS);
  const pending = stuck.request("hover", "x =");
  expect(await open("other.shape", "const K = 1 + 1").hover("K")).toContain("K: int = 2");
  expect(stuck.latest()).toBeUndefined();
  stuck.set("missing");
  expect(await stuck.diagnostics()).toMatchObject([{ code: "undefined-name" }]);
  expect(await pending).toBeNull();
});

test("an analysis past --timeout is given up", async () => {
  const file = (await withPlugin("--timeout", "1")).open("main.shape", "fn spins() { 1 }");
  expect(await file.diagnostics()).toMatchObject([{ code: "limit", message: expect.stringContaining("--timeout") }]);
  expect(await file.hover("spins")).not.toContain("Purity");
});

test.each([
  ["throws", /pass `misbehave` of plugin `faulty` failed.*on purpose/],
  ["exits", /ended with status 3/],
])("an analysis that %s is reported and logged, keeps the lenses, and is over at the next edit", async (name, said) => {
  const { open, seen } = await withPlugin();
  const file = open("main.shape", `${LENS}fn calm() { 1 }\n@lens("A") fn a() { 1 }`);
  await file.diagnostics();
  file.replace("calm", name);
  expect(await file.diagnostics()).toMatchObject([{ code: "internal", message: expect.stringMatching(said) }]);
  expect(seen.logs).toEqual([expect.stringMatching(said)]);
  expect(await file.lenses()).toEqual([[2, "A"]]);
  file.replace(name, "calm");
  expect(await file.diagnostics()).toEqual([]);
});

test("a burst of edits is analyzed as one, and an answer is about the newest text", async () => {
  const { open, seen } = await startEditor();
  const filler = Array.from({ length: 2000 }, (_, i) => `fn f${i}(x: int) { x + ${i} }`).join("\n");
  const file = open("main.shape", `const K = 0\n${filler}`);
  await file.diagnostics();
  for (let i = 1; i <= 200; i++) file.replace(`K = ${i - 1}`, `K = ${i}`);
  await file.diagnostics();
  expect(await file.hover("K =")).toContain("K: int = 200");
  expect(file.latest().version).toBe(201);
  expect(seen.published.length).toBeLessThan(50);
});

test("a malformed message, an unknown method and a file that is not open do no harm", async () => {
  const { open, connection, server, uriOf } = await startEditor();
  server.stdin.write("Content-Length: 5\r\n\r\n{nope");
  await expect(connection.sendRequest("shape/unknown")).rejects.toMatchObject({ code: -32601 });
  const elsewhere = { textDocument: { uri: uriOf("closed.shape") }, position: { line: 0, character: 0 } };
  expect(await connection.sendRequest("textDocument/hover", elsewhere)).toBeNull();
  expect(await open("main.shape", "").diagnostics()).toEqual([]);
});
