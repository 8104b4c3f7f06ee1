import { help, type Note } from "@shapec/ir";
import type { Comment } from "../ast.ts";
import { MAX_BRACKET_DEPTH } from "../limits.ts";
import type { Reporter } from "../reporter.ts";
import { mendBrackets } from "./brackets.ts";
import { C, isDigit, isWordPart, lineEnd, skipBlanks } from "./characters.ts";
import {
  blockCommentEnd,
  charEnd,
  endsInOpenInterpolation,
  escapedStringEnd,
  foreignBodyEnd,
  isTripleQuote,
  numberEnd,
  type Sigil,
  stringEnd,
} from "./extents.ts";
import { Flag, isName, kindSet, SPELLINGS, T, TO_CLOSER, type Tokens } from "./tokens.ts";
import { sharedWords } from "./words.ts";

/** A trie of the punctuation: the kind that a kind (or 0, at first) becomes with one more character, or 0. */
const LONGER = new Uint8Array((T.ShrEq + 1) << 7);
for (let kind = T.OpenParen; kind <= T.ShrEq; kind++) {
  const spelling = SPELLINGS[kind];
  LONGER[(SPELLINGS.indexOf(spelling.slice(0, -1)) << 7) | spelling.charCodeAt(spelling.length - 1)] = kind;
}

const WORD_PARTS = Uint8Array.from({ length: 128 }, (_, code) => Number(isWordPart(code)));

/** After these, a `{` in a signature opens an object type and not the body. */
const BEFORE_TYPE = kindSet(T.Arrow, T.FatArrow, T.Less, T.Comma, T.Pipe, T.Plus);

const NO_FOREIGN_BODY = -1;

/** Turns ranges of one file into tokens with balanced brackets. */
export class Lexer {
  readonly words = sharedWords();
  readonly comments: Comment[] = [];
  private readonly text: string;
  private isOutermost = true;
  private limit = 0;
  private openers: number[] = [];
  private balanced = true;
  /** The bracket depth at which the next block is foreign code. */
  private foreignDepth = NO_FOREIGN_BODY;
  private docStart = 0;
  private docEnd = 0;
  /** One missing quote turns all later strings inside out. The fault is then found by ending strings with their line. */
  private oneLineStrings = false;
  private sawOpenString = false;

  constructor(
    private readonly reporter: Reporter,
    private readonly tokens: Tokens,
  ) {
    this.text = reporter.file.text;
  }

  /** Appends the tokens of a range and an `End`, and gives the index of the first. */
  scan(from: number, to: number): number {
    const first = this.tokens.count;
    const errors = this.reporter.diagnostics.length;
    this.limit = to;
    this.isOutermost = first === 0;
    this.oneLineStrings = false;
    this.scanRange(from);
    if (this.sawOpenString) {
      this.tokens.count = first;
      this.reporter.rewind(errors);
      if (this.isOutermost) this.comments.length = 0;
      this.oneLineStrings = true;
      this.scanRange(from);
    }
    if (!this.balanced || this.openers.length > 0) mendBrackets(this.tokens, first, this.reporter);
    return first;
  }

  private scanRange(from: number): void {
    this.openers = [];
    this.balanced = true;
    this.sawOpenString = false;
    this.foreignDepth = NO_FOREIGN_BODY;
    let at = from;
    while (at < this.limit) at = this.token(at);
    this.tokens.push(T.End, 0, this.limit, this.limit, 0);
  }

  /** Skips blanks and comments, adds the token after them, and gives its end. */
  private token(from: number): number {
    const { text, limit } = this;
    let flags = 0;
    for (let at = from; at < limit; ) {
      const code = text.charCodeAt(at);
      if (code === C.Space || code === C.Tab || code === C.Return) at++;
      else if (code === C.Newline) {
        flags |= Flag.StartsLine;
        at++;
      } else if (code === C.Slash && text.charCodeAt(at + 1) === C.Slash) {
        const end = lineEnd(text, at, limit);
        const isDoc = text.charCodeAt(at + 2) === C.Slash;
        this.comment(isDoc ? "doc" : "line", at, text.charCodeAt(end - 1) === C.Return ? end - 1 : end);
        if (isDoc) {
          if (!(flags & Flag.Documented)) this.docStart = at;
          this.docEnd = end;
          flags |= Flag.Documented;
        }
        at = end;
      } else if (code === C.Slash && text.charCodeAt(at + 1) === C.Star) {
        const end = this.blockComment(at);
        this.comment("block", at, end);
        if (lineEnd(text, at, end) < end) flags |= Flag.StartsLine;
        at = end;
      } else {
        if (flags & Flag.Documented) this.tokens.docs.set(at, [this.docStart, this.docEnd]);
        if (code >= 128) return this.stray(at, flags);
        if (WORD_PARTS[code]) return code <= C.Nine ? this.number(at, flags) : this.word(at, flags);
        return LONGER[code] ? this.punctuation(at, LONGER[code], flags) : this.quoted(at, code, flags);
      }
    }
    return limit;
  }

