/**
 * The files that compilations read, for `check`, `metadata`, `--watch` and the language server alike.
 *
 * Work goes in rounds. Within one, each path is looked at once, and all compilations share its text and its tree.
 * Between two, the texts are committed to an immer snapshot, whose patches name the files that really changed: a file
 * that was only touched, or saved as it was, makes nothing stale.
 */
import type { SourceFile } from "@shapec/ir";
import { type Parsed, parseFile } from "@shapec/syntax";
import { enableMapSet, enablePatches, Immer } from "immer";
import { DEFAULT_MAX_FILE_SIZE, type Decoded, decodeSource } from "../files/decode.ts";
import { ABSENT, type FileContent, type FileSystem, reasonOf } from "../files/file-system.ts";
import { type ParsedManifest, parseManifest } from "./manifest.ts";

export interface Text {
  /** The same for all paths that lead to one file. */
  readonly identity: string;
  /** Undefined if there is no such file, or it cannot be read. */
  readonly content: FileContent | undefined;
  /** Why it cannot be read. */
  readonly refusal: string | undefined;
}

/** What a path was when it was last read: the revision of an editor's buffer, or else its state in the file system. */
export type Stamp = number | string;

/** An editor's unsaved texts, by identity. */
export type Buffers = ReadonlyMap<
  string,
  { readonly text: string; readonly revision: number; readonly isDeleted?: boolean }
>;

export class Project {
  /** Of all that has been decoded, in bytes. */
  size = 0;
  /** Whether this round has found a file changed. */
  hasChanges = false;
  /** By absolute path, sources and manifests alike. */
  private snapshot: ReadonlyMap<string, Text> = new Map();
  /** What this round has looked at. */
  private readonly round = new Map<string, Text>();
  private readonly stamps = new Map<string, Stamp>();
  private readonly decoded = new Map<string, Decoded & { readonly content: FileContent }>();
  private readonly trees = new WeakMap<SourceFile, Parsed>();
  private readonly manifests = new WeakMap<SourceFile, ParsedManifest>();

  constructor(
    readonly files: FileSystem,
    readonly maxFileSize: number = DEFAULT_MAX_FILE_SIZE,
    private readonly buffers?: Buffers,
  ) {}

  text(path: string): Text {
    let text = this.round.get(path);
    if (!text) {
      text = this.read(path);
      this.round.set(path, text);
      this.hasChanges ||= text !== (this.snapshot.get(path) ?? text);
    }
    return text;
  }

  stamp(path: string): Stamp | undefined {
    return this.stamps.get(path);
  }

  /** Ends the round, and gives the paths that it found changed. */
  commit(): string[] {
    enableMapSet();
    enablePatches();
    const [snapshot, patches] = new Immer({ autoFreeze: false }).produceWithPatches(this.snapshot, (draft) => {
      for (const [path, text] of this.round) if (this.snapshot.get(path) !== text) draft.set(path, text);
    });
    this.snapshot = snapshot;
    this.round.clear();
    this.hasChanges = false;
    return patches.filter(({ op }) => op === "replace").map(({ path }) => path[0] as string);
  }

  /** `name` is the path as messages spell it. The same content gives the same file, and so the same tree. */
  source(name: string, content: FileContent): Decoded {
    let known = this.decoded.get(name);
    if (!known || !sameContent(known.content, content)) {
      known = { ...decodeSource(name, content, this.maxFileSize), content };
      this.decoded.set(name, known);
      this.size += content.length;
    }
    return known;
  }

  parse(file: SourceFile): Parsed {
    const parsed = this.trees.get(file) ?? parseFile(file);
    this.trees.set(file, parsed);
    return parsed;
  }

  manifest(file: SourceFile, folder: string): ParsedManifest {
    const parsed = this.manifests.get(file) ?? parseManifest({ file, start: 0, end: file.text.length }, folder);
    this.manifests.set(file, parsed);
    return parsed;
  }

  private read(path: string): Text {
    const known = this.snapshot.get(path);
    // The state is taken before the text, so that a write in between shows as a change.
    const state = this.files.state(path);
    // The state names the file itself, so while it stays, the path leads where it did.
    const isUntouched = known && this.stamps.get(path) === state;
    const identity = isUntouched ? known.identity : state === ABSENT ? path : this.files.identify(path);
    const buffer = this.buffers?.get(identity);
    const stamp = buffer?.revision ?? state;
    if (known && this.stamps.get(path) === stamp) return known;
    this.stamps.set(path, stamp);
    let content: FileContent | undefined = buffer?.isDeleted ? undefined : buffer?.text;
    let refusal: string | undefined;
    try {
      if (!buffer && state !== ABSENT) content = this.files.read(path, this.maxFileSize);
    } catch (cause) {
      refusal = reasonOf(cause);
    }
    const isSame = known?.identity === identity && known.refusal === refusal && sameContent(known.content, content);
    return isSame ? known : { identity, content, refusal };
  }
}

function sameContent(a: FileContent | undefined, b: FileContent | undefined): boolean {
  return a === b || (typeof a === "object" && typeof b === "object" && Buffer.compare(a, b) === 0);
}
