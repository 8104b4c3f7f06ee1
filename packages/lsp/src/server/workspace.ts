/** The open files. Each is a program of its own, analyzed again whenever it or something that it read has changed. */

import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { contains, diskState, identify, type ServerSettings } from "@shapec/driver/tooling";
import type { CodeLens, Diagnostic } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Answers, Dependency, ItemLenses, OpenText, Query, Report } from "../messages.ts";
import { keepLenses } from "./lenses.ts";
import { type Outcome, Pool } from "./pool.ts";

export type Shown = "lenses" | "hints";

export interface Editor {
  publish(uri: string, version: number | undefined, diagnostics: Diagnostic[]): void;
  /** What is shown in a file that was not itself edited may have changed. */
  refresh(what: Shown): void;
  log(message: string): void;
}

interface OpenFile {
  document: TextDocument;
  current: OpenText;
  /** Changes whenever the file's analysis becomes stale. */
  stamp: number;
  /** Settles when the analysis for `stamp` is published or superseded. Undefined until it is asked for. */
  analysis: Promise<void> | undefined;
  timer: NodeJS.Timeout | undefined;
  state: "pending" | "analyzed" | "failed";
  /** The revision that was last reported on. */
  reported: number | undefined;
  lenses: readonly ItemLenses[];
  dependencies: readonly Dependency[];
}

/** Long enough to merge edits that arrive together. Those that arrive during an analysis merge anyway. */
const EDIT_DELAY_MS = 3;
/** Importers wait for a pause in the typing. */
const IMPORTER_DELAY_MS = 100;

/** A folder without modules. */
const NOWHERE = join(tmpdir(), "shapec-untitled");

export class Workspace {
  /** A file that has no path looks for its imports in the first. */
  folders: readonly string[] = [];
  private readonly pool: Pool;
  private readonly texts = new Map<string, OpenText>();
  /** Told to the editor once all files are analyzed, since it answers by asking about each of them. */
  private readonly outdated = new Set<Shown>();
  private readonly files = new Map<string, OpenFile>();
  private clock = 0;

  constructor(
    script: string,
    settings: ServerSettings,
    private readonly editor: Editor,
  ) {
    this.pool = new Pool(script, settings, this.texts);
  }

  /** The document was opened or edited. */
  update(document: TextDocument): void {
    const { uri } = document;
    const path = pathOf(uri) ?? join(this.folders[0] ?? NOWHERE, encodeURIComponent(uri));
    const folder = this.folders.find((each) => contains(each, path)) ?? dirname(path);
    // To the protocol, a lone CR always ends a line.
    const text = document.getText().replace(/\r\n?/g, "\n");
    const current = { uri, path, identity: identify(path), folder, text, revision: ++this.clock };
    this.texts.set(uri, current);
    const file = this.files.get(uri) ?? newFile(document, current);
    this.files.set(uri, file);
    file.document = document;
    file.current = current;
    this.invalidate(file, EDIT_DELAY_MS);
    this.invalidateReaders(current);
  }

  close(uri: string): void {
    const file = this.files.get(uri);
    if (!file) return;
    this.files.delete(uri);
    this.texts.delete(uri);
    clearTimeout(file.timer);
    file.stamp = ++this.clock;
    this.editor.publish(uri, undefined, []);
    this.invalidateReaders(file.current);
    this.refreshIfSettled();
  }

  /** Not every editor watches files, and none watches the standard library, so the server looks for itself. */
  checkDisk(): void {
    const states = new Map<string, string>();
    const hasChanged = ({ path, stamp }: Dependency): boolean => {
      if (typeof stamp === "number") return false;
      if (!states.has(path)) states.set(path, diskState(path));
      return states.get(path) !== stamp;
    };
    for (const file of this.files.values()) {
      if (file.state !== "pending" && file.dependencies.some(hasChanged)) this.invalidate(file, 0);
    }
  }

  async lenses(uri: string): Promise<CodeLens[]> {
    const file = this.files.get(uri);
    while (file && this.files.get(uri) === file && file.state === "pending") await this.analyze(file, true);
    return (
      file?.lenses.flatMap(({ range, name, commands }) =>
        commands.map((command) => ({ range, command, data: { name } })),
      ) ?? []
    );
  }

