/** One analysis of an open file, and the translation between its places and the editor's. */

import { basename, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type Analyzed,
  analyze,
  type Baseline,
  contains,
  type Derived,
  type Draft,
  draft,
  type PipelineOptions,
  Project,
  type Sources,
  type Stamp,
  shapeFilesIn,
} from "@shapec/driver/tooling";
import { locate, type Location as Place, type SourceFile, type Span } from "@shapec/ir";
import type { Location, Position, Range } from "vscode-languageserver";
import type { Dependency, OpenText } from "../messages.ts";
import { View } from "./view.ts";

export type Options = PipelineOptions & { readonly project: Project };

/** Each part is worked out when a question first needs it. */
export class FileAnalysis implements Derived {
  readonly entry: SourceFile;
  private readonly project: Project;
  private readonly options: Options;
  private readonly consulted = new Map<string, SourceFile | undefined>();
  private whole: Analyzed | undefined;
  private own: View | undefined;

  constructor(
    readonly document: OpenText,
    /** By identity. */
    private readonly buffers: ReadonlyMap<string, OpenText>,
    options: Options,
  ) {
    const { path, folder, text } = document;
    this.project = options.project;
    this.options = { ...options, workingFolder: folder };
    // The project tells of changes only to what it has seen.
    this.project.text(resolve(path));
    this.entry = this.project.source(path, text).file;
  }

  get reads(): readonly string[] {
    return [...this.consulted.keys()];
  }

  /** The whole program, through the required passes. */
  get analyzed(): Analyzed {
    this.whole ??= this.noting(analyze(this.input, { ...this.options, collectBindings: true, findMistakes: true }));
    return this.whole;
  }

  get view(): View {
    this.own ??= this.noting(new View(this.document.path, this.document.text, this.options));
    return this.own;
  }

  draft(baseline: Baseline): Draft {
    return this.noting(draft(this.input, this.options, baseline));
  }

  private get input(): { path: string; content: string } {
    return { path: this.document.path, content: this.document.text };
  }

  private noting<T extends { readonly sources: Sources }>(result: T): T {
    for (const [path, file] of result.sources.consulted) this.consulted.set(path, file);
    return result;
  }

  /** As if the file had this text. It goes by another name, so that the project keeps the real one's tree. */
  viewOf(text: string): View {
    return new View(`${this.document.path}~`, text, this.options);
  }

  syntaxErrorsIn(text: string): number {
    return this.project.parse(this.project.source(`${this.document.path}~`, text).file).diagnostics.length;
  }

  /** Of the other files in the workspace that have the word. */
  viewsMentioning(word: string): View[] {
    const imported = [...this.view.sources.consulted].flatMap(([path, file]) =>
      file && path.endsWith(".shape") ? path : [],
    );
    const paths = [...imported, ...this.filesNearby(), ...Array.from(this.buffers.values(), ({ path }) => path)];
    const byIdentity = new Map(paths.map((path) => [this.project.text(path).identity, path]));
    byIdentity.delete(this.document.identity);
    return [...byIdentity.values()].flatMap((path) => {
      const { content } = this.project.text(path);
      const text = content === undefined ? "" : this.project.source(path, content).file.text;
      return text.includes(word) ? new View(path, text, this.options) : [];
    });
  }

  /** Of a file, as if some had these texts. */
  viewWith(path: string, texts: ReadonlyMap<string, string>): View {
    const buffers = new Map<string, { text: string; revision: number }>(this.buffers);
    for (const [each, text] of texts) buffers.set(this.project.text(each).identity, { text, revision: 0 });
    const project = new Project(this.project.files, this.project.maxFileSize, buffers);
    return new View(path, texts.get(path) as string, { ...this.options, project });
  }

  /** The paths by which the files of the project are imported. */
  modulesNearby(): string[] {
    const { root } = this.view.sources;
    const others = this.filesNearby().filter((path) => path !== this.document.path && contains(root, path));
    return others.map((path) =>
      relative(root, path)
        .replace(/([\\/]index)?\.shape$/, "")
        .split(sep)
        .join("::"),
    );
  }

  private filesNearby(): string[] {
    const { root } = this.view.sources;
    try {
      return shapeFilesIn(contains(root, this.document.folder) ? root : this.document.folder);
    } catch {
      // A file that was never saved may be in no folder.
      return [];
    }
  }

  dependencies(): Dependency[] {
    const { project, document } = this;
    return this.reads
      .map((path) => ({ path, identity: project.text(path).identity, stamp: project.stamp(path) as Stamp }))
      .filter(({ identity }) => identity !== document.identity);
  }

  /** In the entry file. A position past the end of its line stands for that end. */
  offsetAt({ line, character }: Position): number {
    const { text, path } = this.entry;
    const endOfLine = (from: number): number => {
      const end = text.indexOf("\n", from);
      return end < 0 ? text.length : end;
    };
    let start = 0;
    for (let passed = 0; passed < line && start <= text.length; passed++) start = endOfLine(start) + 1;
    return Math.min(start + Math.max(0, character - this.hiddenColumns(path, line)), endOfLine(start));
  }

  rangeOf(place: Place | Span): Range {
    const { file, line, column, endLine, endColumn } = "start" in place ? locate(place) : place;
    const at = (line: number, column: number): Position => {
      return { line, character: column + this.hiddenColumns(file, line) };
    };
    return { start: at(line - 1, column - 1), end: at(endLine - 1, endColumn - 1) };
  }

  /** Undefined for text that compile-time code made, which is in no file. */
  locationOf(place: Place | Span): Location | undefined {
    const path = resolve("start" in place ? place.file.path : place.file);
    if (!this.bufferAt(path) && this.project.text(path).content === undefined) return undefined;
    return { uri: this.bufferAt(path)?.uri ?? pathToFileURL(path).href, range: this.rangeOf(place) };
  }

  /** For a message. */
  placeOf(span: Span): string {
    return `${basename(span.file.path)}:${locate(span).line}`;
  }

  /** The compiler drops a byte-order mark, but an editor that sends one counts it. */
  private hiddenColumns(path: string, line: number): number {
    return line === 0 ? (/^\ufeff+/.exec(this.bufferAt(resolve(path))?.text ?? "")?.[0].length ?? 0) : 0;
  }

  private bufferAt(path: string): OpenText | undefined {
    return this.buffers.get(this.project.text(path).identity);
  }
}
