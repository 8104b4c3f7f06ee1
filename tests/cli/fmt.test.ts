import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, folder, root } from "./built-cli.ts";

test("the examples are formatted", () => {
  expect(at(root).shapec("fmt --check examples")).toMatchObject({ status: 0, stderr: "" });
});

test("it formats in place, and leaves alone a file that it cannot read as Shape", () => {
  const { shapec, path } = folder({
    "a.shape": "let a=1\r\n",
    "broken.shape": "let  b=(",
    "wide.shape": Buffer.from("\ufefflet  c=1", "utf16le"),
  });
  const read = (name) => readFileSync(join(path, name), "utf8");
  expect(shapec("fmt --check a.shape")).toMatchObject({ status: 1, stderr: "a.shape is not formatted\n" });
  expect(read("a.shape")).toBe("let a=1\r\n");
  expect(shapec("fmt .")).toMatchObject({ status: 1, stderr: expect.stringMatching(/broken\.shape:1.*UTF-16/s) });
  expect([read("a.shape"), read("broken.shape")]).toEqual(["let a = 1\r\n", "let  b=("]);
  expect(shapec("fmt --check a.shape").status).toBe(0);
});
