/** What each of the server's threads runs: it analyzes a file once for each stamp, and answers from that. */
import type { MessagePort } from "node:worker_threads";
import { PassCrash, PipelineError, type Plugin } from "@shapec/passes";
import { type ImportModule, loadPlugins } from "../../plugins/load.ts";
import type { Answers, Job, Query, Reply, Settings } from "../messages.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { hoverAt } from "./hover.ts";
import { lensesOf } from "./lenses.ts";
import { definitionAt } from "./names.ts";
import { Snapshot } from "./snapshot.ts";

/** Each holds the IR of a whole program, and is cheap to make again. */
const MAX_SNAPSHOTS = 4;

export function answerJobs(port: MessagePort, settings: Settings, importModule: ImportModule): void {
  /** By URI, the most recently used last. */
  const snapshots = new Map<string, Snapshot>();
  let plugins: Promise<Plugin[]> | undefined;

  function snapshotFor(job: Job, loaded: readonly Plugin[]): Snapshot {
    const { uri } = job.entry;
    const cached = snapshots.get(uri)?.stamp === job.stamp ? snapshots.get(uri) : undefined;
    snapshots.delete(uri);
    const snapshot = cached ?? new Snapshot(job, settings, loaded);
    snapshots.set(uri, snapshot);
    if (snapshots.size > MAX_SNAPSHOTS) snapshots.delete([...snapshots.keys()][0]);
    return snapshot;
  }

  port.on("message", async (job: Job) => {
    let reply: Reply;
    try {
      plugins ??= loadPlugins(settings.plugins, importModule);
      reply = { kind: "answer", answer: answer(snapshotFor(job, await plugins), job.query) };
    } catch (thrown) {
      reply = faultOf(thrown);
    }
    port.postMessage(reply);
  });
}

function answer(snapshot: Snapshot, query: Query): Answers[keyof Answers] {
  switch (query.kind) {
    case "report":
      return {
        diagnostics: diagnosticsOf(snapshot),
        lenses: lensesOf(snapshot),
        hasErrors: snapshot.analyzed.diagnostics.some(({ severity }) => severity === "error"),
        dependencies: snapshot.dependencies,
      };
    case "hover":
      return hoverAt(snapshot, snapshot.offsetAt(query.position), query.markdown);
    case "definition":
      return definitionAt(snapshot, snapshot.offsetAt(query.position));
  }
}

function faultOf(thrown: unknown): Reply {
  const { message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  const isPlugins = thrown instanceof PipelineError || (thrown instanceof PassCrash && thrown.plugin !== undefined);
  const blame = `internal error: ${message}\nThis is a fault of shapec, not of your program. Please report it.`;
  return { kind: "fault", message: isPlugins ? message : blame, stack };
}
