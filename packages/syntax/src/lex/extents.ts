/** Finds where the longer tokens end. Each function gives the offset after the token, or -1 if it has no end. */
import { C, isDigit, isWordPart, LOWER_CASE } from "./characters.ts";

export function blockCommentEnd(text: string, start: number, limit: number): number {
  let depth = 0;
  for (let at = start; at + 1 < limit; at++) {
    const code = text.charCodeAt(at);
    if (code === C.Slash && text.charCodeAt(at + 1) === C.Star) {
      depth++;
      at++;
    } else if (code === C.Star && text.charCodeAt(at + 1) === C.Slash) {
      if (--depth === 0) return at + 2;
      at++;
    }
  }
  return -1;
}

/** Takes in any suffix, right or wrong, so that `1h30m` and `5x` are one token each. */
export function numberEnd(text: string, start: number): number {
  const isHex = (text.charCodeAt(start + 1) | LOWER_CASE) === C.LowerX;
  let at = start;
  for (; ; at++) {
    const code = text.charCodeAt(at);
    if (isWordPart(code)) continue;
    if (isHex) return at;
    const before = text.charCodeAt(at - 1);
    const after = text.charCodeAt(at + 1);
    if (code === C.Percent) return isDigit(before) && !isWordPart(after) ? at + 1 : at;
    const isSign = (code === C.Plus || code === C.Minus) && (before | LOWER_CASE) === C.LowerE;
    if (!(isDigit(after) && (isSign || code === C.Dot))) return at;
  }
}

const CHAR = /'(?:[^'\\\r\n]|\\u\{\w{0,8}\}|\\.)'/uy;

export function charEnd(text: string, start: number): number {
  CHAR.lastIndex = start;
  return CHAR.test(text) ? CHAR.lastIndex : -1;
}

export function isTripleQuote(text: string, at: number): boolean {
  return text.charCodeAt(at + 1) === C.Quote && text.charCodeAt(at + 2) === C.Quote;
}

/** What starts an interpolation: `{` in `f"`, `$` in `f$"`, `#` in `f#"`, and nothing in a plain string. */
export type Sigil = C.OpenBrace | C.Dollar | C.Hash | 0;

/** How many characters at `at` stand for a literal sigil or brace, as in `{{` and `$${`. */
export function doubledLength(text: string, at: number, sigil: Sigil): number {
  const code = text.charCodeAt(at);
  if (sigil === 0 || text.charCodeAt(at + 1) !== code) return 0;
  return code === sigil || (sigil === C.OpenBrace && code === C.CloseBrace) ? 2 : 0;
}

/** The offset of the expression, if an interpolation opens at `at`; otherwise -1. */
export function interpolationStart(text: string, at: number, sigil: Sigil): number {
  if (sigil === 0 || text.charCodeAt(at) !== sigil) return -1;
  if (sigil === C.OpenBrace) return at + 1;
  return text.charCodeAt(at + 1) === C.OpenBrace ? at + 2 : -1;
}

/** From the start of an interpolated expression to just after its `}`. */
export function interpolationEnd(text: string, start: number, limit: number, oneLine: boolean): number {
  let depth = 1;
  for (let at = start; at >= 0 && at < limit; ) {
    const code = text.charCodeAt(at);
    if (code === C.Quote) at = stringEnd(text, at, limit, 0, true);
    else if (code === C.Backslash && text.charCodeAt(at + 1) === C.Quote) at = escapedStringEnd(text, at, limit);
    else if (code === C.Apostrophe) at = Math.max(charEnd(text, at), at + 1);
    else if (code === C.CloseBrace && --depth === 0) return at + 1;
    else if (code === C.Newline && oneLine) return -1;
    else {
      if (code === C.OpenBrace) depth++;
      at++;
    }
  }
  return -1;
}

/** From the opening quote of a string that is not triple-quoted. */
export function stringEnd(text: string, quote: number, limit: number, sigil: Sigil, oneLine: boolean): number {
  for (let at = quote + 1; at >= 0 && at < limit; ) {
    const code = text.charCodeAt(at);
    if (code === C.Quote) return at + 1;
    if (code === C.Newline && oneLine) return -1;
    if (code === C.Backslash) at += text.charCodeAt(at + 1) === C.Newline ? 1 : 2;
    else if (code !== sigil) at++;
    else if (doubledLength(text, at, sigil) > 0) at += 2;
    else {
      const inner = interpolationStart(text, at, sigil);
      at = inner < 0 ? at + 1 : interpolationEnd(text, inner, limit, oneLine);
    }
  }
  return -1;
}

/** For the rest of a line from a string's opening quote: whether its last quote closes it, and only a `}` is missing. */
export function endsInOpenInterpolation(line: string, sigil: Sigil): boolean {
  for (let at = 1; at < line.length; ) {
    const inner = interpolationStart(line, at, sigil);
    if (line.charCodeAt(at) === C.Backslash || doubledLength(line, at, sigil) > 0) at += 2;
    else if (inner < 0) at++;
    else {
      at = interpolationEnd(line, inner, line.length, true);
      if (at < 0) return line.slice(inner).replace(/\\./g, "").split('"').length % 2 === 0;
    }
  }
  return false;
}

/** Within an interpolation, a string may be quoted as `\"text\"`. */
export function escapedStringEnd(text: string, start: number, limit: number): number {
  for (let at = start + 2; at + 1 < limit && text.charCodeAt(at) !== C.Newline; at++) {
    if (text.charCodeAt(at) !== C.Backslash) continue;
    if (text.startsWith('\\\\\\"', at)) at += 3;
    else if (text.charCodeAt(++at) === C.Quote) return at + 1;
  }
  return -1;
}

/** Foreign code is known only to balance its braces outside quotes. */
export function foreignBodyEnd(text: string, start: number, limit: number): number {
  let depth = 0;
  for (let at = start; at < limit; at++) {
    const code = text.charCodeAt(at);
    if (code === C.OpenBrace) depth++;
    else if (code === C.CloseBrace && --depth === 0) return at + 1;
    else if (code === C.Backslash) at++;
    else if (code === C.Quote || code === C.Apostrophe) at = foreignQuoteEnd(text, at, limit);
  }
  return -1;
}

/** A quote with no partner on its line, such as an apostrophe in a comment, quotes nothing. */
function foreignQuoteEnd(text: string, quote: number, limit: number): number {
  for (let at = quote + 1; at < limit && text.charCodeAt(at) !== C.Newline; at++) {
    if (text.charCodeAt(at) === C.Backslash && text.charCodeAt(at + 1) !== C.Newline) at++;
    else if (text.charCodeAt(at) === text.charCodeAt(quote)) return at;
  }
  return quote;
}
