/** The part of the runtime's text that a program needs: the declarations that it names, and those that they name. */
import type TypeScript from "typescript";
import { runtimeText } from "../runtime-text.ts";
import { loadTypeScript } from "../typescript.ts";

interface Declaration {
  readonly text: string;
  readonly mentions: readonly string[];
}

interface Index {
  /** By name, in the order of the text. */
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** The bundler renames what would clash. */
  readonly localNames: ReadonlyMap<string, string>;
}

let index: Index | undefined;

/** A function `runtime` that gives an object with these exports. Its scope keeps their names away from the program's. */
export function runtimeFunction(used: ReadonlySet<string>): string {
  index ??= indexOf(loadTypeScript());
  const { declarations, localNames } = index;
  const exported = [...used].sort().map((name) => [name, localNames.get(name) as string]);
  const needed = new Set(exported.map(([, local]) => local));
  for (const name of needed) for (const mention of declarations.get(name)?.mentions ?? []) needed.add(mention);
  const kept = [...declarations].filter(([name]) => needed.has(name)).map(([, { text }]) => `${text}\n`);
  const fields = exported.map(([name, local]) => (name === local ? name : `${name}: ${local}`));
  return `function runtime() {\n${kept.join("")}return { ${fields.join(", ")} };\n}\n`;
}

function indexOf(ts: typeof TypeScript): Index {
  const file = ts.createSourceFile("runtime.mjs", runtimeText(), ts.ScriptTarget.Latest);
  const declarations = new Map<string, Declaration>();
  const localNames = new Map<string, string>();
  const add = (name: TypeScript.Node, node: TypeScript.Node, text: string): void => {
    declarations.set(name.getText(file), { text, mentions: mentionsOf(ts, node) });
  };
  for (const statement of file.statements) {
    if (ts.isVariableStatement(statement)) {
      for (const each of statement.declarationList.declarations) add(each.name, each, `var ${each.getText(file)};`);
    } else if ((ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) && statement.name) {
      add(statement.name, statement, statement.getText(file));
    } else if (
      ts.isExportDeclaration(statement) &&
      statement.exportClause &&
      ts.isNamedExports(statement.exportClause)
    ) {
      for (const { name, propertyName = name } of statement.exportClause.elements)
        localNames.set(name.text, propertyName.text);
    } else throw new Error(`the runtime must only declare things, but has: ${statement.getText(file).slice(0, 80)}`);
  }
  return { declarations, localNames };
}

function mentionsOf(ts: typeof TypeScript, root: TypeScript.Node): string[] {
  const mentions = new Set<string>();
  const visit = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node)) mentions.add(node.text);
    const isMember = ts.isPropertyAccessExpression(node) || ts.isPropertyAssignment(node) || ts.isClassElement(node);
    const key = isMember && node.name && ts.isIdentifier(node.name) ? node.name : undefined;
    ts.forEachChild(node, (child) => (child === key ? undefined : visit(child)));
  };
  visit(root);
  return [...mentions];
}
