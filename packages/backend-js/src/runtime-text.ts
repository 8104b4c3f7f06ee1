/** The text of the runtime, as `scripts/build/runtime.mjs` indexed it when shapec was built. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** A function, class or variable of the runtime, or the function that loads a library from the `chunk` of this path. */
export type Declaration = {
  readonly name: string;
  readonly isClass?: true;
  /** The numbers of the declarations that it mentions. */
  readonly needs: readonly number[];
} & ({ readonly text: string } | { readonly chunk: string });

export interface RuntimeIndex {
  /** In an order in which they can run. */
  readonly declarations: readonly Declaration[];
  /** The number of each export of `support/index.ts`. */
  readonly exports: Readonly<Record<string, number>>;
}

/** Defined in a build. */
declare const SHAPEC_BUILT: true | undefined;

let index: RuntimeIndex | undefined;
let unbuilt: ReadonlyMap<string, () => string> | undefined;

export function runtimeIndex(): RuntimeIndex {
  index ??= JSON.parse(builtFile("runtime.json")) as RuntimeIndex;
  return index;
}

export function textOf(declaration: Declaration): string {
  if ("text" in declaration) return declaration.text;
  const { name, chunk } = declaration;
  const load = `function (module) {\n${builtFile(chunk)}return module.exports;\n}`;
  return `function ${name}() {\nreturn ${name}.exports ??= (${load})({});\n}`;
}

/** All of the runtime, as one ES module. */
export function runtimeText(): string {
  const { declarations, exports } = runtimeIndex();
  const names = Object.entries(exports).map(([name, number]) => `${declarations[number].name} as ${name}`);
  return `${declarations.map(textOf).join("\n")}\nexport { ${names.join(", ")} };\n`;
}

/** Tests run from source, and make the files that they need. */
function builtFile(path: string): string {
  if (typeof SHAPEC_BUILT !== "undefined") return readFileSync(new URL(path, import.meta.url), "utf8");
  unbuilt ??= createRequire(import.meta.url)("../../../scripts/build/runtime.mjs").runtimeFiles();
  return unbuilt?.get(path)?.() as string;
}