  /** Null if the file is edited before there is an answer, since the position then means something else. */
  async ask<K extends Exclude<Query["kind"], "report">>(
    uri: string,
    query: Query & { kind: K },
  ): Promise<Answers[K] | null> {
    const file = this.files.get(uri);
    const asked = file?.current;
    while (file && this.files.get(uri) === file && file.current === asked && file.state !== "failed") {
      if (file.state === "pending") {
        await this.analyze(file, true);
        continue;
      }
      const outcome = await this.run(file, query, true);
      if (outcome.kind === "answer") return outcome.answer as Answers[K];
      if (outcome.kind === "fault") this.editor.log(outcome.stack ?? outcome.message);
      if (outcome.kind !== "superseded") break;
    }
    return null;
  }

  private invalidate(file: OpenFile, delay: number): void {
    file.stamp = ++this.clock;
    file.state = "pending";
    file.analysis = undefined;
    clearTimeout(file.timer);
    file.timer = setTimeout(() => this.analyze(file, delay === EDIT_DELAY_MS), delay);
  }

  private invalidateReaders(changed: OpenText): void {
    for (const file of this.files.values()) {
      if (file.current === changed) continue;
      // An analysis that failed did not say what it read.
      const reads = file.state === "failed" || file.dependencies.some(({ identity }) => identity === changed.identity);
      if (reads) this.invalidate(file, IMPORTER_DELAY_MS);
    }
  }

  private analyze(file: OpenFile, urgent: boolean): Promise<void> {
    clearTimeout(file.timer);
    const { stamp } = file;
    file.analysis ??= this.run(file, { kind: "report" }, urgent).then((outcome) => {
      if (file.stamp !== stamp) return;
      if (outcome.kind === "answer") this.accept(file, outcome.answer as Report);
      else this.fail(file, outcome);
    });
    return file.analysis;
  }

  private run(file: OpenFile, query: Query, urgent: boolean): Promise<Outcome> {
    const { stamp } = file;
    return this.pool.run({
      owner: file,
      urgent,
      isWanted: () => file.stamp === stamp,
      uri: file.current.uri,
      query,
    });
  }

  private accept(file: OpenFile, report: Report): void {
    file.dependencies = report.dependencies;
    // An import that the file did not have before may have been edited meanwhile.
    const open = new Map([...this.texts.values()].map(({ identity, revision }) => [identity, revision]));
    const isStale = ({ identity, stamp }: Dependency): boolean =>
      open.get(identity) !== (typeof stamp === "number" ? stamp : undefined);
    if (report.dependencies.some(isStale)) {
      this.invalidate(file, 0);
      return;
    }
    file.state = "analyzed";
    this.show(file, report);
  }

  private fail(file: OpenFile, outcome: Outcome): void {
    const isFault = outcome.kind === "fault";
    if (isFault) this.editor.log(outcome.stack ?? outcome.message);
    const start = { line: 0, character: 0 };
    const diagnostic: Diagnostic = {
      range: { start, end: start },
      severity: 1,
      source: "shapec",
      code: isFault ? "internal" : "limit",
      message: isFault
        ? outcome.message
        : "analyzing this file took too long\nhelp: check that its compile-time code ends, or raise --timeout",
    };
    file.state = "failed";
    file.dependencies = file.dependencies.map((each) =>
      typeof each.stamp === "number" ? each : { ...each, stamp: diskState(each.path) },
    );
    this.show(file, { diagnostics: [diagnostic], lenses: [], hasErrors: true });
  }

  private show(file: OpenFile, { diagnostics, lenses, hasErrors }: Omit<Report, "dependencies">): void {
    const { document, current, lenses: earlier } = file;
    this.editor.publish(document.uri, document.version, diagnostics);
    file.lenses = hasErrors ? keepLenses(earlier, lenses, document) : lenses;
    const isUnedited = file.reported === current.revision;
    if (isUnedited && JSON.stringify(earlier) !== JSON.stringify(file.lenses)) this.outdated.add("lenses");
    if (isUnedited) this.outdated.add("hints");
    file.reported = current.revision;
    this.refreshIfSettled();
  }

  private refreshIfSettled(): void {
    if (this.outdated.size === 0 || [...this.files.values()].some(({ state }) => state === "pending")) return;
    for (const what of this.outdated) this.editor.refresh(what);
    this.outdated.clear();
  }
}

function newFile(document: TextDocument, current: OpenText): OpenFile {
  return {
    document,
    current,
    stamp: 0,
    analysis: undefined,
    timer: undefined,
    state: "pending",
    reported: undefined,
    lenses: [],
    dependencies: [],
  };
}

/** Undefined for what is not a file of this machine, such as `untitled:Untitled-1`. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
