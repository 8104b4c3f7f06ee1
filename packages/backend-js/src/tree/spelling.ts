/** Users' text as JavaScript spells it. Whatever a user wrote reaches the output only through this file and `names.ts`. */

const MAY_NEED_ESCAPE = /[^ !#-[\]-~]/;
const MAY_NEED_ESCAPE_IN_TEMPLATE = /[^ !#%-[\]-_a-~]/;
const PLAIN_KEY = /^[A-Za-z_$][\w$]*$/;

export function needsNoEscape(text: string): boolean {
  return !MAY_NEED_ESCAPE.test(text);
}

/** JSON leaves the two line separators as they are, and they would upset the count of lines. */
export function quote(text: string): string {
  if (needsNoEscape(text)) return `"${text}"`;
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

/** For use between backticks. */
export function quoteInTemplate(text: string): string {
  if (!MAY_NEED_ESCAPE_IN_TEMPLATE.test(text)) return text;
  return quote(text).slice(1, -1).replace(/[`$]/g, "\\$&");
}

export function isPlainKey(name: string): boolean {
  return PLAIN_KEY.test(name);
}

/** Unless it is computed, `__proto__` sets the prototype. */
export function key(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return isPlainKey(name) ? name : quote(name);
}
