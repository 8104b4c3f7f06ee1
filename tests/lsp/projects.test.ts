import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../cli/built-cli.ts";
import { eventually, LENS, PURE, startEditor } from "./client.ts";

const LIBRARY = `pub ${LENS}pub const TITLE = "Run"\n/// Twice as much.\npub fn double(x: int) -> int { x * 2 }\n`;
const MAIN = "from lib use { @lens, TITLE, double }\n@lens(TITLE)\nfn go() { double(2) }\n";
const files = { "lib.shape": LIBRARY, "main.shape": MAIN };
const becomes = (file, codes) => eventually(() => expect(file.codes()).toEqual(codes));

test("hover and definitions follow imports", async () => {
  const { open, uriOf } = await startEditor({ files });
  const main = open("main.shape");
  expect(await main.lenses()).toEqual([[1, "Run"]]);
  expect(await main.hover("double(2")).toMatch(/pub fn double\(x: int\) -> int.*Twice as much.*verified/s);
  expect(await main.hover("TITLE,")).toContain('const TITLE = "Run"');
  const startsAt = (line, character) => ({ uri: uriOf("lib.shape"), range: { start: { line, character } } });
  expect(await main.definition("double(2")).toMatchObject(startsAt(3, 7));
  expect(await main.definition("@lens(")).toMatchObject(startsAt(0, 15));
  expect(await main.definition("lib use")).toMatchObject(startsAt(0, 0));
});

test("a definition is found through an alias and a module that passes it on", async () => {
  const { open, uriOf } = await startEditor({
    files: { ...files, "relay.shape": "from lib use { double }\npub { double }" },
  });
  const main = open("main.shape", "from relay use { double as twice }\nuse relay\ntwice(relay::double(1))");
  for (const needle of ["double as", "twice }", "twice(", "double(1"]) {
    expect(await main.definition(needle)).toMatchObject({ uri: uriOf("lib.shape"), range: { start: { line: 3 } } });
  }
});

test("an unsaved buffer takes the place of its file until it is closed, and importers follow", async () => {
  const capabilities = { workspace: { codeLens: { refreshSupport: true } } };
  const { open, seen } = await startEditor({ files, capabilities });
  const main = open("main.shape");
  await becomes(main, []);
  const library = open("lib.shape");
  library.replace('"Run"', '"Walk"');
  await eventually(() => expect(seen.refreshes).toBe(1));
  expect(await main.lenses()).toEqual([[1, "Walk"]]);
  library.replace("(x: int)", "(x: int, y: int)");
  await becomes(main, ["arity"]);
  library.close();
  await becomes(main, []);
  expect(await main.lenses()).toEqual([[1, "Run"]]);
});

test("a file that does not import the edited one is left alone", async () => {
  const { open, seen } = await startEditor({ files });
  const [other, main] = [open("other.shape", "1"), open("main.shape")];
  await becomes(main, []);
  open("lib.shape").replace("(x: int)", "(x: int, y: int)");
  await becomes(main, ["arity"]);
  expect(seen.published.filter(({ uri }) => uri === other.uri)).toHaveLength(1);
});

test("a buffer that was never saved can be imported", async () => {
  const { open } = await startEditor();
  const main = open("main.shape", "from fresh use { f }\nf()");
  await becomes(main, ["import"]);
  open("fresh.shape", "pub fn f() { 1 }");
  await becomes(main, []);
});

test("importers follow the disk without being told: a file is changed, deleted and made", async () => {
  const { open, path } = await startEditor({ files: { "lib.shape": "pub fn f() { 1 }" } });
  const main = open("main.shape", "from lib use { f }\nf()");
  await becomes(main, []);
  writeFileSync(join(path, "lib.shape"), "pub fn f(x) { x }");
  await becomes(main, ["arity"]);
  rmSync(join(path, "lib.shape"));
  await becomes(main, ["import"]);
  writeFileSync(join(path, "lib.shape"), "pub fn f() { 2 }");
  await becomes(main, []);
});