  private comment(style: Comment["style"], start: number, end: number): void {
    if (this.isOutermost) this.comments.push({ style, file: this.reporter.file, start, end });
  }

  private word(start: number, flags: number): number {
    const { text, tokens, limit } = this;
    let hash = 0;
    let code = 0;
    let end = start;
    for (; end < limit; end++) {
      code = text.charCodeAt(end);
      if (code >= 128 || !WORD_PARTS[code]) break;
      hash = (Math.imul(hash, 131) + code) & 0x3fffffff;
    }
    if (end === start + 1 && code >= C.Quote && code <= C.Dollar && (hash === C.LowerF || hash === C.LowerC)) {
      if (code === C.Quote) return this.string(start, end, C.OpenBrace, flags);
      if (text.charCodeAt(end + 1) === C.Quote) return this.string(start, end + 1, code, flags);
    }
    const id = this.words.intern(text, start, end, hash);
    const { count, kinds } = tokens;
    if (count >= 2 && flags === 0 && isName(kinds[count - 1])) this.noteForeignHeader(end);
    tokens.push(this.words.kinds[id], flags, start, end, id);
    return end;
  }

  /** `fn python name(` announces a body that must not be read as Shape. */
  private noteForeignHeader(nameEnd: number): void {
    const keyword = this.tokens.kinds[this.tokens.count - 2];
    if (keyword !== T.Fn && keyword !== T.Function) return;
    const next = this.text.charCodeAt(skipBlanks(this.text, nameEnd));
    if (next === C.OpenParen || next === C.Less) this.foreignDepth = this.openers.length;
  }

  private number(start: number, flags: number): number {
    const { text, limit } = this;
    let value = 0;
    let code = 0;
    let at = start;
    for (; at < limit; at++) {
      code = text.charCodeAt(at);
      if (!isDigit(code) || at - start === 9) break;
      value = value * 10 + code - C.Zero;
    }
    const end = isWordPart(code) || code === C.Dot || code === C.Percent ? numberEnd(text, start) : at;
    this.tokens.push(end === at ? T.SmallInt : T.Number, flags, start, end, value);
    return end;
  }

  private punctuation(start: number, first: T, flags: number): number {
    const { text, tokens, openers, limit } = this;
    let kind = first;
    let end = start + 1;
    if (kind > T.CloseBrace) {
      for (; end < limit; end++) {
        const code = text.charCodeAt(end);
        const longer = code < 128 ? LONGER[(kind << 7) | code] : 0;
        if (longer === 0) break;
        kind = longer;
      }
    } else if (kind >= T.CloseParen) {
      const opener = openers.pop();
      if (opener !== undefined && tokens.kinds[opener] + TO_CLOSER === kind) tokens.values[opener] = tokens.count;
      else this.balanced = false;
    } else if (this.foreignDepth === openers.length && this.startsForeignBody(kind)) {
      return this.foreignBody(start, flags);
    } else if (openers.push(tokens.count) > MAX_BRACKET_DEPTH) {
      this.reporter.bracketLimit(start);
    }
    tokens.push(kind, flags, start, end, 0);
    return end;
  }

  private startsForeignBody(kind: T): boolean {
    return kind === T.OpenBrace && !BEFORE_TYPE[this.tokens.kinds[this.tokens.count - 1]];
  }

  private foreignBody(start: number, flags: number): number {
    this.foreignDepth = NO_FOREIGN_BODY;
    const end = foreignBodyEnd(this.text, start, this.limit);
    if (end >= 0) return this.add(T.ForeignBody, flags, start, end);
    this.reporter.error("unclosed `{`", start, start + 1, [help("foreign code must balance its braces")]);
    return this.add(T.ForeignBody, flags, start, this.limit);
  }

