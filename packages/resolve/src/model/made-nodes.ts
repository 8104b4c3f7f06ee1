/** Syntax that no user wrote. A made node borrows the span of what it is made for. */
import type { Span } from "@shapec/ir";
import type { Block, Comptime, Expr, Let, Name, Node, Param, Stmt } from "@shapec/syntax";

export function at({ file, start, end }: Span): Span {
  return { file, start, end };
}

export function nameNode(name: string, span: Span): Name {
  return { kind: "name", ...at(span), name, id: -1 };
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
