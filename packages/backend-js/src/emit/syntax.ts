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

/** The operators that `infix` lets stand without parentheses where they bind tightly enough. */
const LEVELS: Readonly<Record<string, number>> = { "*": 3, "/": 3, "%": 3, "+": 2, "-": 2 };
const TIGHT = 4;
const STRING = /"(?:[^"\\]|\\.)*"/g;

/** How tightly the expression binds. Binary operators are written between spaces, so one without any is `TIGHT`. */
function levelOf(whole: string): number {
  if (/^([\w$.]+|`[^`]*`)$/.test(whole)) return TIGHT;
  if (whole.length > 1000 || whole.includes("`")) return 0;
  const text = whole.replace(STRING, "s");
  let level = TIGHT;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if ("([{".includes(char)) depth++;
    else if (")]}".includes(char)) depth--;
    if (depth > 0) continue;
    if (char === " ") {
      level = Math.min(level, text[at + 2] === " " ? (LEVELS[text[at + 1]] ?? 0) : 0);
      at += 2;
    } else if ("-!}".includes(char)) level = Math.min(level, 3);
  }
  return level;
}

/** The expression as an operand of any operator. */
export function group(text: string): string {
  return levelOf(text) === TIGHT ? text : `(${text})`;
}

export function infix(left: string, symbol: string, right: string): string {
  const level = LEVELS[symbol] ?? (/^(<|<=|>|>=|===|!==)$/.test(symbol) ? 1 : 3.5);
  return `${levelOf(left) >= level ? left : `(${left})`} ${symbol} ${levelOf(right) > level ? right : `(${right})`}`;
}

/** The two sides of the expression, if it is what `infix` makes with this arithmetic operator. */
export function operandsOf(text: string, symbol: string): [string, string] | undefined {
  const at = text.lastIndexOf(` ${symbol} `);
  const [left, right] = [text.slice(0, at), text.slice(at + symbol.length + 2)];
  return at > 0 && /^[\w$]+$/.test(right) && levelOf(left) >= LEVELS[symbol] ? [left, right] : undefined;
}

const OPPOSITES: Readonly<Record<string, string>> = {
  "===": "!==",
  "!==": "===",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** An order has an opposite only among ints, since no order holds for NaN. */
export function negate(condition: string, isAmongInts = false): string {
  const [, left, symbol, right] = /^([^"`]*?) ([=!]==|[<>]=?) (.*)$/.exec(condition) ?? [];
  if (symbol && (isAmongInts || symbol.length === 3) && levelOf(left) > 1 && levelOf(right) > 1) {
    return `${left} ${OPPOSITES[symbol]} ${right}`;
  }
  return condition[0] === "!" && levelOf(condition.slice(1)) === TIGHT ? condition.slice(1) : `!${group(condition)}`;
}

/** The expression as an operand of `&&`. */
export function conjunct(text: string): string {
  return / (\?|\?\?|\|\|) /.test(text) ? group(text) : text;
}
