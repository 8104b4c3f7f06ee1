/** Node's module hooks for plugins. They run on Node's loader thread, from a bundle of their own. */
import { readFileSync } from "node:fs";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { loadTypeScript } from "./typescript.ts";

const TYPESCRIPT = /^file:.*\.m?ts$/;
let apiUrl = "";

export const initialize: InitializeHook<string> = (url) => {
  apiUrl = url;
};

/** "shapec" is the running compiler, wherever the plugin lies: values from another copy would not be recognized. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === "shapec") return { url: apiUrl, shortCircuit: true };
  try {
    return await next(specifier, context);
  } catch (cause) {
    if (!specifier.startsWith(".") || !TYPESCRIPT.test(context.parentURL ?? "")) throw cause;
    // TypeScript lets "./x" and "./x.js" name x.ts.
    return next(specifier.replace(/(?:\.(m?)js)?$/, ".$1ts"), context);
  }
};

export const load: LoadHook = (url, context, next) =>
  TYPESCRIPT.test(url)
    ? { format: "module", source: stripTypes(fileURLToPath(url)), shortCircuit: true }
    : next(url, context);

function stripTypes(path: string): string {
  const ts = loadTypeScript();
  const { outputText, diagnostics = [] } = ts.transpileModule(readFileSync(path, "utf8"), {
    fileName: path,
    reportDiagnostics: true,
    compilerOptions: { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 },
  });
  if (diagnostics.length === 0) return outputText;
  const { file, start = 0, messageText } = diagnostics[0];
  const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
  throw new SyntaxError(`${path}:${line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
}
