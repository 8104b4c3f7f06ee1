/** Character codes. */
export enum C {
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Dollar = 36,
  Percent = 37,
  Apostrophe = 39,
  OpenParen = 40,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Less = 60,
  UpperA = 65,
  UpperZ = 90,
  Backslash = 92,
  Underscore = 95,
  LowerA = 97,
  LowerC = 99,
  LowerE = 101,
  LowerF = 102,
  LowerX = 120,
  LowerZ = 122,
  OpenBrace = 123,
  CloseBrace = 125,
  ByteOrderMark = 0xfeff,
}

/** Setting this bit makes an ASCII letter lower case. */
export const LOWER_CASE = 32;

export function isDigit(code: number): boolean {
  return code >= C.Zero && code <= C.Nine;
}

export function isUpperCase(code: number): boolean {
  return code >= C.UpperA && code <= C.UpperZ;
}

export function isWordPart(code: number): boolean {
  return (code >= C.LowerA && code <= C.LowerZ) || isDigit(code) || isUpperCase(code) || code === C.Underscore;
}

/** The offset of the line break that ends the line holding `at`, or `limit`. */
export function lineEnd(text: string, at: number, limit: number): number {
  let end = at;
  while (end < limit && text.charCodeAt(end) !== C.Newline) end++;
  return end;
}

/** The first offset from `at` that holds no space, tab or carriage return. */
export function skipBlanks(text: string, at: number): number {
  for (let end = at; ; end++) {
    const code = text.charCodeAt(end);
    if (code !== C.Space && code !== C.Tab && code !== C.Return) return end;
  }
}
