/** The files of one compilation: finds each import's file, reads it once, and remembers what it looked at. */
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { type Diagnostic, error, help, SourceFile, type Span } from "@shapec/ir";
import { frontMatterOf, type Parsed } from "@shapec/syntax";
import { type FileContent, filesInMemory } from "../files/file-system.ts";
import { contains } from "../files/paths.ts";
import { EMPTY_MANIFEST, MANIFEST, type Manifest, type ParsedManifest, parseManifest } from "./manifest.ts";
import { Project } from "./project.ts";

/** The file that a compilation starts from. Its path need not exist. */
export interface Input {
  readonly path: string;
  readonly content: FileContent;
}

export interface SourceOptions {
  /** Has the files, and shares their texts and trees with other compilations. Without one, there are no files. */
  readonly project?: Project;
  readonly preludes?: readonly string[];
  readonly stdlib?: string;
  /** The last place where modules are looked for; the working directory by default. */
  readonly workingFolder?: string;
}

interface Package extends Manifest {
  readonly root: string;
}

const CONVENTIONAL_FOLDERS = [".", ".shape", "shape_modules", "modules"];

export class Sources {
  readonly entry: SourceFile;
  readonly preludes: readonly SourceFile[];
  /** Faults in reading and decoding files, and in their manifests. */
  readonly diagnostics: Diagnostic[] = [];
  /** Every absolute path that was tried, with its file if there is one. A change to any can change the result. */
  readonly consulted: Map<string, SourceFile | undefined> = new Map();
  private readonly project: Project;
  private readonly byIdentity = new Map<string, SourceFile>();
  private readonly faulty = new Set<SourceFile>();
  private readonly packages = new Map<string, Package | undefined>();
  private readonly packagesByFile = new Map<SourceFile, Package[]>();
  private readonly folders = new Map<Package, readonly string[]>();
  private ownLibrary: string | undefined | null = null;
  private home: Package | undefined = undefined;

  constructor(
    input: Input,
    private readonly options: SourceOptions,
  ) {
    this.project = options.project ?? new Project(filesInMemory({}));
    this.entry = this.add(input.path, input.content, this.project.files.identify(resolve(input.path)));
    this.consulted.set(resolve(input.path), this.entry);
    const frontMatter = frontMatterOf(this.entry);
    if (frontMatter) this.adoptFrontMatter(frontMatter);
    const preludes = (options.preludes ?? []).map(
      (path) => this.load(resolve(path), path) ?? this.unreadable(path, "no such file"),
    );
    this.preludes = [...new Set(preludes)].filter((file) => file !== this.entry);
  }

  /** The folder of the nearest `shape.toml`, else that of the entry file. */
  get root(): string {
    return this.entryPackage().root;
  }

  /** The folder of the `std::` modules that are written in Shape. */
  get stdlib(): string | undefined {
    return this.options.stdlib ?? this.entryPackage().stdlib ?? this.libraryAround();
  }

  /** A file of upstream's library can only be read as a part of it. */
  private libraryAround(): string | undefined {
    if (this.ownLibrary === null) {
      const folder = /^(.+)[\\/](core|finance|iot|math|physics)[\\/]/.exec(resolve(this.entry.path))?.[1];
      const outer =
        folder &&
        [folder, dirname(folder)].find(
          (each) => this.project.text(join(each, "core", "prelude.shape")).content !== undefined,
        );
      this.ownLibrary = outer;
    }
    return this.ownLibrary;
  }

  /** The module path of a file in that folder, such as "std::core::math". */
  libraryPath(file: SourceFile): string | undefined {
    const { stdlib } = this;
    if (stdlib === undefined || !contains(stdlib, file.path)) return undefined;
    const parts = relative(stdlib, file.path)
      .replace(/\.shape$/, "")
      .split(sep);
    return ["std", ...(parts.at(-1) === "index" ? parts.slice(0, -1) : parts)].join("::");
  }

  /** The codes of the warnings that the manifest around a file silences. */
  allowedIn(file: SourceFile): readonly string[] {
    return this.packagesOf(file).flatMap(({ allowed }) => allowed);
  }

  parse(file: SourceFile): Parsed {
    return this.project.parse(file);
  }

  /** The files that were read, the entry first. */
  get files(): SourceFile[] {
    return [...this.byIdentity.values()];
  }

  /** A name that is the same from any working directory, for outputs that must be. */
  stableName(file: SourceFile, root: string = this.root): string {
    const { stdlib } = this;
    const inStdlib = stdlib !== undefined && contains(stdlib, file.path) && !contains(root, file.path);
    return (inStdlib ? join("std", relative(stdlib, file.path)) : relative(root, file.path)).replaceAll(sep, "/");
  }

