// Enforces the architecture: which package may import which, and that only the driver touches files or the process.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { root } from "./root.mjs";

const MAY_IMPORT = {
  ir: [],
  lower: ["ir"],
  consteval: ["ir"],
  passes: ["ir", "consteval"],
  driver: ["ir", "lower", "consteval", "passes"],
};

function faultOfImport(name, path, specifier) {
  if (specifier.startsWith(".")) {
    const inside = join(dirname(path), specifier).startsWith(join(root, "packages", name, sep));
    return inside ? undefined : `"${specifier}" reaches outside its package`;
  }
  if (specifier.startsWith("@shapec/")) {
    return MAY_IMPORT[name].includes(specifier.split("/")[1]) ? undefined : `${name} may not import ${specifier}`;
  }
  return name !== "driver" && !/^(fp-ts|immer)(\/|$)/.test(specifier)
    ? `only the driver may import ${specifier}`
    : undefined;
}

function faultOf(name, path, node) {
  const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  const specifier = isImport ? node.arguments[0] : (node.moduleSpecifier ?? node.argument?.literal);
  if (specifier && ts.isStringLiteral(specifier)) return faultOfImport(name, path, specifier.text);
  const owner = ts.isPropertyAccessExpression(node) ? node.expression.getText() : "";
  return name !== "driver" && ["process", "console"].includes(owner) ? `only the driver may use ${owner}` : undefined;
}

for (const name of Object.keys(MAY_IMPORT)) {
  const folder = join(root, "packages", name, "src");
  for (const entry of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith(".ts"))) {
    const path = join(folder, entry);
    const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
    const visit = (node) => {
      const fault = faultOf(name, path, node);
      if (fault) {
        console.error(
          `${relative(root, path)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}: ${fault}`,
        );
        process.exitCode = 1;
      }
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
}
