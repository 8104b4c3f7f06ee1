import { type Diagnostic, error } from "../source/diagnostic.ts";
import type { SourceFile, Span } from "../source/span.ts";
import type { Value } from "../values/value.ts";

/** `.sir` is written by programs, so its parser stops at the first fault by throwing this. */
export class ParseError {
  constructor(readonly diagnostic: Diagnostic) {}
}

/** The constant `type(parts)`, or undefined if there is none. This package knows of no such type itself. */
export type MakeLiteral = (type: string, parts: Value[]) => Value | undefined;

const WORD = /[\w.]+/y;

/** Reads the tokens of `.sir` on demand. Line ends are tokens; `//` starts a comment. */
export class Scanner {
  at = 0;
  /** Where the last token ended. */
  private last = 0;
  private readonly text: string;

  constructor(
    readonly file: SourceFile,
    readonly makeLiteral: MakeLiteral | undefined,
  ) {
    this.text = file.text;
    this.advance(0);
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  get atLineEnd(): boolean {
    return this.done || this.sees("\n");
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.at);
  }

  eat(token: string): boolean {
    if (!this.sees(token)) return false;
    this.advance(token.length);
    return true;
  }

  expect(token: string): void {
    if (!this.eat(token)) this.expected(`\`${token}\``);
  }

  /** `pattern` must be sticky. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const token = this.text.slice(this.at, pattern.lastIndex);
    this.advance(token.length);
    return token;
  }

  eatWord(word: string): boolean {
    WORD.lastIndex = this.at;
    return WORD.test(this.text) && WORD.lastIndex - this.at === word.length && this.eat(word);
  }

  name(): string {
    return this.sees('"') ? this.string() : (this.match(WORD) ?? this.expected("a name"));
  }

  string(): string {
    if (!this.sees('"')) this.expected("a string");
    const { text, at: start } = this;
    let end = start + 1;
    while (end < text.length && text[end] !== '"' && text[end] !== "\n") end += text[end] === "\\" ? 2 : 1;
    this.advance(Math.min(end + 1, text.length) - start);
    try {
      return JSON.parse(text.slice(start, end + 1));
    } catch {
      return this.reject("this is not a string as JSON writes it", this.spanFrom(start));
    }
  }

  /** Items up to and including `close`, separated by commas. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.eat(close)) return items;
    do items.push(item());
    while (this.eat(","));
    this.expect(close);
    return items;
  }

  endLine(): void {
    if (!this.atLineEnd) this.expected("the end of the line");
    while (this.eat("\n"));
  }

  spanFrom(start: number): Span {
    return { file: this.file, start, end: Math.max(start, this.last) };
  }

  expected(what: string): never {
    return this.reject(`expected ${what}`, {
      file: this.file,
      start: this.at,
      end: this.at + (this.atLineEnd ? 0 : 1),
    });
  }

  reject(message: string, span: Span, code = "syntax"): never {
    throw new ParseError(error(code, message, span));
  }

  private advance(length: number): void {
    const { text } = this;
    let at = this.at + length;
    this.last = at;
    while (text[at] === " " || text[at] === "\t" || text[at] === "\r") at++;
    if (text.startsWith("//", at)) while (at < text.length && text[at] !== "\n") at++;
    this.at = at;
  }
}
