/** Upstream's standard library, which is not shipped with the compiler. */
import { help, type Note, type Span, warning } from "@shapec/ir";
import type { Import, Name, SyntaxTree } from "@shapec/syntax";
import { at, nameNode } from "../model/made-nodes.ts";
import type { Program } from "../model/program.ts";
import { suggest } from "../model/suggest.ts";

export const LIBRARY_ADVICE: readonly Note[] = [
  help("get the library with `git clone --branch v0.1.8 https://github.com/shape-lang/shape`"),
  help(
    "point at its crates/shape-runtime/stdlib-src with `--stdlib`, SHAPE_STDLIB_PATH, or `stdlib` under `[project]` in shape.toml",
  ),
];

/** Modules that upstream's own engine implements, so that having their files would not help. */
const NOT_IN_SHAPE = /^std::(core::)?(archive|arrow|compress|http|native|remote|snapshot|state|transport|xml)$/;

/** Warns, once for each module, that a member of it cannot run without the library. Checking the rest can go on. */
export function warnOfMissingLibrary(program: Program, member: string, span: Span): void {
  const module = member.slice(0, member.lastIndexOf("::"));
  if (!module.startsWith("std::") || NOT_IN_SHAPE.test(module) || program.host.nativeModule(module)) return;
  if (program.missingModules.has(module)) return;
  program.missingModules.add(module);
  const message = `running this fails: \`${module}\` is part of Shape's standard library, which was not given`;
  program.diagnostics.push(warning("unsupported", message, span, LIBRARY_ADVICE));
}

/** The finance library uses its two annotations without importing them. */
export function impliedImports(library: string | undefined, tree: SyntaxTree): Import[] {
  if (!library?.startsWith("std::finance::")) return [];
  const used = tree.items.flatMap((item) => (item.kind === "function" ? item.annotations : []));
  return ["warmup", "indicator"].flatMap((word): Import[] => {
    const first = used.find(({ path }) => path[0].name === word);
    if (!first) return [];
    const span = at(first);
    const path = ["std", "finance", "annotations", word].map((segment) => nameNode(segment, span));
    const name = nameNode(word, span);
    return [
      {
        kind: "import",
        ...span,
        path,
        names: [{ kind: "importedName", ...span, name, alias: undefined, isAnnotation: true }],
      },
    ];
  });
}

/** A name that a native module lacks may be one of upstream's that is not supported, so only a near miss is reported. */
export function warnIfMisspelled(program: Program, module: string, name: Name): void {
  const similar = /^[a-z]/.test(name.name)
    ? suggest(program, name, program.host.nativeModule(module)?.names ?? [])
    : [];
  if (similar.length === 0) return;
  program.diagnostics.push(
    warning("undefined-name", `module \`${module}\` has no function \`${name.name}\``, name, similar),
  );
}
