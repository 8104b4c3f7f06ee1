/** Questions about nodes, and syntax that no user wrote. A made node borrows the span of what it is made for. */
import type { Span } from "@shapec/ir";
import {
  type Block,
  type Comptime,
  type Expr,
  type Let,
  type Literal,
  type Name,
  type Node,
  type Param,
  parseTemplate,
  type Stmt,
  walk,
} from "@shapec/syntax";

export function at({ file, start, end }: Span): Span {
  return { file, start, end };
}

export function nameNode(name: string, span: Span): Name {
  return { kind: "name", ...at(span), name };
}

export function paramNode(name: string, span: Span): Param {
  const pattern = nameNode(name, span);
  return {
    kind: "param",
    ...at(span),
    pattern,
    type: undefined,
    defaultValue: undefined,
    passing: "value",
    isConst: false,
  };
}

export function methodCallNode(object: Expr, name: Name, args: readonly Expr[]): Expr {
  return { kind: "methodCall", ...at(name), object, name, args, named: [], optional: false };
}

export function blockNode(statements: readonly Stmt[], span: Span): Block {
  return { kind: "block", ...at(span), statements, endsWithSemicolon: false };
}

export function comptimeNode(value: Expr): Comptime {
  return { kind: "comptime", ...at(value), body: blockNode([value], value) };
}

export function letNode(name: string, value: Expr): Let {
  const declared = { doc: undefined, annotations: [], isPublic: false, keyword: "let", mutable: false } as const;
  return { kind: "let", ...at(value), ...declared, pattern: nameNode(name, value), type: undefined, value };
}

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

/** Names are resolved by node, so code that is put in several places needs new nodes in each. */
export function copyOfNode<T extends Node>(root: T): T {
  const top = { ...root };
  const work: object[] = [top];
  for (let part = work.pop(); part; part = work.pop()) {
    for (const [key, value] of Object.entries(part)) {
      if (typeof value !== "object" || value === null || key === "file") continue;
      const copy = Array.isArray(value) ? [...value] : { ...value };
      Object.assign(part, { [key]: copy });
      work.push(copy);
    }
  }
  return top;
}
