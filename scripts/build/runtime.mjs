// dist/runtime.json: all the code that a built module may carry, cut into declarations, each with those that it needs.
// `shapec build` then links by following numbers, and parses nothing. backend-js/src/build/link.ts gives the format.
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { root } from "../root.mjs";
import { chunkPath, chunkText, LIBRARIES } from "./libraries.mjs";

// `import` would scan the whole compiler for its exports first.
const ts = createRequire(import.meta.url)("typescript");

export function writeRuntime(folder) {
  for (const [name, make] of runtimeFiles()) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), make());
  }
}

/** For each path in dist/, a function that gives its text. Tests that run from source call those that they need. */
export function runtimeFiles() {
  const { declarations, localNames, libraries } = cut(bundledRuntime());
  const numbers = new Map(declarations.map(({ name }, number) => [name, number]));
  const index = {
    declarations: declarations.map(({ mentions = [], ...declaration }) => ({
      ...declaration,
      needs: [...mentions].flatMap((name) => numbers.get(name) ?? []),
    })),
    exports: Object.fromEntries([...localNames].map(([name, local]) => [name, numbers.get(local)])),
  };
  const chunks = [...libraries].map((specifier) => [chunkPath(specifier), () => chunkText(specifier)]);
  return new Map([["runtime.json", () => JSON.stringify(index)], ...chunks]);
}

function bundledRuntime() {
  const entryPoints = [join(root, "packages/backend-js/src/support/index.ts")];
  const options = { bundle: true, format: "esm", target: "node20", external: LIBRARIES, logLevel: "error" };
  // Each built module carries its part of this, so it goes without indentation. Names stay, for stack traces.
  return buildSync({ entryPoints, ...options, minifyWhitespace: true, write: false }).outputFiles[0].text;
}

/** Also replaces each `require` of a library, which esbuild spells `__require`, with a call of its chunk. */
function cut(bundled) {
  const libraries = new Set();
  const loaderOf = (specifier) => `library$${specifier.replace(/\W+/g, "_")}`;
  const text = bundled.replace(/\b__require\("([^"]+)"\)/g, (_, specifier) => {
    libraries.add(specifier);
    return `${loaderOf(specifier)}()`;
  });
  const file = ts.createSourceFile("runtime.mjs", text, ts.ScriptTarget.Latest);
  const declarations = [...libraries].map((specifier) => ({ name: loaderOf(specifier), chunk: chunkPath(specifier) }));
  // The bundler renames what would clash.
  const localNames = new Map();
  const add = (node, text) => {
    const isClass = ts.isClassLike(node.initializer ?? node) || undefined;
    declarations.push({ name: node.name.getText(file), text, isClass, mentions: mentionsOf(node) });
  };
  for (const statement of file.statements) {
    if (ts.isVariableStatement(statement)) {
      for (const each of statement.declarationList.declarations) add(each, `var ${each.getText(file)};`);
    } else if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) {
      add(statement, statement.getText(file));
    } else if (ts.isExportDeclaration(statement)) {
      for (const { name, propertyName = name } of statement.exportClause.elements)
        localNames.set(name.text, propertyName.text);
    } else throw new Error(`the runtime must only declare things, but has: ${statement.getText(file).slice(0, 80)}`);
  }
  return { declarations, localNames, libraries };
}

function mentionsOf(declaration) {
  const mentions = new Set();
  const visit = (node) => {
    if (ts.isIdentifier(node)) mentions.add(node.text);
    const isMember = ts.isPropertyAccessExpression(node) || ts.isPropertyAssignment(node) || ts.isClassElement(node);
    const key = isMember ? node.name : node.propertyName;
    ts.forEachChild(node, (child) => (child === key && ts.isIdentifier(key) ? undefined : visit(child)));
  };
  visit(declaration);
  return mentions;
}
