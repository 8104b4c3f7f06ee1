import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually, startEditor } from "./client.ts";

const SHAPES = `/// A flat thing.
pub trait Shape { area(): number }
pub type Box { /** unused */ width: number, height: number }
impl Shape for Box { method area() -> number { self.width * self.height } }
pub enum Side { Left, Right(int) }
/// Makes it larger.
pub fn grown(box: Box, by: number) -> Box { Box { width: box.width + by, height: box.height } }
fn hidden() { 1 }
`;
const HEAD = "from shapes use { Box, Shape, Side, grown }\nuse shapes\nlet crate = Box { width: 1.0, height: 2.0 }\n";
const files = {
  "shapes.shape": SHAPES,
  "main.shape": `${HEAD}print(grown(crate, by: 2.0).area())\nprint("{crate.width}")\n`,
};

/** Opens `HEAD` and the line, and asks at its `^`. */
function askerOf({ open }) {
  let count = 0;
  return (method, line, more) => open(`ask${count++}.shape`, HEAD + line.replace("^", "")).request(method, line, more);
}

test("completion knows the place, while the line is half typed", async () => {
  const ask = askerOf(await startEditor({ files }));
  const cases = [
    ["crate.^", ["width", "area"], ["grown", "trim"]],
    ["print(grown(crate, 1.0).he^", ["height"], []],
    ['let s = f"{crate.^', ["width"], []],
    ["[crate].map(|b| b.^)", ["height"], ["map_err"]],
    ["fn f(words: Array<string>) {\n  for w in words {\n    if w.^\n  }\n}", ["trim"], ["width"]],
    ["shapes::^", ["grown", "Box"], ["hidden"]],
    ["Side::^", ["Left", "Right"], ["Box"]],
    ["fn f(s: Side) { match s { ^ } }", ["Left"], ["print"]],
    ["fn f(depth: int) { let total = de^ }", ["depth", "crate", "sqrt"], ["total", "trait"]],
    ["fn f(b: ^", ["Box", "int"], ["grown"]],
    ["let b = Box { width: 1.0, ^ }", ["height"], ["width"]],
    ["from shapes use { hi^ }", ["Side"], ["hidden"]],
    ["use std::core::^", ["csv"], ["shapes"]],
    ["annotation fast() { metadata() { { inline: true, ^ } } }", ["pure"], ["print"]],
    ["annotation fast() {}\n@^\nfn f() { 1 }", ["fast"], ["print"]],
    ["type Dot { r: int }\nimpl Shape for Dot {\n  ^\n}", ["area"], ["print"]],
    ["// crate.^", [], ["width"]],
  ];
  for (const [line, present, absent] of cases) {
    const labels = (await ask("completion", line)).map(({ label }) => label);
    expect([
      line,
      present.filter((each) => !labels.includes(each)),
      absent.filter((each) => labels.includes(each)),
    ]).toEqual([line, [], []]);
  }
  const items = await ask("completion", "[1].^");
  expect(items.find(({ label }) => label === "take")).toMatchObject({
    detail: expect.stringContaining("Array<T>"),
    documentation: { value: expect.stringContaining("pure") },
  });
});

