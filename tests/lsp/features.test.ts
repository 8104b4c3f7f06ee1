import { describe, expect, test } from "vitest";
import { LENS, PURE, startEditor } from "./client.ts";

const opened = async (text, options) => (await startEditor(options)).open("main.shape", text);

const INDICATORS = `/// Says how much history is needed.
annotation warmup(bars) { metadata() { { pure: true, warmup: bars } } }
const FAST = 2 + 2
/// A moving average.
@warmup(period * 3)
fn ema(xs, period: int) -> int { period }
fn outer(n) { ema(ema([], n), 14) + ema([], FAST) }
let held = ema
`;

describe("lenses", () => {
  test("stand above their items, with their commands and arguments, stacked ones in order", async () => {
    const file = await opened(`${LENS}annotation replay(days) {
  metadata() { { code_lens: [{ title: f"Replay {days} days", command: "shape.replay", arguments: [days, { fast: true }] }] } }
}
/// Buys low.
@replay(7 * 4)
@lens("Run")
fn strategy() { 1 }
fn plain() { 2 }
@lens("Inspect") type Account { balance: int }
`);
    const lenses = await file.request("codeLens");
    expect(lenses.map(({ range, command }) => [range.start, command])).toEqual([
      [file.at("@replay("), { title: "Replay 28 days", command: "shape.replay", arguments: [28, { fast: true }] }],
      [file.at("@replay("), { title: "Run", command: "shape.run" }],
      [file.at('@lens("Inspect'), { title: "Inspect", command: "shape.run" }],
    ]);
  });

  test("show the expression of a title that depends on a parameter", async () => {
    const file = await opened(`${LENS}@lens(name) fn greet(name) { name }`);
    expect(await file.lenses()).toEqual([[1, "name"]]);
  });

  const TWO = `${LENS}fn first() { 1 }\n@lens("A")\nfn a(x) { x }\n@lens("B")\nfn b() { 2 }\n`;
  const MOVED = [
    [4, "A"],
    [6, "B"],
  ];

  test.each([
    ["an open brace", "{ 1 }", "{ if x {\n\n"],
    ["an open call", "{ 1 }", "{ print(\n\n}"],
    ["an open string", "{ 1 }", '{ """\n\n}'],
    ["an open comment", "{ 1 }", "{ /*\n\n}"],
    ["a broken definition", "title: title,", "title:\n\n,"],
  ])("stay, and move with their items, below %s", async (_, old, typed) => {
    const file = await opened(TWO);
    await file.diagnostics();
    file.replace(old, typed);
    expect(await file.lenses()).toEqual(MOVED);
    expect(file.codes()).toContain("syntax");
  });

  test("follow a half-typed file through further edits, and go with their annotations", async () => {
    const file = await opened(TWO);
    await file.diagnostics();
    file.replace("{ 1 }", "{ /*\n\n}");
    file.replace("a(x)", "a(x, ");
    expect(await file.lenses()).toEqual(MOVED);
    file.replace('@lens("B")\n', "");
    expect(await file.lenses()).toEqual([[4, "A"]]);
    file.set(`${LENS}fn a(x) { x }`);
    expect(await file.lenses()).toEqual([]);
  });

  test("are neither doubled nor kept wrongly while another line has an error", async () => {
    const file = await opened(`${TWO}missing`);
    await file.diagnostics();
    file.replace('@lens("A")', '@lens("Z")\n@lens("A")');
    file.replace('@lens("B")', '// @lens("B")');
    expect(await file.lenses()).toEqual([
      [2, "Z"],
      [2, "A"],
    ]);
  });

  test("are found in a file that was broken when it was opened", async () => {
    const file = await opened(`${TWO}fn half(x) { let y = `);
    expect((await file.lenses()).map(([, title]) => title)).toEqual(["A", "B"]);
  });
});

