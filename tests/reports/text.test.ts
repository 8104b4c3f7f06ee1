import { error, help, note, SourceFile } from "@shapec/ir";
import { describe, expect, test } from "vitest";
import { isNameForMake, renderDepfile } from "../../packages/driver/src/reports/depfile.ts";
import { coloured, plain, renderDiagnostic } from "../../packages/driver/src/reports/diagnostics.ts";
import { docComment, inlineCode } from "../../packages/driver/src/reports/markdown-text.ts";

function spanOf(text, part, path = "a.shape") {
  const start = text.indexOf(part);
  return { file: new SourceFile(path, text), start, end: start + part.length };
}

const quoted = (text, part) =>
  renderDiagnostic(error("x", "m", spanOf(text, part)), plain)
    .split("\n")
    .slice(3, 5);

describe("diagnostics", () => {
  test("notes have their own excerpts, under one margin", () => {
    const notes = [note("it is set here", spanOf(`${"\n".repeat(11)}let n = 0`, "n", "b.shape")), help("add `mut`")];
    expect(renderDiagnostic(error("assign", "`n` cannot change", spanOf("n += 1", "n += 1"), notes), plain)).toBe(
      `error[assign]: \`n\` cannot change
  --> a.shape:1:1
   |
 1 | n += 1
   | ^^^^^^
note: it is set here
  --> b.shape:12:5
   |
12 | let n = 0
   |     ^
   = help: add \`mut\`
`,
    );
  });

  test("the underline allows for tabs, wide characters and combining marks", () => {
    expect(quoted("\t世😀e\u0301 界x", "界x")).toEqual(["1 |     世😀e\u0301 界x", `  | ${" ".repeat(10)}^^^`]);
  });

  test("a long line is cut around the span, between characters", () => {
    const [line, marks] = quoted(`${"😀".repeat(5000)} here ${"b".repeat(5000)}`, "here");
    expect(line).toBe(`1 | ...${"😀".repeat(20)} here ${"b".repeat(74)}...`);
    expect(marks).toBe(`  | ${" ".repeat(44)}^^^^`);
  });

  test("a span over several lines marks the rest of its first", () => {
    expect(quoted("a = {\n}", "{\n}")).toEqual(["1 | a = {", "  |     ^"]);
  });

  test("no control character of the user's reaches the terminal", () => {
    const text = renderDiagnostic(error("x", "\x1b[2J", spanOf("\x07\u202ez\r1", "z", "\x1b.shape")), plain);
    expect(text).toBe("error[x]: ␛[2J\n --> ␛.shape:1:3\n  |\n1 | ␇\ufffdz␍1\n  |   ^\n");
  });

  test("colour marks the severity", () => {
    expect(renderDiagnostic(error("x", "m", spanOf("a", "a")), coloured)).toContain("\x1b[1;31merror[x]\x1b[0m");
  });
});

describe("Markdown", () => {
  test("code that could end its span or cell is escaped text instead", () => {
    expect(["a_b", "`a` | <b> [c](d)\n"].map(inlineCode)).toEqual(["`a_b`", "\\`a\\` \\| &lt;b&gt; \\[c\\](d)&#10;"]);
  });

  test("a doc comment cannot make a heading or leave a fence open", () => {
    expect(docComment("# Big\nTitle\n===\n* one\n```\nf(<x>)")).toBe(
      "\\# Big\nTitle\n\\===\n- one\n\n```shape\nf(<x>)\n```",
    );
  });
});

test("a depfile escapes what Make would read as syntax, and knows what cannot be escaped", () => {
  expect(renderDepfile(["o"], ["a", "k=1|50%"])).toBe("o: a k$(strip =)1\\|50%\n\nk$(strip =)1|50\\%:\n");
  expect(["a;b", "a\nb", "lib(x)", "a (1)/b"].map(isNameForMake)).toEqual([false, false, false, true]);
});
