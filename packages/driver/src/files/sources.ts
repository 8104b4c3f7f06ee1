/** The files of one compilation: finds each import's file, reads it once, and remembers what it looked at. */
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { type Diagnostic, error, help, SourceFile, type Span } from "@shapec/ir";
import { frontMatterOf } from "@shapec/syntax";
import { DEFAULT_MAX_FILE_SIZE, decodeSource } from "./decode.ts";
import { EMPTY_MANIFEST, type Manifest, parseManifest } from "./manifest.ts";
import { disk, type FileReader, reasonOf } from "./reader.ts";

/** The file that a compilation starts from. Its path need not exist. */
export interface Input {
  readonly path: string;
  readonly content: string | Uint8Array;
}

export interface SourceOptions {
  readonly reader?: FileReader;
  readonly preludes?: readonly string[];
  readonly stdlib?: string;
  readonly maxFileSize?: number;
}

interface Project extends Manifest {
  readonly root: string;
}

const MANIFEST = "shape.toml";
const CONVENTIONAL_FOLDERS = [".", ".shape", "shape_modules", "modules"];

export class Sources {
  readonly entry: SourceFile;
  readonly preludes: readonly SourceFile[];
  /** Faults in reading and decoding files, and in their manifests. */
  readonly diagnostics: Diagnostic[] = [];
  /** Every absolute path that was tried, with its file if there is one. A change to any can change the result. */
  readonly consulted: Map<string, SourceFile | undefined> = new Map();
  private readonly reader: FileReader;
  private readonly byIdentity = new Map<string, SourceFile>();
  private readonly faulty = new Set<SourceFile>();
  private readonly projects = new Map<string, Project | undefined>();
  private entryProject: Project | undefined = undefined;

  constructor(
    input: Input,
    private readonly options: SourceOptions,
  ) {
    this.reader = options.reader ?? disk;
    this.entry = this.add(input.path, input.content);
    this.consulted.set(resolve(input.path), this.entry);
    const frontMatter = frontMatterOf(this.entry);
    if (frontMatter) this.adoptFrontMatter(frontMatter);
    const preludes = (options.preludes ?? []).map((path) => this.load(path) ?? this.unreadable(path, "no such file"));
    this.preludes = [...new Set(preludes)].filter((file) => file !== this.entry);
  }

  /** The folder of the nearest `shape.toml`, else that of the entry file. */
  get root(): string {
    return this.project().root;
  }

  /** The files that were read, the entry first. */
  get files(): SourceFile[] {
    return [...this.byIdentity.values()];
  }

  /** A name that is the same from any working directory, for outputs that must be. */
  stableName(file: SourceFile, root: string = this.root): string {
    const { stdlib } = this.options;
    const inStdlib = stdlib !== undefined && contains(stdlib, file.path) && !contains(root, file.path);
    return (inStdlib ? join("std", relative(stdlib, file.path)) : relative(root, file.path)).replaceAll(sep, "/");
  }

  /** "opaque" is a module that exists, but whose text we do not have. */
  resolveImport(path: readonly string[], from: SourceFile): SourceFile | "opaque" | undefined {
    for (const { folder, parts } of this.placesOf(path, from)) {
      const stem = join(folder, ...parts);
      const file = this.load(this.shown(`${stem}.shape`)) ?? this.load(this.shown(join(stem, "index.shape")));
      if (file) return this.faulty.has(file) ? "opaque" : file;
    }
    if (path[0] === "std" && this.options.stdlib === undefined) return "opaque";
    const isRemote = ({ dependencies }: Project): boolean => dependencies.has(path[0]) && !dependencies.get(path[0]);
    return this.projectsOf(from).some(isRemote) ? "opaque" : undefined;
  }

  /** The folders in which a module was looked for, to say so when there is none. */
  searched(path: readonly string[]): string[] {
    return this.placesOf(path, this.entry).map(({ folder }) => this.shown(folder) || ".");
  }

