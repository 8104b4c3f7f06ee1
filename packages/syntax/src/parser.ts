import { help, type Note, type SourceFile, sliceOf } from "@shapec/ir";
import type { Comment } from "./ast.ts";
import { Lexer } from "./lex/lexer.ts";
import { Flag, isName, isOpener, isWord, SPELLINGS, T, type Tokens } from "./lex/tokens.ts";
import { MAX_NESTING } from "./limits.ts";
import type { Reporter } from "./reporter.ts";
import type { Invalid, Name } from "./tree/expressions.ts";

/** Shared by every empty list in the tree. */
export const NONE: readonly never[] = [];

/**
 * The cursor that the functions of `grammar/` share.
 *
 * Nothing backtracks: brackets know their partners, so a decision looks past a group in one step. Nothing throws on
 * a syntax error either. The parser reports it, makes up the missing node, and stays silent until the enclosing list
 * or block has found its next element.
 */
export class Parser {
  readonly file: SourceFile;
  readonly tokens: Tokens;
  readonly comments: readonly Comment[];
  private readonly lexer: Lexer;
  private readonly words: readonly string[];

  /** The current token's index, kind and offset, and the offset after the previous token. */
  index = 0;
  kind: T = T.End;
  start = 0;
  end = 0;
  /** The index of the token that closes the innermost group. */
  closer = 0;
  /** Equals `closer` in the head of an `if`, loop or `match`, where a `{` may well start the body. */
  headCloser = -1;
  /** Equals `closer` directly among the arms of a `match`, where `=>` belongs. */
  armsCloser = -1;
  /** The token at which the latest statement or member began. */
  statementStart = 0;
  recovering = false;
  /** The elements of unfinished lists. An array grown by `push` would keep spare room for as long as the tree lives. */
  private readonly pending: unknown[] = [];
  pendingCount = 0;
  nameCount = 0;
  private lastError = -1;
  private depth = 0;

  constructor(
    readonly reporter: Reporter,
    tokens: Tokens,
  ) {
    this.file = reporter.file;
    this.lexer = new Lexer(reporter, tokens);
    this.tokens = tokens;
    this.comments = this.lexer.comments;
    this.words = this.lexer.words.texts;
  }

  /** Parses a range of the text, which is the file's code or an interpolation, and returns to the current token. */
  within<R>(from: number, to: number, parse: (parser: Parser) => R): R {
    const { index, kind, start, end, closer, recovering, lastError } = this;
    const first = this.lexer.scan(from, to);
    this.closer = this.tokens.count - 1;
    this.index = first;
    this.kind = this.tokens.kinds[first];
    this.start = this.tokens.starts[first];
    this.end = from;
    this.recovering = false;
    const result = parse(this);
    this.tokens.count = first;
    this.index = index;
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.closer = closer;
    this.recovering = recovering;
    this.lastError = lastError;
    return result;
  }

  next(): void {
    const { tokens } = this;
    this.end = tokens.ends[this.index++];
    this.kind = tokens.kinds[this.index];
    this.start = tokens.starts[this.index];
  }

  /** Takes the first character of a token such as `>>`, and leaves the `rest`. */
  split(rest: T): void {
    this.kind = rest;
    this.end = ++this.start;
  }

  /** A method, because the compiler would take a comparison of `kind` to hold after the parser has moved on. */
  at(kind: T): boolean {
    return this.kind === kind;
  }

