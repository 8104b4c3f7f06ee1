/** The part of the runtime that a program needs: the declarations that it names, and those that they name. */

/** A function, class or variable of the runtime, or the function that loads a library from the `chunk` of this path. */
type Declaration = {
  readonly name: string;
  readonly isClass?: true;
  /** The numbers of the declarations that it mentions. */
  readonly needs: readonly number[];
} & ({ readonly text: string } | { readonly chunk: string });

/** The text of the runtime, as `scripts/build/runtime.mjs` indexed it when shapec was built. */
export interface RuntimeSource {
  /** In an order in which they can run. */
  readonly declarations: readonly Declaration[];
  /** The number of each export of `support/index.ts`. */
  readonly exports: Readonly<Record<string, number>>;
  readChunk(path: string): string;
}

/** The linker fills this export with the classes that it has kept, by name. Values are copied between threads by it. */
const CLASSES = "runtimeClasses";

/**
 * A function `runtime` that gives an object with these exports. Its scope keeps their names away from the program's,
 * and its text is all that a thread needs to make them again.
 */
export function runtimeFunction(source: RuntimeSource, used: ReadonlySet<string>): string {
  const { declarations, exports } = source;
  const names = [...used].filter((name) => name !== CLASSES).sort();
  const needed = new Set(names.map((name) => exports[name]));
  for (const number of needed) for (const other of declarations[number].needs) needed.add(other);
  const kept = [...needed].sort((a, b) => a - b).map((number) => declarations[number]);
  const fields = names.map((name) => {
    const local = declarations[exports[name]].name;
    return name === local ? name : `${name}: ${local}`;
  });
  const classes = kept.filter(({ isClass }) => isClass).map(({ name }) => name);
  if (used.has(CLASSES)) fields.push(`${CLASSES}: { ${classes.join(", ")} }`);
  return `function runtime() {\n${kept.map((declaration) => textOf(declaration, source)).join("\n")}\nreturn { ${fields.join(", ")} };\n}\n`;
}

function textOf(declaration: Declaration, source: RuntimeSource): string {
  if ("text" in declaration) return declaration.text;
  const { name, chunk } = declaration;
  const load = `function (module) {\n${source.readChunk(chunk)}return module.exports;\n}`;
  return `function ${name}() {\nreturn ${name}.exports ??= (${load})({});\n}`;
}
