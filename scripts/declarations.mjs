// Writes the declarations that the public API reaches, and no others, with the packages' names made relative.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { root } from "./root.mjs";

const ENTRY = "driver/src/index.ts";
const SPECIFIER = /(?<=(?:from |import\()")(?:\.|@shapec\/)[^"]+/g;

export function writeDeclarations(program, out) {
  const packages = join(root, "packages");
  const options = program.getCompilerOptions();

  const reached = new Set([ENTRY]);
  for (const name of reached) {
    const write = (_path, text) => {
      const linked = text.replace(SPECIFIER, (specifier) => {
        const { resolvedModule } = ts.resolveModuleName(specifier, join(packages, name), options, ts.sys);
        const target = relative(packages, resolvedModule.resolvedFileName);
        reached.add(target);
        return `./${relative(dirname(name), target).replaceAll(sep, "/").replace(/\.ts$/, ".js")}`;
      });
      const path = join(out, "types", name.replace(/\.ts$/, ".d.ts"));
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, linked);
    };
    const { diagnostics } = program.emit(program.getSourceFile(join(packages, name)), write, undefined, true);
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  writeFileSync(join(out, "index.d.ts"), `export * from "./types/${ENTRY.replace(/\.ts$/, ".js")}";\n`);
}
