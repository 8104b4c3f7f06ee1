import { statSync } from "node:fs";
import type * as NodeModule from "node:module";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { PipelineError, type Plugin } from "@shapec/passes";
import { reasonOf } from "../files/reader.ts";

export type ImportModule = (url: string) => Promise<unknown>;

/** Each file's default export is a plugin, or a list of them. The pass manager checks their form. */
export async function loadPlugins(paths: readonly string[], importModule: ImportModule): Promise<Plugin[]> {
  if (paths.length === 0) return [];
  const { register }: Partial<typeof NodeModule> = createRequire(import.meta.url)("node:module");
  if (!register) throw new PipelineError("--plugin needs Node 20.6 or later");
  register("./plugin-hooks.mjs", import.meta.url, { data: new URL("index.js", import.meta.url).href });
  const plugins: Plugin[] = [];
  for (const path of new Set(paths)) {
    try {
      if (!statSync(path).isFile()) throw new Error("it is not a file");
      const loaded = (await importModule(pathToFileURL(path).href)) as { default?: Plugin | Plugin[] };
      if (!loaded.default) throw new Error("it has no default export; write `export default { name, passes }`");
      plugins.push(...[loaded.default].flat());
    } catch (cause) {
      throw new PipelineError(`cannot load the plugin ${path}: ${reasonOf(cause)}`);
    }
  }
  return plugins;
}
