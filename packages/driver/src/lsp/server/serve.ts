/** dist/lsp.js: the protocol. It is a bundle of its own, so that no other command loads it. */
import { join } from "node:path";
import {
  CodeLensRefreshRequest,
  createConnection,
  type InitializeParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Settings } from "../messages.ts";
import { Pool } from "./pool.ts";
import { pathOf, Workspace } from "./workspace.ts";

const DISK_POLL_MS = 500;

/** Serves on standard input and output. The process ends when the editor says so, or goes away. */
export function serve(settings: Settings, version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  let client: InitializeParams["capabilities"] = {};
  // Sending fails only when the editor has gone, and then the end of the input ends the server.
  const ignore = (): void => {};
  process.stdout.on("error", ignore);
  process.stderr.on("error", ignore);

  const workspace = new Workspace(new Pool(join(__dirname, "lsp-analyst.js"), settings), {
    publish: (uri, version, diagnostics) => connection.sendDiagnostics({ uri, version, diagnostics }).catch(ignore),
    refreshLenses() {
      if (client.workspace?.codeLens?.refreshSupport) connection.sendRequest(CodeLensRefreshRequest.type).catch(ignore);
    },
    log: (message) => connection.console.error(message),
  });

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities ?? {};
    workspace.root = pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? "") ?? workspace.root;
    return {
      serverInfo: { name: "shapec", version },
      capabilities: {
        positionEncoding: "utf-16",
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeLensProvider: { resolveProvider: false },
        hoverProvider: true,
        definitionProvider: true,
      },
    };
  });

  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => workspace.update(document));
  documents.onDidClose(({ document }) => workspace.close(document.uri));
  documents.onDidSave(() => workspace.checkDisk());
  connection.onDidChangeWatchedFiles(() => workspace.checkDisk());
  setInterval(() => workspace.checkDisk(), DISK_POLL_MS);

  connection.onCodeLens(({ textDocument }) => workspace.lenses(textDocument.uri));
  connection.onDefinition(({ textDocument, position }) => {
    return workspace.ask(textDocument.uri, { kind: "definition", position });
  });
  connection.onHover(({ textDocument, position }) => {
    const markdown = client.textDocument?.hover?.contentFormat?.includes("markdown") ?? true;
    return workspace.ask(textDocument.uri, { kind: "hover", position, markdown });
  });

  documents.listen(connection);
  connection.listen();
}
