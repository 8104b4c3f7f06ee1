/** One analysis of an open file, and the translation between its places and the editor's. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { locate, type Location as Place, type SourceFile, type Span } from "@shapec/ir";
import type { Plugin } from "@shapec/passes";
import { parseFile, type SyntaxTree } from "@shapec/syntax";
import type { Location, Position, Range } from "vscode-languageserver";
import { disk } from "../../files/reader.ts";
import { type Analyzed, analyze } from "../../pipeline.ts";
import { diskState } from "../disk-state.ts";
import type { Dependency, Job, OpenText, Settings } from "../messages.ts";

export class Snapshot {
  readonly stamp: number;
  readonly analyzed: Analyzed;
  readonly entry: SourceFile;
  readonly dependencies: Dependency[] = [];
  /** The open files that were read, by absolute path. */
  private readonly open = new Map<string, OpenText>();
  private readonly trees = new Map<SourceFile, SyntaxTree>();

  constructor({ entry, others, stamp }: Job, settings: Settings, plugins: readonly Plugin[]) {
    const byIdentity = new Map([...others, entry].map((each) => [each.identity, each]));
    const read = (path: string, limit: number): string | Uint8Array | undefined => {
      const identity = disk.identify(path);
      const open = byIdentity.get(identity);
      // The state is taken before the text, so that a write in between shows as a change.
      if (open !== entry) this.dependencies.push({ path, identity, revision: open?.revision, onDisk: diskState(path) });
      if (open) this.open.set(path, open);
      return open ? withPlainLineEnds(open.text) : disk.read(path, limit);
    };
    this.stamp = stamp;
    this.open.set(resolve(entry.path), entry);
    this.analyzed = analyze(
      { path: entry.path, content: withPlainLineEnds(entry.text) },
      { ...settings, plugins, reader: { read, identify: disk.identify }, collectReferences: true },
    );
    this.entry = this.analyzed.sources.entry;
    if (this.analyzed.lowered) this.trees.set(this.entry, this.analyzed.lowered.tree);
  }

  /** Lowering keeps only the entry's tree. */
  treeOf(file: SourceFile): SyntaxTree {
    const tree = this.trees.get(file) ?? parseFile(file).tree;
    this.trees.set(file, tree);
    return tree;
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
    return { uri: this.open.get(path)?.uri ?? pathToFileURL(path).href, range: this.rangeOf(place) };
  }

  /** The compiler drops a byte-order mark, but an editor that sends one counts it. */
  private hiddenColumns(path: string, line: number): number {
    return line === 0 ? (/^\ufeff+/.exec(this.open.get(resolve(path))?.text ?? "")?.[0].length ?? 0) : 0;
  }
}

/** To the protocol, a lone CR always ends a line. */
function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
