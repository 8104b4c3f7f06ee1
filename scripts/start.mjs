// Runs `shapec ARGS` from a checkout, building it first if a source is newer than the build.
import "./setup.mjs";
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./root.mjs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const within = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

const cli = join(root, "dist/cli.js");
const folders = ["scripts", ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/src`)];
const sources = folders
  .map((folder) => join(root, folder))
  .filter(changed)
  .flatMap(within);
const built = changed(cli);
if ([join(root, "package.json"), ...sources].some((source) => changed(source) > built)) {
  const { status } = spawnSync(process.execPath, [join(root, "scripts/build.mjs")], { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
// npm runs scripts in the package's folder, but the user's paths are relative to where they stood.
process.chdir(process.env.INIT_CWD ?? ".");
await import(pathToFileURL(cli).href);
