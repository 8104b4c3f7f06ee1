import { realpathSync, statSync } from "node:fs";
import type * as NodeModule from "node:module";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as Threads from "node:worker_threads";
import { PipelineError, type Plugin } from "@shapec/passes";
import { reasonOf } from "../../files/file-system.ts";
import { type Resolved, type SynchronousHooks, synchronousHooks } from "./hooks.ts";

export type ImportModule = (url: string) => Promise<unknown>;

interface Registration {
  readonly register: typeof NodeModule.register;
  registerHooks(hooks: SynchronousHooks): void;
}

const imported = new Set<string>();

/** The files that the plugins have imported, for depfiles. */
export function pluginImports(): string[] {
  return [...imported];
}

/** Each file's default export is a plugin, or a list of them. The pass manager checks their form. */
export async function loadPlugins(paths: readonly string[], importModule: ImportModule): Promise<Plugin[]> {
  if (paths.length === 0) return [];
  const require = createRequire(import.meta.url);
  const resolutions = installHooks(require);
  const plugins: Plugin[] = [];
  const roots: string[] = [];
  for (const path of new Set(paths)) {
    try {
      if (!statSync(path).isFile()) throw new Error("it is not a file");
      roots.push(pathToFileURL(realpathSync(path)).href);
      const loaded = (await importModule(pathToFileURL(path).href)) as { default?: Plugin | Plugin[] };
      if (!loaded.default) throw new Error("it has no default export; write `export default { name, passes }`");
      plugins.push(...[loaded.default].flat());
    } catch (cause) {
      throw new PipelineError(`cannot load the plugin ${path}: ${reasonOf(cause)}`);
    }
  }
  noteImports(roots, resolutions(), require);
  return plugins;
}

/** Gives a function that lists what has been resolved. */
function installHooks(require: NodeJS.Require): () => Resolved[] {
  const { register, registerHooks }: Partial<Registration> = require("node:module");
  const api = new URL("index.js", import.meta.url).href;
  const resolved: Resolved[] = [];
  // Node 26 deprecates `register`, and before 24 its replacement mishandles CommonJS.
  if (registerHooks && Number.parseInt(process.versions.node, 10) >= 24) {
    registerHooks(synchronousHooks(api, (each) => resolved.push(each)));
    return () => resolved;
  }
  if (!register) throw new PipelineError("--plugin needs Node 20.6 or later");
  const { MessageChannel, receiveMessageOnPort }: typeof Threads = require("node:worker_threads");
  const { port1, port2: port } = new MessageChannel();
  register("./plugin-hooks.mjs", { parentURL: import.meta.url, data: { api, port }, transferList: [port] });
  return () => {
    for (let got = receiveMessageOnPort(port1); got; got = receiveMessageOnPort(port1)) resolved.push(got.message);
    return resolved;
  };
}

/** Only what the plugins lead to counts: the hooks may also have seen the TypeScript compiler being loaded. */
function noteImports(roots: readonly string[], resolved: readonly Resolved[], require: NodeJS.Require): void {
  const byParent = new Map<string | undefined, string[]>();
  for (const { parent, url } of resolved) byParent.set(parent, [...(byParent.get(parent) ?? []), url]);
  const reached = new Set(roots);
  for (const url of reached) {
    const path = fileURLToPath(url);
    if (!roots.includes(url)) imported.add(path);
    // On the loader's thread, hooks do not see `require`.
    const required = require.cache[path]?.children.map(({ filename }) => pathToFileURL(filename).href) ?? [];
    for (const next of [...(byParent.get(url) ?? []), ...required]) if (next.startsWith("file:")) reached.add(next);
  }
  for (const own of ["index.js", "compiler.js"]) imported.delete(fileURLToPath(new URL(own, import.meta.url)));
}