  /** "opaque" is a module that exists, but whose text we do not have. */
  resolveImport(path: readonly string[], from: SourceFile): SourceFile | "opaque" | undefined {
    for (const { folder, parts } of this.placesOf(path, from)) {
      const stem = join(folder, ...parts);
      const file = this.load(`${stem}.shape`) ?? this.load(join(stem, "index.shape"));
      if (file) return this.faulty.has(file) ? "opaque" : file;
    }
    if (path[0] === "std" && this.stdlib === undefined) return "opaque";
    const isRemote = ({ dependencies }: Package): boolean => dependencies.has(path[0]) && !dependencies.get(path[0]);
    return this.packagesOf(from).some(isRemote) ? "opaque" : undefined;
  }

  /** The folders in which a module was looked for, to say so when there is none. */
  searched(path: readonly string[]): string[] {
    return this.placesOf(path, this.entry).map(({ folder }) => this.shown(folder) || ".");
  }

  /** Where a module may be, in order: an absolute folder, and the parts of its path that lead on from there. */
  private placesOf(path: readonly string[], from: SourceFile): { folder: string; parts: readonly string[] }[] {
    const { stdlib } = this;
    const [first, ...rest] = path;
    const packages = this.packagesOf(from);
    const dependency = packages.map(({ dependencies }) => dependencies.get(first)).find(Boolean);
    const places = dependency ? [{ folder: dependency, parts: rest }] : [];
    if (stdlib !== undefined) places.push({ folder: resolve(stdlib), parts: first === "std" ? rest : [...path] });
    if (first === "std") return places;
    return [...places, ...this.foldersOf(packages).map((folder) => ({ folder, parts: path }))];
  }

  private foldersOf(packages: readonly Package[]): readonly string[] {
    const folders = this.folders.get(packages[0]) ?? [
      ...new Set([
        ...packages.flatMap(({ root, modulePaths }) => [root, ...modulePaths]),
        ...[this.root, this.options.workingFolder ?? "."].flatMap((base) =>
          CONVENTIONAL_FOLDERS.map((folder) => resolve(base, folder)),
        ),
        ...[this.entry.path, ...packages.flatMap(({ entry }) => entry ?? [])].map((entry) => dirname(resolve(entry))),
      ]),
    ];
    this.folders.set(packages[0], folders);
    return folders;
  }

  /** A dependency's own manifest comes first for its imports. */
  private packagesOf(file: SourceFile): Package[] {
    let packages = this.packagesByFile.get(file);
    if (!packages) {
      const own = this.packageAround(dirname(resolve(file.path)));
      packages = own && own !== this.entryPackage() ? [own, this.entryPackage()] : [this.entryPackage()];
      this.packagesByFile.set(file, packages);
    }
    return packages;
  }

  private entryPackage(): Package {
    if (this.home) return this.home;
    const folder = dirname(resolve(this.entry.path));
    this.home = this.packageAround(folder) ?? { root: folder, ...EMPTY_MANIFEST };
    return this.home;
  }

  private packageAround(folder: string): Package | undefined {
    if (!this.packages.has(folder)) {
      const file = this.load(join(folder, MANIFEST));
      const manifest = file && this.adopt(this.project.manifest(file, folder));
      const outer = manifest || dirname(folder) === folder ? undefined : this.packageAround(dirname(folder));
      this.packages.set(folder, manifest ? { root: folder, ...manifest } : outer);
    }
    return this.packages.get(folder);
  }

  private adoptFrontMatter(toml: Span): void {
    const folder = dirname(resolve(this.entry.path));
    const around = this.packageAround(folder);
    this.home = around ?? { root: folder, ...this.adopt(parseManifest(toml, folder)) };
    if (!around) return;
    const mend = help(`move these settings to ${this.shown(join(around.root, MANIFEST))}`);
    this.diagnostics.push(error("manifest", "a file in a project cannot have front matter", toml, [mend]));
  }

  private load(absolute: string, name?: string): SourceFile | undefined {
    if (!this.consulted.has(absolute)) this.consulted.set(absolute, this.read(absolute, name));
    return this.consulted.get(absolute);
  }

  private read(absolute: string, name: string | undefined): SourceFile | undefined {
    const { identity, content, refusal } = this.project.text(absolute);
    if (refusal !== undefined) return this.unreadable(name ?? this.shown(absolute), refusal);
    if (content === undefined) return undefined;
    return this.byIdentity.get(identity) ?? this.add(name ?? this.shown(absolute), content, identity);
  }

  private add(path: string, content: FileContent, identity: string): SourceFile {
    const { file, fault } = this.project.source(path, content);
    this.byIdentity.set(identity, file);
    return fault ? this.refuse(file, fault) : file;
  }

  private adopt({ manifest, diagnostics }: ParsedManifest): Manifest {
    for (const diagnostic of diagnostics) this.diagnostics.push(diagnostic);
    return manifest;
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
    if (isAbsolute(path)) return absolute;
    const here = resolve() + sep;
    if (absolute.startsWith(here)) return absolute.slice(here.length);
    return contains(".", absolute) || contains(dirname(path), absolute) ? relative(".", absolute) : absolute;
  }
}
