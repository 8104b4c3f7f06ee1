/** Pieces of JavaScript as text. Whatever a user wrote reaches the output only through this file and `names.ts`. */

/** JSON leaves the two line separators as they are, and they would upset the count of lines. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

/** For use between backticks. */
export function quoteInTemplate(text: string): string {
  return quote(text).slice(1, -1).replace(/[`$]/g, "\\$&");
}

export function numeral(value: number): string {
  return Object.is(value, -0) ? "-0" : `${value}`;
}

const PLAIN_KEY = /^[A-Za-z_$][\w$]*$/;

export function key(name: string): string {
  return PLAIN_KEY.test(name) ? name : quote(name);
}

export function member(object: string, name: string, optional = false): string {
  if (PLAIN_KEY.test(name)) return `${group(object)}${optional ? "?." : "."}${name}`;
  return `${group(object)}${optional ? "?." : ""}[${quote(name)}]`;
}

/** Whether the expression binds as tightly as a call. Operators are written with spaces, so it is one without any. */
function isTight(text: string): boolean {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"' || char === "`") return false;
    if ("([{".includes(char)) depth++;
    else if (")]}".includes(char)) depth--;
    if (depth === 0 && " -!}".includes(char)) return false;
  }
  return true;
}

const STRING = /"(?:[^"\\]|\\.)*"/g;

/** The expression as an operand of any operator. */
export function group(text: string): string {
  return isTight(text.includes('"') && text.length < 1000 ? text.replace(STRING, "s") : text) ? text : `(${text})`;
}

export function negate(condition: string): string {
  const [, left, sign, right] = /^([\w$.?]+) ([=!])== ([\w$.]+)$/.exec(condition) ?? [];
  if (sign) return `${left} ${sign === "=" ? "!" : "="}== ${right}`;
  return /^![\w$.]+$/.test(condition) ? condition.slice(1) : `!${group(condition)}`;
}
