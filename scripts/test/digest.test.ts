import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { digestOfSources } from "../build/digest.mjs";

test("the digest of a build changes with a built-in or a library, but not with a test or with line ends", () => {
  const root = mkdtempSync(join(tmpdir(), "shapec-digest-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const after = (path: string, text: string): string => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
    return digestOfSources(root);
  };
  const builtin = "packages/stdlib/src/series/sum.ts";
  writeFileSync(join(root, "pnpm-lock.yaml"), "one");
  const first = after(builtin, "a + b\n");
  expect(after("packages/stdlib/test/sum.test.ts", "anything")).toBe(first);
  expect(after(builtin, "a + b\r\n")).toBe(first);
  const corrected = after(builtin, "b + a\n");
  expect(corrected).not.toBe(first);
  expect(after("pnpm-lock.yaml", "two")).not.toBe(corrected);
});
