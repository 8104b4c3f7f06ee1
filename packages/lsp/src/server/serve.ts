/** dist/lsp.js: the protocol. It is a bundle of its own, so that no other command loads it. */

import { join } from "node:path";
import type { ServerSettings } from "@shapec/driver/tooling";
import {
  type CancellationToken,
  CodeActionKind,
  CodeLensRefreshRequest,
  createConnection,
  type InitializeParams,
  InlayHintRefreshRequest,
  LSPErrorCodes,
  ResponseError,
  StreamMessageReader,
  StreamMessageWriter,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { type Answers, type Query, type Refusal, TOKEN_MODIFIERS, TOKEN_TYPES } from "../messages.ts";
import { lifecycle } from "./lifecycle.ts";
import { pathOf, Workspace } from "./workspace.ts";

const DISK_POLL_MS = 500;

/** Serves on standard input and output. The process ends when the editor says so, or goes away. */
export function serve(settings: ServerSettings, version: string): void {
  const writer = new StreamMessageWriter(process.stdout);
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, {
    messageStrategy: lifecycle(writer),
  });
  let status = 1;
  connection.onShutdown(() => {
    status = 0;
  });
  process.stdin.on("close", () => process.exit(status));
  let client: InitializeParams["capabilities"] = {};
  // Sending fails only when the editor has gone, and then the end of the input ends the server.
  const ignore = (): void => {};
  process.stdout.on("error", ignore);
  process.stderr.on("error", ignore);

  const workspace = new Workspace(join(__dirname, "lsp-analyst.js"), settings, {
    publish: (uri, version, diagnostics) => connection.sendDiagnostics({ uri, version, diagnostics }).catch(ignore),
    refresh(what) {
      const { codeLens, inlayHint } = client.workspace ?? {};
      const [support, { method }] =
        what === "lenses" ? [codeLens, CodeLensRefreshRequest] : [inlayHint, InlayHintRefreshRequest];
      if (support?.refreshSupport) connection.sendRequest(method).catch(ignore);
    },
    log: (message) => connection.console.error(message),
  });

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities ?? {};
    workspace.folders = (workspaceFolders ?? [{ uri: rootUri ?? "" }]).flatMap(({ uri }) => pathOf(uri) ?? []);
    return {
      serverInfo: { name: "shapec", version },
      capabilities: {
        positionEncoding: "utf-16",
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeLensProvider: { resolveProvider: false },
        hoverProvider: true,
        completionProvider: { triggerCharacters: [".", ":", "@"] },
        signatureHelpProvider: { triggerCharacters: ["(", ","] },
        documentFormattingProvider: true,
        referencesProvider: true,
        renameProvider: { prepareProvider: true },
        documentSymbolProvider: true,
        semanticTokensProvider: {
          legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] },
          full: true,
        },
        definitionProvider: true,
        inlayHintProvider: true,
        codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
      },
    };
  });

  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => workspace.update(document));
  documents.onDidClose(({ document }) => workspace.close(document.uri));
  documents.onDidSave(() => workspace.checkDisk());
  connection.onDidChangeWatchedFiles(() => workspace.checkDisk());
  setInterval(() => workspace.checkDisk(), DISK_POLL_MS);

  connection.onCodeLens(({ textDocument: { uri } }, token) => unless(token, workspace.lenses(uri)));
  const markdown = (): boolean => client.textDocument?.hover?.contentFormat?.includes("markdown") ?? true;
  const ask = <K extends Exclude<Query["kind"], "report">>(
    { uri }: { uri: string },
    token: CancellationToken,
    query: Query & { kind: K },
  ): Promise<Answers[K] | null> =>
    unless(
      token,
      workspace.askQuickly<K>(uri, () => query),
    );
  connection.onHover(({ textDocument: { uri }, position }, token) => {
    return unless(
      token,
      workspace.askQuickly(uri, (hasFacts) => ({ kind: "hover", position, markdown: markdown(), hasFacts })),
    );
  });
  connection.onDefinition(({ textDocument, position }, token) =>
    ask(textDocument, token, { kind: "definition", position }),
  );
  connection.onCompletion(({ textDocument, position, context }, token) => {
    // Of colons, only the second of a path asks for a completion.
    const typed = documents
      .get(textDocument.uri)
      ?.getText({ start: { ...position, character: Math.max(0, position.character - 2) }, end: position });
    if (
      (context?.triggerCharacter &&
        context.triggerCharacter !== "@" &&
        (context.triggerCharacter === ":") !== (typed === "::")) ||
      typed === ".."
    )
      return null;
    return ask(textDocument, token, { kind: "completion", position, markdown: markdown() });
  });
  connection.onSignatureHelp(({ textDocument, position }, token) =>
    ask(textDocument, token, { kind: "signature", position, markdown: markdown() }),
  );
  connection.onReferences(({ textDocument, position, context }, token) => {
    return ask(textDocument, token, {
      kind: "references",
      position,
      withDeclaration: context?.includeDeclaration ?? true,
    });
  });
  connection.onPrepareRename(({ textDocument, position }, token) =>
    ask(textDocument, token, { kind: "prepareRename", position }).then(granted),
  );
  connection.onRenameRequest(({ textDocument, position, newName }, token) =>
    ask(textDocument, token, { kind: "rename", position, newName }).then(granted),
  );
  connection.onDocumentFormatting(async ({ textDocument }, token) => {
    const formatted = await ask(textDocument, token, { kind: "format" });
    const document = documents.get(textDocument.uri);
    if (!document || typeof formatted !== "string") return null;
    const before = document.getText();
    const newText = formatted.replaceAll("\n", /\r\n?|\n/.exec(before)?.[0] ?? "\n");
    return newText === before
      ? []
      : [{ range: { start: document.positionAt(0), end: document.positionAt(before.length) }, newText }];
  });
  connection.onDocumentSymbol(({ textDocument }, token) => ask(textDocument, token, { kind: "symbols" }));
  connection.languages.semanticTokens.on(async ({ textDocument }, token) => {
    // Null would clear the colours, while this error keeps them until the editor asks again.
    const tokens = await ask(textDocument, token, { kind: "tokens" });
    return tokens ?? new ResponseError<void>(LSPErrorCodes.ContentModified, "the file has changed");
  });
  connection.languages.inlayHint.on(({ textDocument: { uri }, range }, token) => {
    return unless(token, workspace.ask(uri, { kind: "hints", range }));
  });
  connection.onCodeAction(({ textDocument: { uri }, range, context }, token) => {
    if (context?.only?.every((kind) => kind !== CodeActionKind.QuickFix && kind !== "")) return [];
    return unless(token, workspace.ask(uri, { kind: "fixes", range }));
  });

  documents.listen(connection);
  connection.listen();
}

/** A cancelled request is answered at once. Its analysis goes on, as the file's diagnostics need it too. */
function unless<T>(cancelled: CancellationToken, answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new ResponseError(LSPErrorCodes.RequestCancelled, "the request was cancelled"));
    if (cancelled.isCancellationRequested) cancel();
    else cancelled.onCancellationRequested(cancel);
    answer.then(resolve, reject);
  });
}

function granted<T extends object>(answer: T | Refusal | null): T | null {
  if (answer && "refusal" in answer)
    throw new ResponseError(LSPErrorCodes.RequestFailed, `Cannot rename: ${answer.refusal}.`);
  return answer;
}
