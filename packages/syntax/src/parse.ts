import { type Diagnostic, inSourceOrder, type SourceFile } from "@shapec/ir";
import type { FrontMatter, SyntaxTree } from "./ast.ts";
import { items } from "./grammar/statements.ts";
import { plainStringAsTemplate } from "./grammar/strings.ts";
import { C, lineEnd } from "./lex/characters.ts";
import { T, tokensFor } from "./lex/tokens.ts";
import { MAX_FILE_LENGTH } from "./limits.ts";
import { NONE, Parser } from "./parser.ts";
import { LimitExceeded, Reporter } from "./reporter.ts";
import type { Template, TextLiteral } from "./tree/expressions.ts";
import type { Stmt } from "./tree/statements.ts";

export interface Parsed {
  readonly tree: SyntaxTree;
  /** In source order. */
  readonly diagnostics: Diagnostic[];
}

/**
 * Always gives a tree: what parsed around syntax errors, or an empty one past a limit. Takes linear time. Parsing bodies
 * only when they are needed would save little: resolution reads them all first, and instructions use nodes as their spans.
 */
export function parseFile(file: SourceFile): Parsed {
  const { text } = file;
  const reporter = new Reporter(file);
  const parser = new Parser(reporter, tokensFor(Math.min(text.length, MAX_FILE_LENGTH)));
  let frontMatter: FrontMatter | undefined;
  let doc: string | undefined;
  let body: readonly Stmt[] = NONE;
  let { diagnostics } = reporter;
  try {
    if (text.length > MAX_FILE_LENGTH) {
      reporter.limit(`the file is longer than ${MAX_FILE_LENGTH} characters`, 0, 0, "split it into modules");
    }
    const preamble = readPreamble(reporter);
    frontMatter = preamble.frontMatter;
    body = parser.within(preamble.end, text.length, (p) => {
      doc = moduleDoc(p);
      return items(p);
    });
  } catch (thrown) {
    if (!(thrown instanceof LimitExceeded)) throw thrown;
    diagnostics = [thrown.diagnostic];
  }
  inSourceOrder(diagnostics, [file]);
  const end = text.length;
  parser.tokens.release();
  const { comments, nameCount } = parser;
  const tree: SyntaxTree = {
    kind: "file",
    file,
    start: 0,
    end,
    frontMatter,
    doc,
    items: body,
    comments,
    nameCount,
  };
  return { tree, diagnostics };
}

/** Reads a plain string as the f-string that `print` takes it for, if it has interpolations and they all parse. */
export function parseTemplate(literal: TextLiteral): Template | undefined {
  const { file, start, end } = literal;
  if (!literal.value.includes("{") || file.text.charCodeAt(start) !== C.Quote) return undefined;
  const reporter = new Reporter(file);
  try {
    const template = plainStringAsTemplate(new Parser(reporter, tokensFor(end - start)), start, end);
    const interpolates = template.parts.some((part) => part.kind === "interpolation");
    // Plain text such as "{a: 1}" has no width in it.
    if (template.parts.some((part) => part.kind === "interpolation" && part.format?.style === "layout"))
      return undefined;
    return interpolates && reporter.diagnostics.length === 0 ? template : undefined;
  } catch (thrown) {
    if (thrown instanceof LimitExceeded) return undefined;
    throw thrown;
  }
}

/** The front matter alone, without the cost of parsing the code after it. */
export function frontMatterOf(file: SourceFile): FrontMatter | undefined {
  return readPreamble(new Reporter(file)).frontMatter;
}

export interface Token {
  readonly kind: T;
  readonly start: number;
  readonly end: number;
}

/** Those of a file without errors, and where they start: after its preamble. */
export function tokensOf(file: SourceFile): { readonly tokens: Token[]; readonly start: number } {
  const reporter = new Reporter(file);
  const start = readPreamble(reporter).end;
  return new Parser(reporter, tokensFor(file.text.length)).within(
    start,
    file.text.length,
    ({ index, tokens: { kinds, starts, ends } }) => {
      const tokens: Token[] = [];
      for (let i = index; kinds[i] !== T.End; i++) tokens.push({ kind: kinds[i], start: starts[i], end: ends[i] });
      return { tokens, start };
    },
  );
}

/** Passes a byte-order mark, a shebang and front matter. */
function readPreamble(reporter: Reporter): { readonly frontMatter: FrontMatter | undefined; readonly end: number } {
  const { file } = reporter;
  const { text } = file;
  const nextLine = (at: number): number => Math.min(lineEnd(text, at, text.length) + 1, text.length);
  const isFence = (at: number): boolean => text.slice(at, nextLine(at)).trim() === "---";

  let fence = text.charCodeAt(0) === C.ByteOrderMark ? 1 : 0;
  if (text.startsWith("#!", fence)) fence = nextLine(fence);
  if (!isFence(fence)) return { frontMatter: undefined, end: fence };
  const start = nextLine(fence);
  for (let end = start; end < text.length; end = nextLine(end)) {
    if (isFence(end)) return { frontMatter: { file, start, end, text: text.slice(start, end) }, end: nextLine(end) };
  }
  reporter.error("this front matter has no closing `---` line", fence, text.indexOf("---", fence) + 3);
  return { frontMatter: undefined, end: text.length };
}

/** Takes the run of `///` lines that opens with `@module`, leaving the lines after a gap to the first item. */
function moduleDoc(p: Parser): string | undefined {
  const range = p.tokens.docs.get(p.start);
  if (!range || !p.doc()?.trimStart().startsWith("@module")) return undefined;
  const [start, end] = range;
  const gap = p.file.text.slice(start, end).search(/\n[ \t\r]*\n/);
  const split = gap < 0 ? end : start + gap;
  p.tokens.docs.set(p.start, [start, split]);
  const doc = p.doc();
  if (gap < 0) p.tokens.docs.delete(p.start);
  else p.tokens.docs.set(p.start, [split, end]);
  return doc;
}
