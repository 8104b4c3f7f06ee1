import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { markChanges } from "../../packages/driver/src/viewer/page/changes.ts";
import { folder } from "../cli/built-cli.ts";
import { MARKUP, SAMPLE } from "./samples.ts";

function dataOf(html) {
  const [index, ...details] = /<script id="data"[^>]*>(.*?)<\/script>/s.exec(html)[1].split("\n").map(JSON.parse);
  return { index, detailOf: (name) => details[index.functions.findIndex((each) => each.name === name)] };
}

test("--html records the passes that changed each function, and changes no other output", () => {
  const { shapec, read } = folder({ "a.shape": SAMPLE });
  expect(shapec("opt a.shape --html a.html")).toEqual(shapec("opt a.shape"));
  const { index, detailOf } = dataOf(read("a.html"));
  const { versions, rows, remarks } = detailOf("cost");
  const texts = versions.map((version) => version.rows.map((row) => rows[row][0]).join("\n"));
  expect(versions.map(({ run }) => index.runs[run]?.pass)).toEqual(
    expect.arrayContaining([undefined, "sccp", "inline"]),
  );
  expect(texts.filter((text, i) => text === texts[i - 1])).toEqual([]);
  expect(texts[0]).toContain("call @clamp(250, 100)");
  expect(texts.at(-1)).not.toContain("call");
  expect(remarks).toContainEqual({ pass: "sccp", kind: "applied", message: expect.stringContaining("100"), line: 10 });
  expect(index.functions.find(({ name }) => name === "clamp")).toMatchObject({ isRemoved: true, lines: [3, 6] });
});

test("the page names nothing outside itself, and the user's text opens and closes nothing in it", () => {
  const { shapec, read, path } = folder({ "a.shape": MARKUP });
  shapec(["opt", join(path, "a.shape"), "--html", "a.html"]);
  const html = read("a.html");
  expect(html).not.toMatch(/https?:|url\(|<link|<!--/);
  expect(html).not.toContain(path);
  expect(html.match(/<\/?script/g)).toEqual(["<script", "</script", "<script", "</script"]);
  expect(dataOf(html).index.files).toEqual([{ name: "a.shape", text: MARKUP }]);
});

test("no page is written for a program with an error, or over its source", () => {
  const { shapec, read, path } = folder({ "bad.shape": "missing", "a.shape": "1" });
  expect(shapec("opt bad.shape --html bad.html").status).toBe(1);
  expect(existsSync(join(path, "bad.html"))).toBe(false);
  expect(shapec("opt a.shape --html a.shape").status).toBe(2);
  expect(read("a.shape")).toBe("1");
});

test("rows are matched by id, and an exit keeps its identity when blocks merge", () => {
  const rows = (text) => text.split("|").map((row) => [row]);
  const marked = markChanges(
    rows("fn @f(%0) {|b0:|  %1 = add 1, 2|  jump b1|b1:|  %2 = mul %0, %1|  return %2|}"),
    rows("fn @f(%0) {|b0:|  %3 = neg %0|  %2 = mul %3, 3|  return %2|}"),
  );
  expect(marked.filter(({ mark }) => mark !== "").map(({ row, mark, was }) => [mark, row[0], was])).toEqual([
    ["removed", "  %1 = add 1, 2", undefined],
    ["removed", "  jump b1", undefined],
    ["removed", "b1:", undefined],
    ["added", "  %3 = neg %0", undefined],
    ["changed", "  %2 = mul %3, 3", "  %2 = mul %0, %1"],
  ]);
});