  eat(kind: T): boolean {
    if (this.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: T, advice?: string): boolean {
    if (this.eat(kind)) return true;
    this.expected(`\`${SPELLINGS[kind]}\``, advice);
    return false;
  }

  peek(distance = 1): T {
    return this.kindAt(this.index + distance);
  }

  kindAt(index: number): T {
    return index < this.tokens.count ? this.tokens.kinds[index] : T.End;
  }

  /** The index after a token, or after the whole group that it opens. */
  after(index: number): number {
    return (isOpener(this.tokens.kinds[index]) ? this.tokens.values[index] : index) + 1;
  }

  startsLine(index = this.index): boolean {
    return (this.tokens.flags[index] & Flag.StartsLine) !== 0;
  }

  isUnfinished(index: number): boolean {
    return (this.tokens.flags[index] & Flag.Unfinished) !== 0;
  }

  /** The word at a token, or "" if it is no word. */
  word(index = this.index): string {
    return isWord(this.kindAt(index)) ? this.words[this.tokens.values[index]] : "";
  }

  eatWord(word: string): boolean {
    if (this.word() !== word) return false;
    this.next();
    return true;
  }

  expectWord(word: string): void {
    if (!this.eatWord(word)) this.expected(`\`${word}\``);
  }

  text(): string {
    return this.file.text.slice(this.start, this.tokens.ends[this.index]);
  }

  /** Takes the current token, which is a word. */
  takeName(): Name {
    const { start } = this;
    const name = this.words[this.tokens.values[this.index]];
    this.next();
    return this.nameAt(name, start, this.end);
  }

  nameAt(name: string, start: number, end: number): Name {
    return { kind: "name", file: this.file, start, end, name, id: this.nameCount++ };
  }

  name(what: string): Name {
    const isNextItem = this.kind === T.Fn && this.startsLine() && isName(this.peek());
    if (isName(this.kind) && !isNextItem) return this.takeName();
    const isMisused = isWord(this.kind) && !this.startsLine();
    this.expected(what, isMisused ? `\`${this.word()}\` is reserved; choose another name` : undefined);
    return isMisused ? this.takeName() : this.missingName();
  }

  /** A name that may be a reserved word. */
  fieldName(): Name {
    return isWord(this.kind) ? this.takeName() : this.name("a field name");
  }

  missingName(at = this.end): Name {
    return this.nameAt("", at, at);
  }

  /** Reports the name that the previous token calls for, and puts an empty one where it is about to be typed. */
  nameToCome(what: string, advice?: string): Name {
    const { end } = this;
    this.expected(what, advice);
    return this.missingName(end);
  }

  /** The doc comment before the current token. */
  doc(): string | undefined {
    const range = this.tokens.flags[this.index] & Flag.Documented ? this.tokens.docs.get(this.start) : undefined;
    if (!range) return undefined;
    const lines = this.file.text.slice(range[0], range[1]).split("\n");
    return lines
      .map((line) => line.trim())
      .filter((line) => line.startsWith("///"))
      .map((line) => line.slice(line[3] === " " ? 4 : 3))
      .join("\n");
  }

  /** Steps into the group that the current token opens, and gives what `close` needs to leave it. */
  open(): number {
    const outer = this.closer;
    this.closer = this.tokens.values[this.index];
    this.next();
    return outer;
  }

  close(outer: number): void {
    if (this.index !== this.closer) this.expected(`\`${SPELLINGS[this.tokens.kinds[this.closer]]}\``);
    this.index = this.closer;
    this.closer = outer;
    this.recovering = (this.tokens.flags[this.index] & Flag.Inserted) !== 0;
    this.next();
  }

  inGroup(): boolean {
    return this.index < this.closer;
  }

  /** Moves past a token, or past the whole group that it opens. */
  skip(): void {
    this.index = this.after(this.index) - 1;
    this.next();
  }

  addPending(element: unknown): void {
    this.pending[this.pendingCount++] = element;
  }

  /** Takes the elements that were added since `pendingCount` was `base`. */
  takePending<N>(base: number): readonly N[] {
    const count = this.pendingCount;
    this.pendingCount = base;
    return count === base ? NONE : (sliceOf(this.pending, base, count) as N[]);
  }

  /** Parses one thing in brackets. */
  group<R>(opener: T, parse: (parser: Parser) => R): R | undefined {
    if (this.kind !== opener) {
      this.expected(`\`${SPELLINGS[opener]}\``);
      return undefined;
    }
    const outer = this.open();
    const result = parse(this);
    this.close(outer);
    return result;
  }

  /** Parses a bracketed list with commas, a trailing one allowed. */
  list<N>(opener: T, element: (parser: Parser) => N): readonly N[] {
    if (this.kind !== opener) {
      this.expected(`\`${SPELLINGS[opener]}\``);
      return NONE;
    }
    const outer = this.open();
    const base = this.pendingCount;
    for (let more = this.inGroup(); more; more = this.comma()) this.addPending(element(this));
    this.close(outer);
    return this.takePending(base);
  }

  /** Passes the comma after an element, and says whether another element follows. */
  comma(): boolean {
    if (this.kind !== T.Comma && this.inGroup()) {
      const closer = SPELLINGS[this.tokens.kinds[this.closer]];
      this.expected(`\`,\` or \`${closer}\``, this.startsLine() ? "end the line before with `,`" : undefined);
      while (this.inGroup() && !this.at(T.Comma)) this.skip();
    }
    if (!this.eat(T.Comma)) return false;
    this.recovering = false;
    return this.inGroup();
  }

  /** Parses the members between braces, which `,` or `;` may separate, and must if `separated`. */
  members(member: (parser: Parser) => void, separated = false): void {
    this.group(T.OpenBrace, () => {
      while (this.inGroup()) {
        const from = this.index;
        this.statementStart = from;
        this.recovering = false;
        member(this);
        if (separated && this.inGroup() && !this.at(T.Comma) && !this.at(T.Semicolon)) {
          this.expected("`,` or `}`");
        }
        if (this.recovering) this.recover(from, T.Comma);
        if (!this.eat(T.Comma)) this.eat(T.Semicolon);
      }
    });
  }

  /** Skips the rest of a broken statement or member that began at the token `from`. */
  recover(from: number, separator: T): void {
    if (this.index === from && this.kind !== separator) this.skip();
    while (this.inGroup() && this.kind !== separator && this.kind !== T.Semicolon && !this.startsLine()) this.skip();
    this.recovering = false;
  }

  enter(): void {
    if (++this.depth > MAX_NESTING) this.reporter.nestingLimit(this.start, this.tokens.ends[this.index]);
  }

  leave(): void {
    this.depth--;
  }

  /** Reports that the current token is not `what`, unless an earlier error explains it. */
  expected(what: string, advice?: string): Invalid {
    const isEcho =
      this.recovering ||
      this.index === this.lastError ||
      this.kind === T.Invalid ||
      this.kindAt(this.index - 1) === T.Invalid ||
      this.isUnfinished(this.index) ||
      this.isUnfinished(this.index - 1) ||
      (this.tokens.flags[this.index] & Flag.Inserted) !== 0;
    if (!isEcho) {
      // What a statement lacks at the end of a line is missing there, and the next line is not at fault.
      const atLineEnd = this.kind === T.End || (this.startsLine() && this.awaitsMore());
      const [start, end] = atLineEnd ? [this.end, this.end] : [this.start, this.tokens.ends[this.index]];
      const notes: Note[] = advice ? [help(advice)] : [];
      this.reporter.error(`expected ${what}, found ${this.describe()}`, start, end, notes);
    }
    this.recovering = true;
    this.lastError = this.index;
    // A node that starts at this token may now end without taking it, and must not end before it starts.
    this.end = this.start;
    return { kind: "invalid", file: this.file, start: this.end, end: this.end };
  }

  /** Reports something that parsed but is not allowed. */
  reject(message: string, start: number, end: number, advice?: string): void {
    if (!this.recovering) this.reporter.error(message, start, end, advice ? [help(advice)] : NONE);
  }

  private awaitsMore(): boolean {
    const previous = this.kindAt(this.index - 1);
    return (
      this.index !== this.statementStart && !isOpener(previous) && previous !== T.Comma && previous !== T.Semicolon
    );
  }

  private describe(): string {
    if (this.kind === T.End) return this.start === this.file.text.length ? "the end of the file" : "`}`";
    if (this.kind === T.String || this.kind === T.Template) return "a string";
    if (this.kind === T.ForeignBody) return "`{`";
    const text = this.text();
    const shown = `\`${text.length > 40 ? `${text.slice(0, 40)}...` : text}\``;
    return isWord(this.kind) && !isName(this.kind) ? `the keyword ${shown}` : shown;
  }
}
