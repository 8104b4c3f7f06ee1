import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as code from "../../src/code.ts";
import { readComments } from "./comments.ts";
import { renderReference } from "./render.ts";

const inProject = (path) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));
const { text, undocumented } = renderReference(
  code,
  readComments(["packages/runtime/src", "packages/stdlib/src"].map(inProject)),
);

test("every built-in that users can call has a comment", () => {
  expect(undocumented).toEqual([]);
});

test("the manual's reference is current", async () => {
  await expect(text).toMatchFileSnapshot(inProject("docs/reference.md"));
});
