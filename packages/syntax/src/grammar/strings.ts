import { help } from "@shapec/ir";
import { C, lineEnd, skipBlanks } from "../lex/characters.ts";
import { doubledLength, interpolationEnd, interpolationStart, isTripleQuote, type Sigil } from "../lex/extents.ts";
import { T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Expr, FormatSpec, Interpolation, Template, TextLiteral } from "../tree/expressions.ts";
import { contentStyle, formatSpec } from "./formats.ts";
import { expression } from "./operators.ts";

const CONTROL_ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", 0: "\0" };
const DELIMITERS = "{}$#";

/** The text between the quotes. Triple quotes take no escapes, and lose their blank ends and common indentation. */
interface Body {
  readonly from: number;
  readonly to: number;
  readonly triple: boolean;
  readonly indent: number;
}

type Part = TextLiteral | Interpolation;

export function stringLiteral(p: Parser): TextLiteral {
  const { file, start } = p;
  p.next();
  const { end } = p;
  let value = file.text.slice(start + 1, end - 1);
  if (file.text.charCodeAt(start) === C.Backslash) {
    // Quoted as `\"text\"` within an f-string, and so escaped twice.
    const once = plainText(p, { from: start + 2, to: end - 2, triple: false, indent: 0 });
    value = once.replace(/\\(.)/g, (_, letter: string) => CONTROL_ESCAPES[letter] ?? letter);
  } else if (value.charCodeAt(0) === C.Quote || value.includes("\\") || value.includes("\r")) {
    value = plainText(p, bodyOf(file.text, start, end));
  }
  return { kind: "string", file, start, end, value };
}

export function charLiteral(p: Parser): TextLiteral {
  const { file, start } = p;
  let value = p.text().slice(1, -1);
  p.next();
  if (value.startsWith("\\u{")) {
    const point = Number(`0x${value.slice(3, -1)}`);
    if (point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) value = String.fromCodePoint(point);
    else p.reject(`\`${value}\` is not a Unicode character`, start, p.end);
  } else if (value[0] === "\\") value = escaped(p, start + 1);
  return { kind: "char", file, start, end: p.end, value };
}

/** `f"..."`, or a content string, `c"..."`. */
export function templateLiteral(p: Parser): Expr {
  const { file, start } = p;
  const end = p.tokens.ends[p.index];
  const second = file.text.charCodeAt(start + 1);
  const sigil = second === C.Dollar || second === C.Hash ? second : C.OpenBrace;
  const isContent = file.text.charCodeAt(start) === C.LowerC;
  const quote = start + (sigil === C.OpenBrace ? 1 : 2);
  const isUnfinished = p.isUnfinished(p.index);
  const isOpen = isUnfinished && (end === quote + 1 || file.text.charCodeAt(end - 1) !== C.Quote);
  const body = isOpen ? { from: quote + 1, to: end, triple: false, indent: 0 } : bodyOf(file.text, quote, end);
  const reported = p.reporter.diagnostics.length;
  const parts = readParts(p, body, sigil, isContent);
  if (isUnfinished) p.reporter.rewind(reported);
  p.next();
  return { kind: "template", file, start, end, isContent, parts };
}

export function plainStringAsTemplate(p: Parser, start: number, end: number): Template {
  const parts = readParts(p, bodyOf(p.file.text, start, end), C.OpenBrace, false);
  return { kind: "template", file: p.file, start, end, isContent: false, parts };
}

function plainText(p: Parser, body: Body): string {
  const [part] = readParts(p, body, 0, false);
  return part?.kind === "string" ? part.value : "";
}

function bodyOf(text: string, quote: number, end: number): Body {
  if (end - quote < 6 || !isTripleQuote(text, quote)) return { from: quote + 1, to: end - 1, triple: false, indent: 0 };
  let from = quote + 3;
  let to = end - 3;
  const firstMark = skipBlanks(text, from);
  if (text.charCodeAt(firstMark) === C.Newline) from = firstMark + 1;
  const lastLine = from + text.slice(from, to).lastIndexOf("\n") + 1;
  if (skipBlanks(text, lastLine) === to) {
    to = Math.max(from, lastLine - (text.charCodeAt(lastLine - 2) === C.Return ? 2 : 1));
  }
  let indent = to - from;
  for (let line = from; line < to; line = lineEnd(text, line, to) + 1) {
    if (!isBlankLine(text, line, to)) indent = Math.min(indent, skipBlanks(text, line) - line);
  }
  return { from, to, triple: true, indent };
}

