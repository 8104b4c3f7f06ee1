import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const scratch = inject("scratch");
export const cli = join(scratch, "dist/cli.js");

// The first test file to get here builds, and the others wait for it. So a run that needs no build makes none.
const outcome = join(scratch, "outcome");
if (isFirst()) {
  // `npm test` builds all that ships. A quick run of some files does without what needs types.
  const speed = import.meta.env.MODE === "shipped" ? [] : ["--fast", "--playground"];
  const script = [join(root, "scripts/build.mjs"), ...speed, "--out", dirname(cli)];
  writeFileSync(outcome, spawnSync(process.execPath, script).stderr);
}
while (!existsSync(outcome)) await setTimeout(50);
if (!existsSync(cli)) throw new Error(`the build failed:\n${readFileSync(outcome, "utf8")}`);

function isFirst() {
  try {
    mkdirSync(join(scratch, "building"));
    return true;
  } catch {
    return false;
  }
}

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
