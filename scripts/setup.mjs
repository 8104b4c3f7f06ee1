// Installs the libraries that the lock file names, unless they are there. It needs only Node and npm.
// Whatever it says goes to standard error, which leaves standard output to the command that follows.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./root.mjs";

const read = (path) => readFileSync(join(root, path), "utf8");
const exists = (path) => existsSync(join(root, path));

function isInstalled() {
  const { dependencies, devDependencies } = JSON.parse(read("package.json"));
  if (!Object.keys({ ...dependencies, ...devDependencies }).every((name) => exists(`node_modules/${name}`)))
    return false;
  // Without pnpm's record, npm put them there, as it does before it installs this package from a git URL.
  const record = "node_modules/.pnpm/lock.yaml";
  return !exists(record) || read(record) === read("pnpm-lock.yaml");
}

if (!isInstalled()) {
  console.error("shapec: installing libraries (first run only)");
  // `npm pack --dry-run` and `npm install --global` hand their flags down through the environment.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_config_(dry_run|global|json)$/i.test(name));
  const install = "pnpm@10 install --frozen-lockfile --prod=false --ignore-scripts --loglevel=error";
  const env = { ...Object.fromEntries(inherited), CI: "true" };
  const { status } = spawnSync(`npx --yes --loglevel=error ${install}`, {
    cwd: root,
    env,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}
