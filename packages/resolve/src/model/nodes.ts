import { type Expr, type Literal, type Node, parseTemplate, type Stmt, walk } from "@shapec/syntax";

/** Every variable name in the code, whatever it means there. `print` reads the names in a plain string too. */
export function mentionedNames(root: Node, names = new Set<string>()): Set<string> {
  walk(root, (node) => {
    if (node.kind === "name") names.add(node.name);
    const template = node.kind === "string" && node.value.includes("{") && parseTemplate(node);
    if (template) mentionedNames(template, names);
  });
  return names;
}

const LITERALS: ReadonlySet<Node["kind"]> = new Set([
  "int",
  "number",
  "decimal",
  "string",
  "char",
  "bool",
  "none",
  "unit",
] as const);

export function isLiteral(node: Node): node is Literal {
  return LITERALS.has(node.kind);
}

const NOT_EXPRESSIONS: ReadonlySet<Stmt["kind"]> = new Set([
  "let",
  "function",
  "struct",
  "enum",
  "alias",
  "trait",
  "impl",
  "extend",
  "annotationDecl",
  "module",
  "import",
  "use",
  "export",
  "directive",
] as const);

export function isDeclaration({ kind }: Stmt): boolean {
  return NOT_EXPRESSIONS.has(kind);
}

/** The variable at the start of `a.b[i].c`. */
export function rootOf(place: Expr): Expr {
  let root = place;
  while (root.kind === "field" || root.kind === "index") root = root.object;
  return root;
}

/** The last statement, if it is one that has a value. A plain `x = ...` has none. */
export function finalExpression(statements: readonly Stmt[]): Expr | undefined {
  const last = statements[statements.length - 1];
  if (last === undefined || isDeclaration(last) || last.kind === "destructure") return undefined;
  return last.kind === "assign" && last.op === undefined && last.target.kind === "name" ? undefined : (last as Expr);
}
