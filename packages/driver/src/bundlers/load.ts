/** What a bundler gets for an import of a `.shape` file: the module that `shapec build` would write. */
import { resolve } from "node:path";
import { type Diagnostic, error, hasErrors, SourceFile } from "@shapec/ir";
import type { CompileOptions } from "../api.ts";
import { analyze, optimize } from "../compile/pipeline.ts";
import { buildModule } from "../engines/build.ts";
import { disk } from "../node/disk.ts";
import { writeAtomically } from "../node/write.ts";
import { Project } from "../project/project.ts";

export interface BundlerOptions extends Omit<CompileOptions, "path" | "files" | "remarks" | "onPass"> {
  /** Whether to write `NAME.d.shape.ts` beside each imported file, for TypeScript's `allowArbitraryExtensions`. */
  readonly declarations?: boolean;
  /** As `build --rich-results`. */
  readonly richResults?: boolean;
}

export interface Loaded {
  /** Undefined if there is an error. */
  readonly built: { readonly code: string; readonly map: string } | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Absolute paths. */
  readonly found: readonly string[];
  /** Those that were looked for in vain, and would change the result by appearing. */
  readonly missing: readonly string[];
  /** Whether any of these files has changed since it was read or looked for. */
  isStale(paths: readonly string[]): boolean;
}

/** The function that it gives keeps the trees of unchanged files from one call to the next. */
export function loader(options: BundlerOptions): (path: string) => Loaded {
  const project = new Project(disk);
  const staleness = (all: readonly string[]): Loaded["isStale"] => {
    const stamps = new Map(all.map((path) => [path, project.stamp(path)]));
    return (paths) => paths.some((path) => (stamps.get(path) ?? disk.state(path)) !== disk.state(path));
  };
  return (path) => {
    project.commit();
    const { content, refusal = "no such file" } = project.text(resolve(path));
    if (content === undefined) {
      const span = { file: new SourceFile(path, ""), start: 0, end: 0 };
      const diagnostics = [error("unreadable", `cannot read ${path}: ${refusal}`, span)];
      return { built: undefined, diagnostics, found: [], missing: [path], isStale: staleness([resolve(path)]) };
    }
    const analyzed = analyze({ path, content }, { ...options, project, entries: "exports" });
    let { diagnostics } = analyzed;
    if (!hasErrors(diagnostics)) diagnostics = diagnostics.concat(optimize(analyzed));
    const built = hasErrors(diagnostics)
      ? undefined
      : buildModule(analyzed, analyzed.passes.module, path, { richResults: options.richResults });
    if (built && options.declarations) {
      const beside = path.replace(/\.shape$/, ".d.shape.ts");
      // Writing it again would wake whoever watches the folder.
      const old = project.text(resolve(beside)).content;
      if (old === undefined || `${old}` !== built.declarations)
        writeAtomically([{ path: beside, text: built.declarations }]);
    }
    const { consulted } = analyzed.sources;
    const paths = [...consulted.keys()];
    return {
      built,
      diagnostics: diagnostics.concat(built?.warnings ?? []),
      found: paths.filter((each) => consulted.get(each)),
      missing: paths.filter((each) => !consulted.get(each)),
      isStale: staleness(paths),
    };
  };
}