describe("hover", () => {
  test("on a function shows its signature, doc comment, metadata and verdict", async () => {
    const file = await opened(INDICATORS);
    const { contents, range } = await file.request("hover", "fn e^ma");
    expect(range).toEqual({ start: file.at("ema(xs"), end: file.at("ema^(xs") });
    expect(contents.kind).toBe("markdown");
    expect(contents.value.split("\n\n")).toEqual([
      "```shape\nfn ema(xs, period: int) -> int\n```",
      "A moving average.",
      "**Metadata**",
      "```shape\npure: true\nwarmup: period * 3  // resolved at each call\n```",
      "**Purity: verified.** It has no effects, and its result depends on its arguments alone.",
    ]);
  });

  test("on a call shows the metadata of that call", async () => {
    const file = await opened(INDICATORS);
    expect(await file.hover("{ ^ema(ema")).toContain("warmup: 42\n");
    expect(await file.hover("ema([], FAST")).toContain("warmup: 12\n");
    expect(await file.hover("ema([], n)")).toMatch(/warmup: period \* 3.*Not resolved here/s);
    expect(await file.hover("held = ^ema")).not.toMatch(/this call|Not resolved/);
  });

  test("on an annotation shows its own metadata, not that of the stack", async () => {
    const file = await opened(`${INDICATORS}annotation tier(n) { metadata() { { tier: n } } }
@tier(1 + 1) @warmup(5) fn f() { 1 }`);
    const [tier, warmup] = [await file.hover("@tier"), await file.hover("@war^mup(5)")];
    expect(tier).toBe("```shape\nannotation tier(n)\n```\n\n**Metadata**\n\n```shape\ntier: 2\n```");
    expect(warmup).toMatch(/Says how much history.*pure: true\nwarmup: 5\n.*Purity: verified/s);
  });

  test("gives the reason of each verdict, claimed or not", async () => {
    const file = await opened(`${PURE}annotation logged() { before(args, ctx) { print("in"); args } }
fn shout(x) { print(x) }
@pure fn talks(x) { shout(x) }
@pure fn applies(g) { g(1) }
@logged @pure fn hooked(x: int) { x }
fn quiet(x: int) { fn inner() { print(1) }; x + 1 }
type P { x: int }
extend P { method show() { print(self.x) } }
P { x: 1 }.show()`);
    expect(await file.hover("talks")).toContain("**Purity: refuted.** It prints, through `shout`.");
    expect(await file.hover("applies")).toContain("**Purity: unverified.** It calls");
    expect(await file.hover("hooked")).toMatch(/Purity: verified.*hooks run on every call/);
    expect(await file.hover("{ ^shout")).toContain("not claimed; a claim would be refuted.** It prints.");
    expect(await file.hover("quiet")).toContain("not claimed; a claim would be verified.");
    expect(await file.hover("inner")).toContain("would be refuted");
    expect(await file.hover("}.^show")).toMatch(/method show\(\).*would be refuted/s);
    expect(await file.hover("self")).toContain("self: P");
  });

  test("on a constant shows its value, and on a variable none", async () => {
    const file = await opened(`enum Side { Buy, Limit(int) }
/// In seconds.
const DAY: int = 24 * 60 * 60
let names = ["a", 'b', 1.0, { side: Side::Limit(DAY / 2) }, Side::Buy, Ok(None)]
let [low, high] = [1, 2]
let folded = comptime { 6 * 7 }
var count = 0
fn week(n: int) { let days = 7 * DAY; count += n; let total = days * n; total }
let called = week(1)
let shadowed = 1
fn reads() { shadowed }
let shadowed = 2`);
    const code = async (needle) => (await file.hover(needle)).split("\n")[1];
    expect(await file.hover("7 * ^DAY")).toBe("```shape\nconst DAY: int = 86400\n```\n\nIn seconds.");
    expect(await code("names")).toBe(`let names = ["a", 'b', 1.0, { side: Side::Limit(43200) }, Side::Buy, Ok(None)]`);
    expect(await code("high")).toBe("let high: int = 2");
    expect(await code("folded")).toBe("let folded = 42");
    expect(await code("days * n")).toBe("let days: int = 604800");
    expect(await code("count +=")).toBe("var count: int");
    expect(await code("total }")).toBe("let total: int");
    expect(await code("* ^n")).toBe("n: int");
    expect(await code("called")).toBe("let called: int");
    expect(await code("{ ^shadowed")).toBe("let shadowed: int");
  });

  test("is empty off any name, and outside the file", async () => {
    const file = await opened("let a = 1   + 2\n");
    for (const place of ["1 ^  +", { line: 0, character: 500 }, { line: 90, character: 0 }]) {
      expect(await file.request("hover", place)).toBeNull();
    }
  });

  const MARKUP = `annotation says(text) { metadata() { { text: text } } }
/// <img src=x> [a](b) | c
@says("</script> \`\`\` | \\n\`\`\`\` **b**") fn f() { 1 }`;

  test("keeps the user's text as text", async () => {
    const blocks = (await (await opened(MARKUP)).hover("fn ^f")).split("\n\n");
    expect(blocks[1]).toBe("&lt;img src=x&gt; \\[a\\](b) \\| c");
    expect(blocks[3]).toBe('`````shape\ntext: "</script> ``` | \\n```` **b**"\n`````');
  });

  test("is plain text for an editor that shows no Markdown", async () => {
    const capabilities = { textDocument: { hover: { contentFormat: ["plaintext"] } } };
    const { contents } = await (await opened(MARKUP, { capabilities })).request("hover", "fn ^f");
    expect(contents.kind).toBe("plaintext");
    expect(contents.value).toMatch(/^fn f\(\) -> int\n\n<img src=x> \[a\]\(b\) \| c\n\nMetadata\n\ntext: "<\/script>/);
  });
});

describe("diagnostics", () => {
  test("have codes, notes as related information, and follow edits", async () => {
    const file = await opened(`${PURE}fn shout(x) { print(x) }\n@pure\nfn talks(x) { shout(x) }\n`);
    const place = (from, to) => ({ uri: file.uri, range: { start: file.at(from), end: file.at(to) } });
    expect(await file.diagnostics()).toEqual([
      {
        range: place("@pure", "@pure^").range,
        severity: 2,
        code: "impure",
        source: "shapec",
        message: expect.stringMatching(/^`talks` is marked pure, but it prints.*\nhelp: return the text/),
        relatedInformation: [
          { location: place("{ ^shout(x)", "{ shout(x)^"), message: "`talks` calls `shout`" },
          { location: place("print(x)", "print(x)^"), message: "`shout` prints" },
        ],
      },
    ]);
    file.replace("print(x)", "y");
    expect(await file.diagnostics()).toMatchObject([{ code: "undefined-name", severity: 1 }]);
    file.replace("{ y }", "{ x }");
    expect(await file.diagnostics()).toEqual([]);
  });

  test("are cleared when the file is closed", async () => {
    const file = await opened("fn (");
    expect(await file.diagnostics()).not.toEqual([]);
    await file.close();
    expect(await file.lenses()).toEqual([]);
    expect(file.codes()).toEqual([]);
  });
});

test("go to definition finds annotations, functions and constants", async () => {
  const file = await opened(INDICATORS);
  const name = (from, to) => ({ uri: file.uri, range: { start: file.at(from), end: file.at(to) } });
  expect(await file.definition("@warmup")).toEqual(name("warmup(bars", "warmup^(bars"));
  expect(await file.definition("ema^([], n")).toEqual(name("ema(xs", "ema^(xs"));
  expect(await file.definition("FAST)")).toEqual(name("FAST", "FAST^"));
  expect(await file.definition("1^4")).toBeNull();
});

test.each([
  ["LF", "", "\n"],
  ["CRLF", "", "\r\n"],
  ["CR", "", "\r"],
  ["a byte-order mark", "\ufeff", "\n"],
])("columns count UTF-16 units, with %s", async (_, mark, end) => {
  const lines = ['let s = "😀é"; let k = 7; early', "", 'let t = "😀😀"; k; late'];
  const file = await opened(mark + lines.join(end));
  expect((await file.diagnostics()).map(({ range }) => range)).toEqual([
    { start: { line: 0, character: 26 + mark.length }, end: { line: 0, character: 31 + mark.length } },
    { start: { line: 2, character: 19 }, end: { line: 2, character: 23 } },
  ]);
  expect(await file.hover({ line: 2, character: 16 })).toContain("let k: int = 7");
  expect(await file.hover("let k^")).toContain("let k: int = 7");
  expect((await file.definition("k; late")).range.start).toEqual(file.at("k = 7"));
});