test("signature help follows the argument", async () => {
  const ask = askerOf(await startEditor({ files }));
  expect(await ask("signatureHelp", "grown(crate, ^")).toMatchObject({
    signatures: [{ label: "grown(box: Box, by: number) -> Box" }],
    activeParameter: 1,
  });
  expect((await ask("signatureHelp", 'print("a".padStart(^))')).signatures[0].label).toMatch(
    /^padStart\(\w+: number, /,
  );
  expect(await ask("signatureHelp", "grown(crate, 1.0)^")).toBeNull();
});

test("types are shown where they are left out", async () => {
  const { open } = await startEditor({ files });
  const file = open("types.shape", `${HEAD}fn half(x) { x / 2.0 }\nlet sizes = [crate].map(|b| half(b.width))\n// end`);
  const hints = await file.inRange("inlayHint", "fn half", "// end");
  expect(hints.map(({ label }) => label)).toEqual([": number", "-> number", ": Array<number>", ": Box"]);
  expect(await file.hover("b.^width")).toContain("width: number");
  expect(await file.hover(".^map")).toMatch(/Array<U>.*Effects/s);
  expect((await file.definition(".^map")).uri).toMatch(/reference\.md$/);
  const symbols = await open("shapes.shape").request("documentSymbol");
  expect(symbols.map(({ name, children }) => `${name} ${children.length}`)).toEqual([
    "Shape 1",
    "Box 2",
    "impl Shape for Box 1",
    "Side 2",
    "grown 0",
    "hidden 0",
  ]);
  const { data } = await open("small.shape", "let a = 1\nprint(a)").request("semanticTokens/full");
  expect(data).toEqual([0, 4, 1, 0, 3, 0, 4, 1, 13, 0, 1, 0, 5, 2, 4, 0, 6, 1, 0, 2]);
});

test("a rename reaches importers that are not open, strings that interpolate, and the trait", async () => {
  const { open, uriOf } = await startEditor({ files });
  const library = open("shapes.shape");
  const counts = async (needle) => {
    const { changes } = await library.request("rename", needle, { newName: "other" });
    return ["shapes.shape", "main.shape"].map((name) => changes[uriOf(name)]?.length);
  };
  expect(await counts("grown")).toEqual([1, 2]);
  expect(await counts("width")).toEqual([4, 2]);
  expect(await counts("method ^area")).toEqual([2, 1]);
  expect(await counts("by:")).toEqual([2, 1]);
  expect(await library.request("references", "Box {", { context: { includeDeclaration: false } })).toHaveLength(6);
});

test("a rename is refused with its reason", async () => {
  const ask = askerOf(await startEditor({ files }));
  const refused = (line, newName, reason) => expect(ask("rename", line, { newName })).rejects.toThrow(reason);
  await refused("fn f(^a: int) { let b = 1; a + b }", "b", /`b` is taken/);
  await refused("fn f(^a: int) { sqrt(a) }", "sqrt", /`sqrt` is taken/);
  await refused("fn f(^a: int) { a }", "let", /not a name/);
  await refused("^sqrt(2.0)", "root", /built in/);
  await refused("pub fn f(x) { x.width }\ncrate.^width", "w", /type of the value at .* is not known/);
  const { changes } = await ask("rename", "let { ^height } = crate\nprint(height)", { newName: "h" });
  expect(Object.values(changes)[0].map(({ newText }) => newText)).toEqual(["height: h", "h"]);
});

test("an import whose file is deleted is an error, though its tab is open", async () => {
  const { open, path } = await startEditor({ files });
  open("shapes.shape");
  const main = open("main.shape");
  expect(await main.diagnostics()).toEqual([]);
  rmSync(join(path, "shapes.shape"));
  await eventually(() => expect(main.codes()).toContain("import"));
});

test("quick fixes go by the column, and by the kinds that are asked for", async () => {
  const file = (await startEditor()).open("main.shape", 'let a: int = "1"; let b: int = "2"');
  const range = { start: file.at('"2'), end: file.at('"2') };
  const fixes = (only) => file.request("codeAction", undefined, { range, context: { diagnostics: [], only } });
  expect((await fixes()).map(({ edit }) => Object.values(edit.changes)[0][0].newText)[0]).toBe("2");
  expect(await fixes(["source.organizeImports"])).toEqual([]);
});

test("a lens tells a whole number from an int, and a test has one of its own", async () => {
  const text = `annotation go() { metadata() { { test: true, code_lens: [{ title: "Go", command: "shapec.run", arguments: [5.0, [5]] }] } } }
@go fn f(x, y) { x }`;
  const [run, check] = await (await startEditor()).open("main.shape", text).request("codeLens");
  expect(run.data.words).toEqual(["5.0", "[5]"]);
  expect(check.command.command).toBe("shapec.test");
});
