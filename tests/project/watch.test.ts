import { spawn } from "node:child_process";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cli, folder } from "../cli/built-cli.ts";

function watching(files, args) {
  const work = folder(files);
  const child = spawn(process.execPath, [cli, ...args.split(" "), "--watch"], { cwd: work.path, env: {} });
  onTestFinished(() => void child.kill());
  let said = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (said += chunk));
  return {
    ...work,
    child,
    /** As editors do, so that no half-written text is seen. */
    save(name, text) {
      writeFileSync(join(work.path, ".saving"), text);
      renameSync(join(work.path, ".saving"), join(work.path, name));
    },
    async says(pattern) {
      await vi.waitFor(() => expect(said).toMatch(pattern), { timeout: 30_000, interval: 10 });
      said = "";
    },
  };
}

const FILES = { "main.shape": "from lib use { f }\nprint(f())", "lib.shape": "pub fn f() { 1 }" };

test("check follows an edit, a new file and a deleted one", async () => {
  const { says, save, path } = watching(FILES, "check .");
  await says(/^\[done; waiting/);
  save("lib.shape", "pub fn f(x) { x }");
  await says(/error\[arity\].*main.shape:2.*failed with status 1/s);
  save("new.shape", "missing");
  await says(/error\[arity\].*new.shape:1.*2 errors.*failed/s);
  rmSync(join(path, "main.shape"));
  await says(/checked 2 files: 1 error.*failed/s);
});

test("build keeps the last good module through an error and a missing entry", async () => {
  const { says, save, path, shell } = watching(FILES, "build main.shape -o out.mjs");
  await says(/done/);
  save("lib.shape", "pub fn f() { (");
  await says(/failed/);
  rmSync(join(path, "main.shape"));
  await says(/cannot read main.shape/);
  expect(shell('"$NODE" out.mjs').stdout).toBe("1\n");
  save("main.shape", "print(3)");
  await says(/done/);
  expect(shell('"$NODE" out.mjs').stdout).toBe("3\n");
});

test("run stops a program that has not ended, and leaves none behind", async () => {
  const { says, save, child } = watching(FILES, "run main.shape");
  await says(/^1\n\[done/);
  save("lib.shape", 'pub fn f() { for i in 0..100000 { print("spinning") }; while true {} }');
  await says(/spinning/);
  save("lib.shape", 'pub fn f() { for i in 0..100000 { print("again") }; while true {} }');
  await says(/again/);
  // The pipes close only when the program that shares them has gone too.
  const closed = new Promise((resolve) => child.on("close", (_, signal) => resolve(signal)));
  child.kill();
  expect(await closed).toBe("SIGTERM");
});

test("standard input cannot be watched", () => {
  expect(folder().shapec("check - --watch")).toMatchObject({ status: 2, stderr: expect.stringContaining("only once") });
});

test("with no path, the entry is whatever the manifest now says", async () => {
  const manifest = (entry) => `[project]\nentry = "${entry}.shape"\n`;
  const { says, save } = watching(
    { "shape.toml": manifest("a"), "a.shape": "print(11)", "b.shape": "print(22)" },
    "run",
  );
  await says(/11.*done/s);
  save("shape.toml", "[project]\n");
  await says(/give shape.toml an entry/);
  save("shape.toml", manifest("b"));
  await says(/22.*done/s);
});

test("test runs again when what a test imports changes", async () => {
  const main = "from std::core::utils::testing use { @test }\nfrom lib use { f }\n@test fn two() { f() == 2 }";
  const { says, save } = watching({ ...FILES, "main.shape": main }, "test . --no-cache");
  await says(/1 failed.*waiting/s);
  save("lib.shape", "pub fn f() { 2 }");
  await says(/1 passed, 0 failed/);
});
