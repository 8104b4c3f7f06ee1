import { readFileSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { build, context } from "esbuild";
import { createServer, build as viteBuild } from "vite";
import { expect, onTestFinished, test, vi } from "vitest";
import { shapePlugin } from "../../packages/driver/src/index.ts";
import { fine, folder } from "../cli/built-cli.ts";

const FILES = {
  "app.mjs": 'import { scaled } from "./my lib/main.shape";\nconsole.log(scaled(4));',
  "my lib/main.shape": "from rate use { times }\npub fn scaled(n: int) -> int { times(n) }",
  "my lib/rate.shape": "pub fn times(n: int) -> int {\n  n * 1234\n}",
};
const BROKEN = { ...FILES, "my lib/rate.shape": 'pub fn times(n: int) -> int {\n  "é"; n * missing\n}' };

const forEsbuild = ({ path }, options?) => ({
  absWorkingDir: path,
  entryPoints: ["app.mjs"],
  outfile: "out/app.mjs",
  bundle: true,
  format: "esm",
  sourcemap: true,
  logLevel: "silent",
  plugins: [shapePlugin.esbuild(options)],
});
const forVite = ({ path }) => ({
  root: path,
  configFile: false,
  logLevel: "silent",
  plugins: [shapePlugin.vite()],
  build: { ssr: "app.mjs", outDir: "out", sourcemap: true },
  server: { middlewareMode: true, ws: false },
});
const BUNDLERS = { esbuild: (work) => build(forEsbuild(work)), vite: (work) => viteBuild(forVite(work)) };

test.each(Object.keys(BUNDLERS))("%s bundles a program that runs, with a map back to Shape", async (name) => {
  const work = folder(FILES);
  await BUNDLERS[name](work);
  expect(work.shell('"$NODE" out/app.mjs')).toEqual(fine("4936\n"));
  const lines = work.read("out/app.mjs").split("\n");
  const line = lines.findIndex((each) => each.includes("1234"));
  const entry = new SourceMap(JSON.parse(work.read("out/app.mjs.map"))).findEntry(line, lines[line].indexOf("1234"));
  expect([decodeURI(entry.originalSource), entry.originalLine]).toEqual(["../my lib/rate.shape", 1]);
});

test("an error in an imported file has its place", async () => {
  const work = folder(BROKEN);
  const file = expect.stringMatching(/my lib.rate.shape$/);
  await expect(BUNDLERS.esbuild(work)).rejects.toMatchObject({
    errors: [{ text: expect.stringContaining("`missing`"), location: { file, line: 2, column: 12, length: 7 } }],
  });
  const thrown = await BUNDLERS.vite(work).catch((error) => error.errors?.[0] ?? error);
  expect(thrown).toMatchObject({ message: expect.stringContaining("`missing`"), loc: { file, line: 2, column: 11 } });
});

test("esbuild builds again when an imported file is mended, and writes declarations on request", async () => {
  const work = folder(BROKEN);
  const ends = [];
  const options = forEsbuild(work, { declarations: true });
  options.plugins.push({ name: "ends", setup: ({ onEnd }) => onEnd(({ errors }) => void ends.push(errors.length)) });
  const watcher = await context(options);
  onTestFinished(() => watcher.dispose());
  await watcher.watch();
  await vi.waitFor(() => expect(ends).toEqual([1]), 30_000);
  writeFileSync(join(work.path, "my lib/rate.shape"), "pub fn times(n) { n * 2 }");
  await vi.waitFor(() => expect(ends).toContain(0), 30_000);
  expect(work.shell('"$NODE" out/app.mjs')).toEqual(fine("8\n"));
  expect(readFileSync(join(work.path, "my lib/main.d.shape.ts"), "utf8")).toMatch(/function scaled\(n: number/);
});

test("Vite's server follows an imported file, and leaves ?raw alone", async () => {
  const work = folder(FILES);
  const server = await createServer(forVite(work));
  onTestFinished(() => server.close());
  const scaled = async () => (await server.ssrLoadModule("/my lib/main.shape")).scaled(1);
  expect(await scaled()).toBe(1234);
  expect((await server.ssrLoadModule("/my lib/rate.shape?raw")).default).toBe(FILES["my lib/rate.shape"]);
  // The watcher starts in its own time, and misses what is written before.
  await vi.waitFor(
    async () => {
      writeFileSync(join(work.path, "my lib/rate.shape"), "pub fn times(n) { n * 2 }");
      expect(await scaled()).toBe(2);
    },
    { timeout: 30_000, interval: 200 },
  );
});

test.each([
  ["was broken", BROKEN["my lib/rate.shape"]],
  ["was missing", undefined],
])("Vite's server recovers if a module %s when it was first read", async (_, text) => {
  const { "my lib/rate.shape": mended, ...rest } = FILES;
  const work = folder(text ? { ...rest, "my lib/rate.shape": text } : rest);
  const server = await createServer(forVite(work));
  onTestFinished(() => server.close());
  const load = () => server.ssrLoadModule("/my lib/main.shape");
  await expect(load()).rejects.toThrow();
  writeFileSync(join(work.path, "my lib/rate.shape"), mended);
  await vi.waitFor(async () => expect((await load()).scaled(1)).toBe(1234), { timeout: 30_000 });
});

test.each([{ keepNames: true, minify: true }, { target: "es2020" }])("a deep call survives %j", async (options) => {
  const work = folder({
    "app.mjs": 'import { depth } from "./deep.shape";\nconsole.log(depth(100000));',
    "deep.shape": "pub fn depth(n: int) -> int { if n == 0 { 0 } else { 1 + depth(n - 1) } }",
  });
  await build({ ...forEsbuild(work), ...options });
  expect(work.shell('"$NODE" out/app.mjs')).toEqual(fine("100000\n"));
});

test("Vite's watching build recovers when a missing module appears", async () => {
  const { "my lib/rate.shape": mended, ...rest } = FILES;
  const work = folder(rest);
  const config = forVite(work);
  const watcher = await viteBuild({ ...config, build: { ...config.build, watch: {} } });
  onTestFinished(() => watcher.close());
  const events = [];
  watcher.on("event", ({ code }) => events.push(code));
  await vi.waitFor(() => expect(events).toContain("END"), { timeout: 30_000 });
  expect(events).toContain("ERROR");
  writeFileSync(join(work.path, "my lib/rate.shape"), mended);
  await vi.waitFor(() => expect(work.read("out/app.mjs")).toContain("1234"), { timeout: 30_000 });
});