test("a request after the editor's notice of a change on disk sees the change", async () => {
  const { open, path, connection, uriOf } = await startEditor({ files });
  const main = open("main.shape");
  await becomes(main, []);
  writeFileSync(join(path, "lib.shape"), LIBRARY.replace("Run", "Saved"));
  connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf("lib.shape"), type: 2 }] });
  expect(await main.lenses()).toEqual([[1, "Saved"]]);
});

test("an error in an imported file is shown at the import that leads to it, but a warning is not", async () => {
  const deep = `${PURE}@pure fn noisy() { print(1) }\npub fn f() { missing + absent }`;
  const { open, uriOf } = await startEditor({ files: { "near.shape": "use deep", "deep.shape": deep } });
  const main = open("main.shape", "\nuse near");
  const [only, ...others] = await main.diagnostics();
  expect(others).toEqual([]);
  expect(only).toMatchObject({ code: "undefined-name", range: { start: main.at("near"), end: main.at("near^") } });
  expect(only.message).toMatch(/^in deep.shape:3: cannot find variable `missing`/);
  expect(only.relatedInformation[0].location).toMatchObject({
    uri: uriOf("deep.shape"),
    range: { start: { line: 2 } },
  });
});

test("files are known by what they are, and named as the editor spells them", async () => {
  const { open, uriOf, path } = await startEditor({ files: { "dé jà #1/lib.shape": "" } });
  symlinkSync(join(path, "dé jà #1"), join(path, "link"));
  const library = open(uriOf("link/lib.shape").replace("lib.shape", "%6cib.shape"), "pub fn f() { 1 }");
  const main = open("dé jà #1/main.shape", "from lib use { f }\nf()");
  expect(main.uri).toContain("d%C3%A9%20j%C3%A0%20%231");
  expect(await main.diagnostics()).toEqual([]);
  expect((await main.definition("f()")).uri).toBe(library.uri);
});

test.each(["untitled:Untitled-1", "git:/repo/main.shape?%7B%7D", "vscode-vfs://github/a/b.shape"])(
  "%s is served, and imports from the workspace",
  async (uri) => {
    const main = (await startEditor({ files })).open(uri, `${MAIN}go()`);
    expect(await main.diagnostics()).toEqual([]);
    expect(await main.lenses()).toEqual([[1, "Run"]]);
    expect((await main.definition("\n^go()")).uri).toBe(uri);
  },
);

test("--prelude and --stdlib are honoured, and followed", async () => {
  const { open, uriOf } = await startEditor({
    files: { "prelude.shape": PURE, "library/tools.shape": "pub fn tool() { 1 }" },
    args: ["--stdio", "--prelude", "prelude.shape", "--stdlib", "library"],
  });
  const main = open("main.shape", "from std::tools use { tool }\n@pure fn f() { tool() }");
  expect(await main.diagnostics()).toEqual([]);
  expect((await main.definition("@pure")).uri).toBe(uriOf("prelude.shape"));
  expect((await main.definition("tool()")).uri).toBe(uriOf("library/tools.shape"));
  const prelude = open("prelude.shape");
  expect(await prelude.diagnostics()).toEqual([]);
  prelude.replace("annotation pure", "annotation clean");
  await becomes(main, ["undefined-name"]);
});

test("a prelude that is deleted while serving is reported", async () => {
  const { open, path } = await startEditor({ files: { "gone.shape": PURE }, args: ["--prelude", "gone.shape"] });
  const main = open("main.shape", "1");
  await becomes(main, []);
  rmSync(join(path, "gone.shape"));
  await becomes(main, ["unreadable"]);
});

test.each([
  ["--stdlib file", "is not a folder"],
  ["--prelude absent.shape", "cannot read absent.shape"],
])("%s is wrong usage", (flags, said) => {
  const result = folder({ file: "" }).shapec(`lsp ${flags}`);
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(said) });
});

test.each([
  ["file:///c%3A/prices/main.shape", "file:///C:/prices/lib.shape"],
  ["file://server/share/main.shape", "file://server/share/lib.shape"],
])("%s imports %s, and each keeps its spelling", async (mainUri, libraryUri) => {
  const { open } = await startEditor();
  open(libraryUri, LIBRARY);
  const main = open(mainUri, MAIN);
  await becomes(main, []);
  expect((await main.definition("double(2")).uri).toBe(libraryUri);
});
