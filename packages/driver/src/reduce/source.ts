/** The cuts that Shape source allows, found in its tree. The largest come first. */
import { SourceFile, type Span } from "@shapec/ir";
import { forEachChild, type Node, parseFile, walk } from "@shapec/syntax";
import { type Cuts, LINES, removing, type Splice, type Stage, splicing } from "./search.ts";

type Cut = Splice | readonly Splice[];

export function sourceStages(): Stage[] {
  return [
    inTree((node) => (node.kind === "file" ? node.items.map(statement) : [])),
    inTree((node) => (node.kind === "file" ? [] : statementsOf(node).map(statement))),
    inTree((node) => listsOf(node).flatMap((list) => list.map(member))),
    inTree((node) => (node.kind === "file" ? parameters(node) : [])),
    inTree(hoisted),
    inTree((node) => (isComputed(node) ? ["0", "[]"].map((text) => ({ start: node.start, end: node.end, text })) : [])),
    inTree(simplified),
    removing(/[ \t]*\/\/.*|\/\*[\s\S]*?\*\//g),
    removing(LINES),
    removing(/,\s*(?=[)\]}])/g),
    needlessParentheses,
    removing(/\b(?:pub|mut|async) |[ \t]+$|(?<=\S )[ \t]+/gm),
  ];
}

function inTree(cutsOf: (node: Node) => readonly Cut[]): Stage {
  return (text) => {
    const cuts: Cut[] = [];
    walk(parseFile(new SourceFile("", text)).tree, (node) => {
      for (const cut of cutsOf(node)) cuts.push(cut);
    });
    return splicing(text, cuts);
  };
}

function needlessParentheses(text: string): Cuts {
  const found = text.matchAll(/(?<![\w)\]>])\((-?[\w.]+)\)/g);
  return splicing(
    text,
    Array.from(found, ({ index, 0: whole, 1: inner }) => ({ start: index, end: index + whole.length, text: inner })),
  );
}

function statementsOf(node: Node): readonly Span[] {
  if (node.kind === "block") return node.statements;
  if (node.kind === "module") return node.items;
  if (node.kind === "annotationDecl") return node.handlers;
  return [...("methods" in node ? node.methods : []), ...("annotations" in node ? node.annotations : [])];
}

function listsOf(node: Node): (readonly Span[])[] {
  const lists = ["args", "elements", "entries", "fields", "variants", "names", "params"];
  if (node.kind === "match") return [node.arms];
  return Object.entries(node).flatMap(([key, value]) => (lists.includes(key) && Array.isArray(value) ? [value] : []));
}

/** With its semicolon, and the space up to what follows. */
function statement(node: Span): Splice {
  return { start: node.start, end: after(node, /;?\s*/y) };
}

/** With its comma. */
function member(node: Span): Splice {
  return { start: node.start, end: after(node, /(\s*,\s*)?/y) };
}

function after({ file, end }: Span, pattern: RegExp): number {
  pattern.lastIndex = end;
  return end + (pattern.exec(file.text)?.[0].length ?? 0);
}

/** A parameter goes together with its argument in each call. */
function parameters(root: Node): Cut[] {
  const declared: [string, readonly Span[]][] = [];
  const calls = new Map<string, (readonly Span[])[]>();
  walk(root, (node) => {
    if (node.kind === "function") declared.push([node.name.name, node.params]);
    if (node.kind !== "call" || node.callee.kind !== "name") return;
    const lists = calls.get(node.callee.name) ?? [];
    calls.set(node.callee.name, lists);
    lists.push(node.args);
  });
  return declared.flatMap(([name, params]) =>
    params.map((_, i) => [params, ...(calls.get(name) ?? [])].flatMap((list) => (list[i] ? member(list[i]) : []))),
  );
}

const CONSTRUCTS = /^(?:if|match|while|for|block|comptime|annotated)$/;
const COMPUTATIONS =
  /^(?:unary|binary|fuzzy|field|index|call|methodCall|cast|try|await|template|array|object|structLiteral|comprehension|lambda)$/;

function isComputed({ kind }: Node): boolean {
  return COMPUTATIONS.test(kind) || kind === "if" || kind === "match";
}

/** A part takes the place of the whole: `a + b` becomes `a`, and `if c { x }` becomes `x`. */
function hoisted(node: Node): Cut[] {
  if (!isComputed(node) && !CONSTRUCTS.test(node.kind) && node.kind !== "let" && node.kind !== "function") return [];
  const cuts: Cut[] = [];
  const visit = (child: Node): void => {
    if (/Arm$|^(?:interpolation|argument|fieldInit)$/.test(child.kind)) {
      forEachChild(child, visit);
      return;
    }
    const margin = child.kind === "block" && child.file.text[child.start] === "{" ? 1 : 0;
    const text = child.file.text.slice(child.start + margin, child.end - margin).trim();
    cuts.push({ start: node.start, end: node.end, text });
  };
  forEachChild(node, visit);
  return cuts;
}

/** Literals get shorter, and declared types and `else` go. */
function simplified(node: Node): Cut[] {
  const { start, end } = node;
  if (node.kind === "int") return ["0", "1", "2"].map((text) => ({ start, end, text }));
  if (node.kind === "number") return [{ start, end, text: "1.0" }];
  if (node.kind === "string") return [{ start, end, text: '""' }];
  if (node.kind === "if" && node.otherwise) return [{ start: node.arms[0].end, end }];
  const type =
    "returnType" in node ? node.returnType : node.kind === "let" || node.kind === "param" ? node.type : undefined;
  const lead = type && /\s*(?::|->)\s*$/.exec(node.file.text.slice(Math.max(0, type.start - 20), type.start));
  return type && lead ? [{ start: type.start - lead[0].length, end: type.end }] : [];
}
