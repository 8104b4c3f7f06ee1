// Enforces the architecture, as each package.json states it:
//   dependencies   the packages that it may import
//   layers         the folders and files of src/, lowest first. Each may import only those before it; names that share
//                  a layer may not import each other.
//   libraries      the libraries that it may import, besides fp-ts and immer; "*" allows any
//   outside        the folders of src/ that may touch files or the process
//   sealed         for a folder, the one file from which it may import what it does not hold itself
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { root } from "./root.mjs";

/** Node's modules that only compute. */
const COMPUTING = /^node:(buffer|crypto|path|url|util|vm)$/;

function readPackage(name) {
  const manifest = JSON.parse(readFileSync(join(root, "packages", name, "package.json"), "utf8"));
  const { dependencies = {}, layers, libraries = [], outside = [], sealed = {} } = manifest;
  const source = join(root, "packages", name, "src");
  const partOf = (path) => relative(source, path).split(sep)[0];
  // The index stands on top, unless the list says otherwise.
  const layerOf = (part) => [...layers, "index.ts"].findIndex((row) => row.split(" ").includes(part));
  const isOutside = (path) => outside.includes(partOf(path));

  function faultOfImport(path, specifier) {
    const library = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
    const [from, to] = [partOf(path), specifier.startsWith(".") ? partOf(join(dirname(path), specifier)) : undefined];
    if (sealed[from] && to !== from && to !== sealed[from]) return `${from} may import only ${sealed[from]}`;
    if (to !== undefined) {
      if (to === "..") return `"${specifier}" reaches outside its package`;
      if (!layers) return undefined;
      const unplaced = [from, to].find((part) => layerOf(part) < 0);
      if (unplaced) return `${unplaced} is in none of the layers of ${name}`;
      return from === to || layerOf(to) < layerOf(from)
        ? undefined
        : `${from} may not import ${to}, which is not below it`;
    }
    if (specifier.startsWith("node:")) return COMPUTING.test(specifier) ? undefined : faultOfTouching(path, specifier);
    const allowed = library.startsWith("@shapec/")
      ? library in dependencies
      : ["fp-ts", "immer", ...libraries].some((each) => each === library || each === "*");
    return allowed ? undefined : `${name} may not import ${specifier}`;
  }

  function faultOfTouching(path, what) {
    return isOutside(path) ? undefined : `only what ${name}'s package.json lists as "outside" may use ${what}`;
  }

  function faultOf(path, node) {
    const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = isImport ? node.arguments[0] : (node.moduleSpecifier ?? node.argument?.literal);
    if (specifier && ts.isStringLiteral(specifier)) return faultOfImport(path, specifier.text);
    const owner = ts.isPropertyAccessExpression(node) ? node.expression.getText() : "";
    return ["process", "console"].includes(owner) ? faultOfTouching(path, owner) : undefined;
  }

  return { source, faultOf };
}

for (const { source, faultOf } of readdirSync(join(root, "packages")).map(readPackage)) {
  if (!existsSync(source)) continue;
  for (const entry of readdirSync(source, { recursive: true }).filter((each) => each.endsWith(".ts"))) {
    const path = join(source, entry);
    const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
    const visit = (node) => {
      const fault = faultOf(path, node);
      if (fault) {
        const { line } = file.getLineAndCharacterOfPosition(node.getStart());
        console.error(`${relative(root, path)}:${line + 1}: ${fault}`);
        process.exitCode = 1;
      }
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
}