function isBlankLine(text: string, line: number, to: number): boolean {
  const mark = skipBlanks(text, line);
  return mark >= to || text.charCodeAt(mark) === C.Newline;
}

function readParts(p: Parser, { from, to, triple, indent }: Body, sigil: Sigil, isContent: boolean): Part[] {
  const { file } = p;
  const { text } = file;
  const parts: Part[] = [];
  const unindent = (line: number): number => {
    if (!triple) return line;
    return isBlankLine(text, line, to) ? Math.min(skipBlanks(text, line), to) : line + indent;
  };
  let at = unindent(from);
  let start = at;
  // The text from `copied` to `at` is yet to be added to `value`.
  let copied = at;
  let value = "";
  const replace = (replacement: string, resume: number): void => {
    value += text.slice(copied, at) + replacement;
    at = resume;
    copied = resume;
  };
  const endText = (): void => {
    replace("", at);
    if (value !== "") parts.push({ kind: "string", file, start, end: at, value });
    value = "";
  };

  while (at < to) {
    const code = text.charCodeAt(at);
    if (code === C.Backslash && !triple && at + 1 < to) replace(escaped(p, at), at + 2);
    else if (code === C.Return && text.charCodeAt(at + 1) === C.Newline) replace("", at + 1);
    else if (code === C.Newline) replace("\n", unindent(at + 1));
    else if (sigil === 0) at++;
    else if (code === C.Backslash && DELIMITERS.includes(text[at + 1])) replace(text[at + 1], at + 2);
    else if (doubledLength(text, at, sigil) > 0) replace(text[at], at + 2);
    else if (interpolationStart(text, at, sigil) >= 0) {
      endText();
      const inner = interpolationStart(text, at, sigil);
      const end = interpolationEnd(text, inner, to, false);
      parts.push(end >= 0 ? interpolation(p, at, inner, end, isContent) : openInterpolation(p, at, inner, to));
      replace("", end < 0 ? to : end);
      start = at;
    } else {
      if (code === C.CloseBrace && sigil === C.OpenBrace) {
        p.reject("unmatched `}` in a formatted string", at, at + 1, "write `}}` for a literal brace");
      }
      at++;
    }
  }
  endText();
  return parts;
}

function escaped(p: Parser, backslash: number): string {
  const letter = p.file.text[backslash + 1];
  if (letter in CONTROL_ESCAPES) return CONTROL_ESCAPES[letter];
  if (!`\\"'${DELIMITERS}`.includes(letter)) {
    const shown = letter > " " && letter <= "~" ? ` \`\\${letter}\`` : "";
    p.reporter.error(`unknown escape${shown}`, backslash, backslash + 2, [
      help("the escapes are `\\n \\t \\r \\0 \\\\ \\\" \\' \\{ \\} \\$ \\#`; write `\\\\` for a backslash"),
    ]);
  }
  return letter;
}

function interpolation(p: Parser, start: number, inner: number, end: number, isContent: boolean): Interpolation {
  return p.within(inner, end - 1, () => {
    const value = expression(p);
    let format: FormatSpec | undefined;
    if (p.at(T.Colon)) format = (isContent ? contentStyle : formatSpec)(p, p.start + 1, end - 1);
    else if (p.inGroup()) p.expected("`}` or a `:` and a format");
    return { kind: "interpolation", file: p.file, start, end, value, format };
  });
}

/** Its one error is that it is not closed, whatever else the rest of the string holds. */
function openInterpolation(p: Parser, start: number, inner: number, end: number): Interpolation {
  p.reject("unclosed `{` in a formatted string", start, inner, "close it with `}`, or write `\\{` for a brace");
  const reported = p.reporter.diagnostics.length;
  const value = p.within(inner, end, expression);
  p.reporter.rewind(reported);
  return { kind: "interpolation", file: p.file, start, end, value, format: undefined };
}
