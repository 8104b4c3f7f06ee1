/**
 * Node's module hooks for plugins, in both of its forms. `initialize`, `resolve` and `load` are the older one, and run
 * on Node's loader thread, from a bundle of their own.
 */
import { readFileSync, statSync } from "node:fs";
import type { InitializeHook, LoadFnOutput, LoadHook, ResolveFnOutput, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { loadTypeScript } from "./typescript.ts";

const TYPESCRIPT = /^file:.*\.m?ts$/;

export interface Resolved {
  readonly parent: string | undefined;
  readonly url: string;
}

type Synchronous<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

/** What `registerHooks` takes, which Node 20's types do not have. */
export interface SynchronousHooks {
  readonly resolve: Synchronous<Parameters<ResolveHook>[1], ResolveFnOutput>;
  readonly load: Synchronous<Parameters<LoadHook>[1], LoadFnOutput>;
}

/** "shapec" is the running compiler, wherever the plugin lies: values from another copy would not be recognized. */
export function synchronousHooks(api: string, tell: (resolved: Resolved) => void): SynchronousHooks {
  return {
    resolve(specifier, context, next) {
      if (specifier === "shapec") return { url: api, shortCircuit: true };
      const found = next(sourceNamed(specifier, context.parentURL), context);
      tell({ parent: context.parentURL, url: found.url });
      return found;
    },
    load: (url, context, next) => (TYPESCRIPT.test(url) ? loadStripped(url) : next(url, context)),
  };
}

let main: { readonly api: string; readonly port: MessagePort };

export const initialize: InitializeHook<typeof main> = (data) => {
  main = data;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === "shapec") return { url: main.api, shortCircuit: true };
  const found = await next(sourceNamed(specifier, context.parentURL), context);
  main.port.postMessage({ parent: context.parentURL, url: found.url } satisfies Resolved);
  return found;
};

export const load: LoadHook = (url, context, next) => (TYPESCRIPT.test(url) ? loadStripped(url) : next(url, context));

/** TypeScript lets "./x" and "./x.js" name x.ts. */
function sourceNamed(specifier: string, parent = ""): string {
  if (!specifier.startsWith(".") || !TYPESCRIPT.test(parent)) return specifier;
  const isFile = statSync(new URL(specifier, parent), { throwIfNoEntry: false })?.isFile();
  return isFile ? specifier : specifier.replace(/(?:\.(m?)[jt]s)?$/, ".$1ts");
}

function loadStripped(url: string): LoadFnOutput {
  return { format: "module", source: stripTypes(fileURLToPath(url)), shortCircuit: true };
}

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