  private blockComment(start: number): number {
    const end = blockCommentEnd(this.text, start, this.limit);
    if (end >= 0) return end;
    this.reporter.error("unterminated block comment", start, start + 2, [
      help("comments nest, so each `/*` needs its own `*/`"),
    ]);
    return this.limit;
  }

  private quoted(start: number, code: number, flags: number): number {
    const { text, limit } = this;
    if (code === C.Quote) return this.string(start, start, 0, flags);
    if (code === C.Apostrophe) return this.char(start, flags);
    if (code !== C.Backslash || text.charCodeAt(start + 1) !== C.Quote || limit === text.length) {
      return this.stray(start, flags);
    }
    const end = escapedStringEnd(text, start, limit);
    return end < 0 ? this.stray(start, flags) : this.add(T.String, flags, start, end);
  }

  private char(start: number, flags: number): number {
    const end = charEnd(this.text, start);
    if (end >= 0 && end <= this.limit) return this.add(T.Char, flags, start, end);
    let close = start + 1;
    while (close < this.limit && this.text[close] !== "'" && this.text[close] !== "\n") close++;
    const closed = close < this.limit && this.text[close] === "'";
    const message = closed ? "a character literal holds exactly one character" : "unterminated character literal";
    return this.invalid(message, flags, start, closed ? close + 1 : start + 1, [help('write a string as "text"')]);
  }

  private string(start: number, quote: number, sigil: Sigil, flags: number): number {
    const { text, limit } = this;
    const kind = sigil === 0 ? T.String : T.Template;
    if (isTripleQuote(text, quote)) {
      const close = text.slice(0, limit).indexOf('"""', quote + 3);
      if (close >= 0) return this.add(kind, flags, start, close + 3);
      this.reporter.error("unterminated string", start, quote + 3, [help('end it with `"""`')]);
      return this.add(T.Invalid, flags, start, limit);
    }
    const end = stringEnd(text, quote, limit, sigil, this.oneLineStrings);
    if (end >= 0) return this.add(kind, flags, start, end);
    if (this.oneLineStrings) return this.unfinishedString(start, quote, sigil, flags);
    this.sawOpenString = true;
    return limit;
  }

  /** An f-string stays one, so that the names in it are known while it is typed. */
  private unfinishedString(start: number, quote: number, sigil: Sigil, flags: number): number {
    const { text, limit } = this;
    const kind = sigil === 0 ? T.Invalid : T.Template;
    const line = text.slice(quote, lineEnd(text, quote, limit)).trimEnd();
    const lastQuote = line.lastIndexOf('"');
    if (endsInOpenInterpolation(line, sigil)) {
      const advice = help("close it with `}`, or write `\\{` for a literal brace");
      this.reporter.error("unclosed `{` in a formatted string", start, quote + lastQuote + 1, [advice]);
      return this.add(kind, flags | Flag.Unfinished, start, quote + lastQuote + 1);
    }
    // The brackets that end the line most likely close what the string stands in.
    let length = line.length;
    while (")];".includes(line[length - 1])) length--;
    this.reporter.error("unterminated string", start, quote + length, [help('end it with `"`')]);
    const end = length < line.length ? quote + length : Math.min(skipBlanks(text, quote + length), limit);
    return this.add(kind, flags | Flag.Unfinished, start, end);
  }

  private stray(start: number, flags: number): number {
    const point = this.text.codePointAt(start) ?? 0;
    const character = String.fromCodePoint(point);
    let end = start + character.length;
    while (point >= 128 && end < this.limit && this.text.charCodeAt(end) >= 128) end++;
    const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    const shown = /[\p{C}\p{Z}`]/u.test(character) ? code : `\`${character}\``;
    return this.invalid(`unexpected character ${shown}`, flags, start, end, adviceOn(character));
  }

  private invalid(message: string, flags: number, start: number, end: number, notes: readonly Note[]): number {
    this.reporter.error(message, start, end, notes);
    return this.add(T.Invalid, flags, start, end);
  }

  private add(kind: T, flags: number, start: number, end: number): number {
    this.tokens.push(kind, flags, start, end, 0);
    return end;
  }
}

function adviceOn(character: string): Note[] {
  if (character === "#") return [help("comments start with `//`")];
  if ("`“”‘’".includes(character)) return [help('strings are quoted with `"`')];
  if (/\p{Z}/u.test(character)) return [help("this looks like a space, but is not one")];
  return /\p{L}/u.test(character) ? [help("names are made of ASCII letters, digits and `_`")] : [];
}
