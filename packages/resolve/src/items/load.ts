/** Finds and parses the files of a program. The search keeps its own stack, so a chain of imports may be any length. */

import { help, note, SourceFile, type Span } from "@shapec/ir";
import { type Import, parseFile, type Stmt, type SyntaxTree, type UseDecl } from "@shapec/syntax";
import { Bodies } from "../model/bodies.ts";
import { Namespace, wordsOf } from "../model/namespace.ts";
import type { Program } from "../model/program.ts";
import type { OpaqueSymbol } from "../model/symbols.ts";
import { impliedImports, LIBRARY_ADVICE } from "./library.ts";

export interface LoadedFile {
  readonly tree: SyntaxTree;
  readonly namespace: Namespace;
}

/** What each import of a file names. One that failed is opaque, so that its names cause no further errors. */
export type ImportTargets = Map<Import | UseDecl, Namespace | OpaqueSymbol>;

interface Visit extends LoadedFile {
  /** The imports still to follow, last first. */
  readonly pending: (Import | UseDecl)[];
  done: boolean;
}

export class Loader {
  /** Dependencies first. */
  readonly files: LoadedFile[] = [];
  readonly targets: ImportTargets = new Map();
  private readonly visits = new Map<SourceFile, Visit>();
  /** The Shape text of native modules, by their paths. */
  private readonly builtIn = new Map<string, SourceFile>();

  constructor(private readonly program: Program) {}

  load(root: SourceFile, path: string): LoadedFile {
    const known = this.visits.get(root);
    if (known) return known;
    const first = this.open(root, path);
    const stack = [first];
    while (stack.length > 0) {
      const visit = stack[stack.length - 1];
      const item = visit.pending.pop();
      if (item) {
        this.targets.set(item, this.follow(item, stack));
      } else {
        visit.done = true;
        this.files.push(visit);
        stack.pop();
      }
    }
    return first;
  }

  private open(file: SourceFile, path: string): Visit {
    const { tree, diagnostics } = this.program.host.parse?.(file) ?? parseFile(file);
    for (const diagnostic of diagnostics) this.program.diagnostics.push(diagnostic);
    const library = this.builtIn.get(path) === file ? path : this.program.host.libraryPath?.(file);
    const implied = impliedImports(library, tree);
    const namespace = new Namespace(
      this.program,
      this.program.uniquePath(path),
      undefined,
      implied.length > 0 ? [...implied, ...tree.items] : tree.items,
      library,
      new Bodies(tree.nameCount),
    );
    const visit = {
      tree,
      namespace,
      pending: fileImports(namespace.declarations, new Set(), []).reverse(),
      done: false,
    };
    this.visits.set(file, visit);
    return visit;
  }

  private follow(item: Import | UseDecl, stack: Visit[]): Namespace | OpaqueSymbol {
    const words = wordsOf(item.path);
    const name = words.join("::");
    const native = this.program.host.nativeModule(name);
    const file =
      native?.source === undefined
        ? this.program.host.resolveImport(words, item.file)
        : this.builtInFile(name, native.source);
    if (file === undefined && !native) this.reportMissing(item, words);
    if (file === undefined || file === "opaque") return { kind: "opaque", name };
    let visit = this.visits.get(file);
    if (!visit) {
      visit = this.open(file, name);
      stack.push(visit);
    } else if (!visit.done) {
      this.reportCycle(item, name, stack.slice(stack.indexOf(visit) + 1));
      return { kind: "opaque", name };
    }
    return visit.namespace;
  }

  private builtInFile(name: string, text: string): SourceFile {
    const file = this.builtIn.get(name) ?? new SourceFile(`<${name}>`, text);
    this.builtIn.set(name, file);
    return file;
  }

  private reportMissing(item: Import | UseDecl, words: readonly string[]): void {
    this.program.missingModules.add(words.join("::"));
    const stem = words.join("/");
    const folders = this.program.host.searched?.(words) ?? [];
    this.program.error("import", `cannot find module \`${words.join("::")}\``, spanOfPath(item.path), [
      ...(folders.length > 0 ? [note(`searched in ${folders.join(", ")}`)] : []),
      ...(words[0] === "std"
        ? LIBRARY_ADVICE
        : [
            help(
              `create ${stem}.shape or ${stem}/index.shape, or list its folder under \`[modules] paths\` in shape.toml`,
            ),
          ]),
    ]);
  }

  private reportCycle(item: Import | UseDecl, name: string, between: readonly Visit[]): void {
    const names = between.map((visit) => visit.namespace.path);
    if (names.length > 8) names.splice(4, names.length - 8, "...");
    this.program.error("import-cycle", `import cycle: ${[name, ...names, name].join(" -> ")}`, spanOfPath(item.path), [
      help("move what the modules share into one that imports neither"),
    ]);
  }
}

export function spanOfPath(path: readonly Span[]): Span {
  return { file: path[0].file, start: path[0].start, end: path[path.length - 1].end };
}

/** The imports that do not start with the name of an inline module. */
function fileImports(items: readonly Stmt[], inline: Set<string>, found: (Import | UseDecl)[]): (Import | UseDecl)[] {
  const added: string[] = [];
  for (const item of items) {
    if (item.kind !== "module" || inline.has(item.name.name)) continue;
    inline.add(item.name.name);
    added.push(item.name.name);
  }
  for (const item of items) {
    if (item.kind === "module") fileImports(item.items, inline, found);
    else if ((item.kind === "import" || item.kind === "use") && item.path.length > 0) {
      if (!inline.has(item.path[0].name)) found.push(item);
    }
  }
  for (const name of added) inline.delete(name);
  return found;
}
