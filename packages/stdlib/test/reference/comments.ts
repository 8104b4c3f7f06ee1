/** Reads the comments above the groups of built-ins and their rows, with the TypeScript compiler's API. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

export interface GroupComments {
  readonly intro: string;
  /** By the row's key. */
  readonly rows: ReadonlyMap<string, string>;
}

function commentOf(node: ts.Node): string {
  const comment = ts.getJSDocCommentsAndTags(node).find(ts.isJSDoc)?.comment;
  return (ts.getTextOfJSDocComment(comment) ?? "").replace(/\s*\n\s*/g, " ");
}

/** The top-level functions and constants of all files, by name. Exported names are unique across them. */
function declarationsIn(folders: readonly string[]): Map<string, ts.Node> {
  const declarations = new Map<string, ts.Node>();
  for (const folder of folders) {
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
    for (const name of names.sort()) {
      const text = readFileSync(join(folder, name), "utf8");
      if (!/\b(Group|Rows)\b/.test(text)) continue;
      for (const statement of ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true).statements) {
        const nodes = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
        for (const node of nodes) {
          const isNamed = ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node);
          if (isNamed && node.name && /^(Group|Rows)$/.test(node.type?.getText() ?? "")) {
            declarations.set(node.name.getText(), node);
          }
        }
      }
    }
  }
  return declarations;
}

/** By the name of the group's constant. Its rows may come from functions that return `Rows`. */
export function readComments(folders: readonly string[]): (group: string) => GroupComments {
  const declarations = declarationsIn(folders);
  return (group) => {
    const root = declarations.get(group);
    if (!root) throw new Error(`\`${group}\` must be declared as a constant of type Group`);
    const rows = new Map<string, string>();
    const reached = new Set([root]);
    const visit = (node: ts.Node): void => {
      if (ts.isPropertyAssignment(node) && commentOf(node))
        rows.set((node.name as ts.Identifier).text, commentOf(node));
      const mentioned = ts.isIdentifier(node) ? declarations.get(node.text) : undefined;
      if (mentioned) reached.add(mentioned);
      ts.forEachChild(node, visit);
    };
    for (const declaration of reached) visit(declaration);
    return { intro: commentOf(root), rows };
  };
}
