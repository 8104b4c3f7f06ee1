import { SourceFile } from "@shapec/ir";
import type { Node, Stmt } from "../src/ast.ts";
import { type Parsed, parseFile } from "../src/parse.ts";
import { forEachChild } from "../src/visit.ts";

export function parse(text: string): Parsed {
  return parseFile(new SourceFile("test.shape", text));
}

/** The items of a program that must have no diagnostics. */
export function items(text: string): readonly Stmt[] {
  const { tree, diagnostics } = parse(text);
  if (diagnostics.length > 0) throw new Error(`${diagnostics[0].line}: ${diagnostics[0].message}`);
  return tree.items;
}

/** A program as S-expressions. */
export function outline(text: string): string {
  return items(text).map(show).join(" ");
}

export function errors(text: string): string[] {
  return parse(text).diagnostics.map(({ line, column, message }) => `${line}:${column} ${message}`);
}

export function show(node: Node): string {
  const words = [label(node)];
  forEachChild(node, (child) => words.push(show(child)));
  return words.length === 1 ? words[0] : `(${words.join(" ")})`;
}

function label(node: Node): string {
  switch (node.kind) {
    case "name":
    case "namedType":
      return node.name;
    case "int":
    case "number":
    case "bool":
      return String(node.value);
    case "string":
      return JSON.stringify(node.value);
    case "binary":
    case "unary":
    case "fuzzy":
      return node.op;
    case "assign":
      return `${node.op ?? ""}=`;
    case "range":
      return node.inclusive ? "..=" : "..";
    case "field":
    case "methodCall":
      return `${node.optional ? "?" : ""}.${node.name.name}`;
    case "fieldInit":
    case "fieldPattern":
      return `${node.key.name}:`;
    case "path":
      return node.segments.map(({ name }) => name).join("::");
    case "unsupported":
      return `<${node.what}>`;
    case "typedPattern":
    case "restPattern":
      return node.kind;
    default:
      if ("path" in node) return `${node.kind}:${node.path.map(({ name }) => name).join("::")}`;
      return "name" in node && node.name ? `${node.kind}:${node.name.name}` : node.kind;
  }
}
