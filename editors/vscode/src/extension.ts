/** Starts `shapec lsp` once the workspace is trusted, and again when its settings change. */
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { activateLens, LENS_COMMAND, routed } from "./lenses.ts";
import { AS_NODE, compilerOf } from "./settings.ts";

let client: LanguageClient | undefined;
/** Restarts take turns. */
let restarting: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): void {
  const restart = (): Promise<void> => {
    // The client tells the user itself when the server fails to start.
    restarting = restarting.then(() => replaceClient(context)).catch(() => {});
    return restarting;
  };
  context.subscriptions.push(
    commands.registerCommand("shapec.restart", restart),
    commands.registerCommand(LENS_COMMAND, (lens) => activateLens(context, lens)),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("shapec") && restart()),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) await stopping.dispose();
}

async function replaceClient(context: ExtensionContext): Promise<void> {
  await deactivate();
  if (!workspace.isTrusted) return;
  const { cli, flags, missing } = compilerOf(context);
  // A notification makes links of Markdown.
  if (missing.length > 0)
    return void window.showErrorMessage(
      `shapec cannot start: the setting ${missing[0].replace(/[[\]]/g, "")}, which does not exist.`,
    );
  client = new LanguageClient(
    "shapec",
    { command: process.execPath, args: [cli, "lsp", ...flags], options: { env: { ...process.env, ...AS_NODE } } },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "shape" })),
      middleware: {
        provideCodeLenses: async (document, token, next) =>
          (await next(document, token))?.map((lens) => routed(lens, document.uri)),
      },
    },
  );
  await client.start();
}
