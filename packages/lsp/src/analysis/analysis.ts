/** One analysis of an open file, and the translation between its places and the editor's. */

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type Analyzed,
  analyze,
  type PipelineOptions,
  type Project,
  type Result,
  type Stamp,
} from "@shapec/driver/tooling";
import { locate, type Location as Place, type SourceFile, type Span } from "@shapec/ir";
import type { SyntaxTree } from "@shapec/syntax";
import type { Location, Position, Range } from "vscode-languageserver";
import type { Dependency, OpenText } from "../messages.ts";

export class Analysis implements Result {
  readonly analyzed: Analyzed;
  readonly entry: SourceFile;
  readonly reads: readonly string[];
  private readonly project: Project;

  constructor(
    readonly document: OpenText,
    /** By identity. */
    private readonly buffers: ReadonlyMap<string, OpenText>,
    options: PipelineOptions & { readonly project: Project },
  ) {
    const { path, folder, text } = document;
    this.project = options.project;
    // The project tells of changes only to what it has seen.
    this.project.text(resolve(path));
    this.analyzed = analyze(
      { path, content: text },
      { ...options, workingFolder: folder, collectReferences: true, findMistakes: true },
    );
    this.entry = this.analyzed.sources.entry;
    this.reads = [...this.analyzed.sources.consulted.keys()];
  }

  dependencies(): Dependency[] {
    const { project, document } = this;
    return this.reads
      .map((path) => ({ path, identity: project.text(path).identity, stamp: project.stamp(path) as Stamp }))
      .filter(({ identity }) => identity !== document.identity);
  }

  treeOf(file: SourceFile): SyntaxTree {
    return this.project.parse(file).tree;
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
    if (!this.analyzed.sources.consulted.get(path)) return undefined;
    return { uri: this.bufferAt(path)?.uri ?? pathToFileURL(path).href, range: this.rangeOf(place) };
  }

  /** The compiler drops a byte-order mark, but an editor that sends one counts it. */
  private hiddenColumns(path: string, line: number): number {
    return line === 0 ? (/^\ufeff+/.exec(this.bufferAt(resolve(path))?.text ?? "")?.[0].length ?? 0) : 0;
  }

  private bufferAt(path: string): OpenText | undefined {
    return this.buffers.get(this.project.text(path).identity);
  }
}