  /** Where a module may be, in order: an absolute folder, and the parts of its path that lead on from there. */
  private placesOf(path: readonly string[], from: SourceFile): { folder: string; parts: readonly string[] }[] {
    const { stdlib } = this.options;
    const [first, ...rest] = path;
    const projects = this.projectsOf(from);
    const dependency = projects.map(({ dependencies }) => dependencies.get(first)).find(Boolean);
    const places = dependency ? [{ folder: dependency, parts: rest }] : [];
    if (stdlib !== undefined) places.push({ folder: resolve(stdlib), parts: first === "std" ? rest : [...path] });
    if (first === "std") return places;
    const folders = new Set([
      ...projects.flatMap(({ root, modulePaths }) => [root, ...modulePaths]),
      ...[this.root, "."].flatMap((base) => CONVENTIONAL_FOLDERS.map((folder) => resolve(base, folder))),
    ]);
    return [...places, ...[...folders].map((folder) => ({ folder, parts: path }))];
  }

  /** A dependency's own manifest comes first for its imports. */
  private projectsOf(file: SourceFile): Project[] {
    const own = this.projectAround(dirname(resolve(file.path)));
    return own && own !== this.project() ? [own, this.project()] : [this.project()];
  }

  private project(): Project {
    const folder = dirname(resolve(this.entry.path));
    this.entryProject ??= this.projectAround(folder) ?? { root: folder, ...EMPTY_MANIFEST };
    return this.entryProject;
  }

  private projectAround(folder: string): Project | undefined {
    if (!this.projects.has(folder)) {
      const file = this.load(this.shown(join(folder, MANIFEST)));
      const manifest = file && parseManifest({ file, start: 0, end: file.text.length }, folder, this.diagnostics);
      const outer = manifest || dirname(folder) === folder ? undefined : this.projectAround(dirname(folder));
      this.projects.set(folder, manifest ? { root: folder, ...manifest } : outer);
    }
    return this.projects.get(folder);
  }

  private adoptFrontMatter(toml: Span): void {
    const folder = dirname(resolve(this.entry.path));
    const around = this.projectAround(folder);
    this.entryProject = around ?? { root: folder, ...parseManifest(toml, folder, this.diagnostics) };
    if (!around) return;
    const mend = help(`move these settings to ${this.shown(join(around.root, MANIFEST))}`);
    this.diagnostics.push(error("manifest", "a file in a project cannot have front matter", toml, [mend]));
  }

  private load(path: string): SourceFile | undefined {
    const absolute = resolve(path);
    if (!this.consulted.has(absolute)) this.consulted.set(absolute, this.read(path, absolute));
    return this.consulted.get(absolute);
  }

  private read(path: string, absolute: string): SourceFile | undefined {
    let content: string | Uint8Array | undefined;
    try {
      content = this.reader.read(absolute, this.options.maxFileSize ?? DEFAULT_MAX_FILE_SIZE);
    } catch (cause) {
      return this.unreadable(path, reasonOf(cause));
    }
    if (content === undefined) return undefined;
    return this.byIdentity.get(this.reader.identify(absolute)) ?? this.add(path, content);
  }

  private add(path: string, content: string | Uint8Array): SourceFile {
    const { file, fault } = decodeSource(path, content, this.options.maxFileSize ?? DEFAULT_MAX_FILE_SIZE);
    this.byIdentity.set(this.reader.identify(resolve(path)), file);
    return fault ? this.refuse(file, fault) : file;
  }

  private unreadable(path: string, reason: string): SourceFile {
    const file = new SourceFile(path, "");
    return this.refuse(file, error("unreadable", `cannot read ${path}: ${reason}`, { file, start: 0, end: 0 }));
  }

  private refuse(file: SourceFile, fault: Diagnostic): SourceFile {
    this.diagnostics.push(fault);
    this.faulty.add(file);
    return file;
  }

  /** Paths near the entry are shown as the entry's was given, relative or absolute. */
  private shown(absolute: string): string {
    const { path } = this.entry;
    const near = contains(".", absolute) || contains(dirname(path), absolute);
    return near && !isAbsolute(path) ? relative(".", absolute) : absolute;
  }
}

export function contains(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
