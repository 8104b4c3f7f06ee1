/** The classes of a code point. ASCII needs no regular expression. */

function isAmong(point: number, pattern: RegExp): boolean {
  return pattern.test(String.fromCodePoint(point));
}

export function isDigitPoint(point: number): boolean {
  return point >= 48 && point <= 57;
}

export function isAsciiPoint(point: number): boolean {
  return point < 128;
}

export function isAlphaPoint(point: number): boolean {
  return (point | 32) >= 97 && (point | 32) <= 122;
}

export function isAlphabeticPoint(point: number): boolean {
  return point < 128 ? isAlphaPoint(point) : isAmong(point, /\p{Alphabetic}/u);
}

export function isNumericPoint(point: number): boolean {
  return point < 128 ? isDigitPoint(point) : isAmong(point, /\p{N}/u);
}

export function isAlphanumericPoint(point: number): boolean {
  return point < 128 ? isAlphaPoint(point) || isDigitPoint(point) : isAmong(point, /[\p{Alphabetic}\p{N}]/u);
}

export function isWhitespacePoint(point: number): boolean {
  return point < 128 ? point === 32 || (point >= 9 && point <= 13) : isAmong(point, /\p{White_Space}/u);
}

export function isUppercasePoint(point: number): boolean {
  return point < 128 ? point >= 65 && point <= 90 : isAmong(point, /\p{Uppercase}/u);
}

export function isLowercasePoint(point: number): boolean {
  return point < 128 ? point >= 97 && point <= 122 : isAmong(point, /\p{Lowercase}/u);
}
