/** What each of the server's threads runs: it analyzes a file when it has gone stale, and answers from that. */

import type { MessagePort } from "node:worker_threads";
import {
  baselineOf,
  DerivedCache,
  disk,
  type ImportModule,
  loadFormatter,
  loadPlugins,
  PassCrash,
  PipelineError,
  type Plugin,
  Project,
  type ServerSettings,
} from "@shapec/driver/tooling";
import { FileAnalysis } from "./analysis/analysis.ts";
import { diagnosticsOf } from "./analysis/diagnostics.ts";
import { fixesIn } from "./analysis/fixes.ts";
import { lensesOf } from "./analysis/lenses.ts";
import type { AnalysisJob, Answers, OpenText, Query, Reply } from "./messages.ts";
import { completionsAt } from "./queries/completion.ts";
import { symbolsIn } from "./queries/declarations.ts";
import { hintsIn } from "./queries/hints.ts";
import { hoverAt } from "./queries/hover.ts";
import { definitionAt, prepareRename, referencesAt, renameAt } from "./queries/references.ts";
import { signatureHelpAt } from "./queries/signature-help.ts";
import { tokensIn } from "./queries/tokens.ts";

/** Each holds the IR of a whole program, and is cheap to make again. */
const MAX_ANALYSES = 4;

export function answerJobs(port: MessagePort, settings: ServerSettings, importModule: ImportModule): void {
  const byUri = new Map<string, OpenText>();
  const byIdentity = new Map<string, OpenText>();
  const project = new Project(disk, settings.maxFileSize, byIdentity);
  const analyses = new DerivedCache<FileAnalysis>(project, MAX_ANALYSES);
  let plugins: Promise<Plugin[]> | undefined;

  function catchUp({ changed, closed }: AnalysisJob): void {
    for (const uri of closed) byUri.delete(uri);
    for (const text of changed) byUri.set(text.uri, text);
    byIdentity.clear();
    for (const text of byUri.values()) byIdentity.set(text.identity, text);
  }

  function analysisOf(uri: string, plugins: readonly Plugin[]): FileAnalysis {
    const entry = byUri.get(uri) as OpenText;
    // One file can be open under two names, and each sees its own text.
    byIdentity.set(entry.identity, entry);
    analyses.refresh(uri);
    const fresh = (): FileAnalysis => new FileAnalysis(entry, byIdentity, { ...settings, plugins, project });
    const known = analyses.get(uri, fresh);
    return known.document === entry ? known : analyses.keep(uri, fresh());
  }

  port.on("message", async (job: AnalysisJob) => {
    let reply: Reply;
    catchUp(job);
    try {
      plugins ??= loadPlugins(settings.plugins, importModule);
      const analysis = analysisOf(job.uri, await plugins);
      reply = { kind: "answer", answer: answer(analysis, job.query) };
      analyses.keep(job.uri, analysis);
    } catch (thrown) {
      reply = faultOf(thrown);
    }
    port.postMessage(reply);
  });
}

function answer(analysis: FileAnalysis, query: Query): Answers[keyof Answers] {
  switch (query.kind) {
    case "report":
      return {
        diagnostics: diagnosticsOf(analysis, analysis.analyzed),
        lenses: lensesOf(analysis),
        hasErrors: analysis.analyzed.diagnostics.some(({ severity }) => severity === "error"),
        dependencies: analysis.dependencies(),
        baseline: baselineOf(analysis.analyzed),
      };
    case "draft": {
      const drafted = analysis.draft(query.baseline);
      return {
        diagnostics: diagnosticsOf(analysis, drafted),
        dependencies: analysis.dependencies(),
        baseline: drafted.baseline,
      };
    }
    case "completion":
      return completionsAt(analysis, analysis.offsetAt(query.position), query.markdown);
    case "signature":
      return signatureHelpAt(analysis, analysis.offsetAt(query.position), query.markdown);
    case "references":
      return referencesAt(analysis, analysis.offsetAt(query.position), query.withDeclaration);
    case "prepareRename":
      return prepareRename(analysis, analysis.offsetAt(query.position));
    case "rename":
      return renameAt(analysis, analysis.offsetAt(query.position), query.newName);
    case "format": {
      const formatted = loadFormatter()(analysis.document.path, analysis.document.text);
      return "text" in formatted ? formatted.text : undefined;
    }
    case "symbols":
      return symbolsIn(analysis);
    case "tokens":
      return tokensIn(analysis);
    case "hover":
      return hoverAt(analysis, analysis.offsetAt(query.position), query.markdown, query.hasFacts);
    case "definition":
      return definitionAt(analysis, analysis.offsetAt(query.position));
    case "hints":
      return hintsIn(analysis, query.range);
    case "fixes":
      return fixesIn(analysis, query.range);
  }
}

function faultOf(thrown: unknown): Reply {
  const { message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  const isPlugins = thrown instanceof PipelineError || (thrown instanceof PassCrash && thrown.plugin !== undefined);
  const blame = `internal error: ${message}\nThis is a fault of shapec, not of your program. Please report it.`;
  return { kind: "fault", message: isPlugins ? message : blame, stack };
}
