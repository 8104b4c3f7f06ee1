/** The open files. Each is a program of its own, analyzed again whenever it or something that it read has changed. */

import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { ABSENT, type Baseline, contains, diskState, identify, type ServerSettings } from "@shapec/driver/tooling";
import type { CodeLens, Diagnostic } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Answers, Dependency, ItemLenses, OpenText, Query, Report } from "../messages.ts";
import { keepLenses } from "./lenses.ts";
import { Pool, type TaskOutcome } from "./pool.ts";

export type Shown = "lenses" | "hints";

export interface Client {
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
  /** With one, an edit is first answered by a draft. */
  baseline: Baseline | undefined;
  /** Owns the file's quick jobs, so that they run beside its analysis. */
  readonly asker: object;
}

/** Long enough to merge edits that arrive together. Those that arrive during an analysis merge anyway. */
const EDIT_DELAY_MS = 3;
/** Importers wait for a pause in the typing. */
const IMPORTER_DELAY_MS = 100;

/** After a draft, the whole analysis waits for a longer one. */
const WHOLE_DELAY_MS = 500;
/** How long a question waits for an analysis that is under way, whose thread then has all that the answer needs. */
const PATIENCE_MS = 150;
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
  /** The open files that have been seen on disk, by URI. */
  private readonly saved = new Set<string>();
  private clock = 0;

  constructor(
    script: string,
    settings: ServerSettings,
    private readonly editor: Client,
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
    const current = {
      uri,
      path,
      identity: identify(path),
      folder,
      text,
      revision: ++this.clock,
      isDeleted: this.isDeleted(uri, path),
    };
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
    this.saved.delete(uri);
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
      if (file.current.isDeleted !== this.isDeleted(file.current.uri, file.current.path)) this.update(file.document);
      if (file.state !== "pending" && file.dependencies.some(hasChanged)) this.invalidate(file, 0);
    }
  }

  async lenses(uri: string): Promise<CodeLens[]> {
    const file = this.files.get(uri);
    while (file && this.files.get(uri) === file && file.state === "pending") await this.settle(file);
    return (
      file?.lenses.flatMap(({ range, name, commands }) =>
        commands.map(({ words, ...command }) => ({ range, command, data: { name, words } })),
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
        await this.settle(file);
        continue;
      }
      const outcome = await this.run(file, query, true);
      if (outcome.kind === "answer") return outcome.answer as Answers[K];
      if (outcome.kind === "fault") this.editor.log(outcome.stack ?? outcome.message);
      if (outcome.kind !== "superseded") break;
    }
    return null;
  }

  /** For a question that needs no pass. `queryOf` is told whether their facts are there anyway. */
  async askQuickly<K extends Exclude<Query["kind"], "report">>(
    uri: string,
    queryOf: (hasFacts: boolean) => Query & { kind: K },
  ): Promise<Answers[K] | null> {
    const file = this.files.get(uri);
    if (!file) return null;
    const asked = file.current;
    if (file.state === "pending" && !file.baseline) {
      // The first analysis includes the start of a thread, which a second thread would need too.
      const patience =
        file.reported === undefined ? 10 * PATIENCE_MS : (queryOf(false).kind === "hover" ? 4 : 1) * PATIENCE_MS;
      await Promise.race([this.analyze(file, true), sleep(patience)]);
    }
    const hasFacts = file.state === "analyzed";
    const isWanted = (): boolean => this.files.get(uri) === file && file.current === asked;
    const outcome = await this.pool.run({
      owner: hasFacts ? file : file.asker,
      urgent: true,
      isQuick: true,
      isWanted,
      uri,
      query: queryOf(hasFacts),
    });
    if (outcome.kind === "fault") this.editor.log(outcome.stack ?? outcome.message);
    return outcome.kind === "answer" && isWanted() ? (outcome.answer as Answers[K]) : null;
  }

  private isDeleted(uri: string, path: string): boolean {
    const exists = diskState(path) !== ABSENT;
    if (exists) this.saved.add(uri);
    return !exists && this.saved.has(uri);
  }

  private invalidate(file: OpenFile, delay: number): void {
    file.stamp = ++this.clock;
    file.state = "pending";
    file.analysis = undefined;
    clearTimeout(file.timer);
    const { baseline } = file;
    if (baseline) file.timer = setTimeout(() => this.draft(file, baseline), Math.min(delay, EDIT_DELAY_MS));
    else file.timer = setTimeout(() => this.analyze(file, delay === EDIT_DELAY_MS), delay);
  }

  private async draft(file: OpenFile, baseline: Baseline): Promise<void> {
    const { stamp, document } = file;
    const isWanted = (): boolean => file.stamp === stamp && file.state === "pending";
    const outcome = await this.pool.run({
      owner: file.asker,
      urgent: true,
      isQuick: true,
      isWanted,
      uri: document.uri,
      query: { kind: "draft", baseline },
    });
    if (!isWanted()) return;
    if (outcome.kind === "answer") {
      const drafted = outcome.answer as Answers["draft"];
      file.baseline = drafted.baseline;
      file.dependencies = drafted.dependencies;
      this.editor.publish(document.uri, document.version, drafted.diagnostics);
    }
    file.timer = setTimeout(() => this.analyze(file, false), outcome.kind === "answer" ? WHOLE_DELAY_MS : 0);
  }

  private invalidateReaders(changed: OpenText): void {
    for (const file of this.files.values()) {
      if (file.current === changed) continue;
      // An analysis that failed did not say what it read.
      const reads = file.state === "failed" || file.dependencies.some(({ identity }) => identity === changed.identity);
      if (reads) this.invalidate(file, IMPORTER_DELAY_MS);
    }
  }

  /** An editor asks for lenses and hints after each edit, which must not start a large program's analysis early. */
  private settle(file: OpenFile): Promise<void> {
    return file.baseline ? (file.analysis ?? sleep(PATIENCE_MS)) : this.analyze(file, true);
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

  private run(file: OpenFile, query: Query, urgent: boolean): Promise<TaskOutcome> {
    const { stamp } = file;
    return this.pool.run({
      owner: file,
      urgent,
      isQuick: false,
      isWanted: () => file.stamp === stamp,
      uri: file.current.uri,
      query,
    });
  }

  private accept(file: OpenFile, report: Report): void {
    file.dependencies = report.dependencies;
    file.baseline = report.baseline;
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

  private fail(file: OpenFile, outcome: TaskOutcome): void {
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

  private show(file: OpenFile, { diagnostics, lenses, hasErrors }: Omit<Report, "dependencies" | "baseline">): void {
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
    baseline: undefined,
    asker: {},
  };
}

/** Undefined for what is not a file, such as `untitled:Untitled-1`. Editors spell one drive as both `C:` and `c%3A`. */
export function pathOf(uri: string): string | undefined {
  try {
    const url = new URL(
      uri.replace(/^(file:\/\/\/)([a-z])(?::|%3a)/i, (_, scheme, drive) => `${scheme}${drive.toLowerCase()}:`),
    );
    const isShare = url.protocol === "file:" && url.host !== "" && sep === "/";
    return isShare ? `/${url.host}${decodeURIComponent(url.pathname)}` : fileURLToPath(url);
  } catch {
    return undefined;
  }
}
