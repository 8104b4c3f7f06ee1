import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { type ExtensionContext, workspace } from "vscode";

/** Makes the editor's own executable a plain Node. */
export const AS_NODE = { ELECTRON_RUN_AS_NODE: "1" };

/** The command line's file, and the flags that the server and a run share. */
export function compilerOf(context: ExtensionContext): { cli: string; flags: string[]; missing: string[] } {
  const settings = workspace.getConfiguration("shapec");
  const base = workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
  const pathsOf = (key: string): string[] =>
    [settings.get<string | string[]>(key) ?? []].flat().flatMap((path) => (path ? resolve(base, path) : []));
  const flagged = (flag: string, key: string): string[] => pathsOf(key).flatMap((path) => [flag, path]);
  return {
    cli: pathsOf("path")[0] ?? context.asAbsolutePath("server/cli.js"),
    flags: [...flagged("--stdlib", "stdlib"), ...flagged("--prelude", "preludes"), ...flagged("--plugin", "plugins")],
    missing: ["path", "stdlib", "preludes", "plugins"].flatMap((key) =>
      pathsOf(key).flatMap((path) => (existsSync(path) ? [] : `"shapec.${key}" names ${path}`)),
    ),
  };
}
