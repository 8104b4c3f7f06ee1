// Tells builds apart. The version does not: a built-in can be corrected without it, and stored results must then go.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Of the packages' sources and of the lock file, which names the libraries. It is the same on every system. */
export function digestOfSources(root) {
  const sources = readdirSync(join(root, "packages"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => sourcesIn(root, `packages/${name}/src`));
  const hash = createHash("sha256");
  for (const path of [...sources.sort(), "pnpm-lock.yaml"])
    hash.update(`${path}\0${readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n")}\0`);
  return hash.digest("hex").slice(0, 16);
}

function sourcesIn(root, folder) {
  if (!existsSync(join(root, folder))) return [];
  const paths = readdirSync(join(root, folder), { recursive: true }).filter((path) => path.endsWith(".ts"));
  return paths.map((path) => `${folder}/${path.replaceAll("\\", "/")}`);
}
