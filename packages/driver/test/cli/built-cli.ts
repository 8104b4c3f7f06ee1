import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll } from "vitest";

export const root = fileURLToPath(new URL("../../../..", import.meta.url));

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "shapec-test-")));
export const cli = join(scratch, "dist/cli.js");

beforeAll(() => {
  execFileSync(process.execPath, [join(root, "scripts/build.mjs"), "--fast", "--out", dirname(cli)]);
});
afterAll(() => rmSync(scratch, { recursive: true }));

const env = { PATH: process.env.PATH, NODE: process.execPath, CLI: cli };

function start(cwd, command, args, options = {}) {
  const settings = { cwd, encoding: "utf8", timeout: 50_000, maxBuffer: 1 << 28, ...options };
  const { status, stdout, stderr } = spawnSync(command, args, { ...settings, env: { ...env, ...options.env } });
  return { status, stdout, stderr };
}

/** Ways to use the built command line in a folder. Arguments are a list, or a string of words. */
export function at(path) {
  return {
    path,
    shapec: (args, options) =>
      start(path, process.execPath, [cli, ...(Array.isArray(args) ? args : args.split(" "))], options),
    shell: (script, options) => start(path, "sh", ["-c", `shapec() { "$NODE" "$CLI" "$@"; }\n${script}`], options),
    read: (name) => readFileSync(join(path, name), "utf8"),
  };
}

/** A new folder with these files. */
export function folder(files = {}) {
  const path = mkdtempSync(join(scratch, "work-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return at(path);
}

export const fine = (stdout) => ({ status: 0, stdout, stderr: "" });
