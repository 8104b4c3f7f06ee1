import { expect, onTestFinished, test } from "vitest";
import { folder } from "../cli/built-cli.ts";
import { startPlayground } from "./server.ts";

test("the playground serves its page on the loopback address, and nothing else", async () => {
  const { url, stop } = await startPlayground();
  onTestFinished(stop);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const statusOf = async (path, method = "GET") => (await fetch(url + path, { method })).status;
  expect(await (await fetch(url)).text()).toContain("<title>shapec playground</title>");
  expect(await statusOf("worker.js", "HEAD")).toBe(200);
  for (const path of ["cli.js", "..%2fcli.js", "playground/"]) expect(await statusOf(path)).toBe(404);
  expect(await statusOf("", "POST")).toBe(405);
  const { shapec } = folder();
  expect(shapec(`playground --port ${new URL(url).port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
  expect(shapec("playground --port 70000").status).toBe(2);
});
