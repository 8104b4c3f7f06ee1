/**
 * A built-in's signature, such as `(update self, keep value, at?: int) -> Array<number>`, and what follows from it.
 *
 * `x?` is optional, and `...xs` takes all further arguments. A parameter's type is only for the manual.
 * `Array<self>` is an array of the receiver's own elements.
 */
import type { Kind } from "./kind.ts";

export type Signature = `(${string}) -> ${string}`;

/**
 * How a built-in treats an argument, and the word that says so in a signature.
 *
 * - `reads` (no word): leaves it alone, and marks any part of it that goes into the result or to a callee.
 *   `numbers` says more: it is an array that is read only as doubles, so generated code need not box its elements.
 * - `retains` (`keep`, or `call` for a callback): the value itself may end up in the result or with a callee. The
 *   engine marks it if it is still needed.
 * - `updates` (`update`): the same, and the result is the argument changed in place unless it is marked.
 * - `lends` (`lend`): only reads, but the result may be it or a part of it, which is not marked even if the whole is.
 */
export type ArgumentUse = "retains" | "updates" | "lends" | "reads";

const USES: Readonly<Record<string, ArgumentUse>> = {
  numbers: "reads",
  keep: "retains",
  call: "retains",
  update: "updates",
  lend: "lends",
};

/** Any other name in a result is the type of a `Native`. */
const KINDS: Readonly<Record<string, Kind>> = {
  none: "none",
  unit: "unit",
  bool: "bool",
  int: "int",
  number: "number",
  decimal: "decimal",
  char: "char",
  string: "string",
  array: "array",
  Array: "array",
  series: "series",
  Series: "series",
  object: "record",
  record: "record",
  Result: "record",
  function: "function",
  range: "range",
  Iterator: "Iterator",
  HashMap: "HashMap",
  Set: "Set",
  Deque: "Deque",
  PriorityQueue: "PriorityQueue",
  cell: "cell",
};

export interface ParsedSignature {
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly uses: readonly ArgumentUse[];
  readonly callbacks: readonly number[];
  readonly numeric: readonly number[];
  readonly returns: Kind | undefined;
  readonly resultKinds: readonly Kind[] | undefined;
  readonly elementKinds: readonly Kind[] | undefined;
  readonly keepsElements: boolean;
}

export function parseSignature(signature: Signature): ParsedSignature {
  const list = signature.slice(1, signature.indexOf(") -> "));
  const params = list === "" ? [] : splitOutside(list, ", ");
  const uses: ArgumentUse[] = [];
  const callbacks: number[] = [];
  const numeric: number[] = [];
  let minArgs = 0;
  let maxArgs = params.length;
  for (let at = 0; at < params.length; at++) {
    const words = params[at].split(":")[0].split(" ");
    const name = words[words.length - 1];
    uses.push(words.length > 1 ? USES[words[0]] : "reads");
    if (words.length > 1 && words[0] === "call") callbacks.push(at);
    if (words.length > 1 && words[0] === "numbers") numeric.push(at);
    if (name.startsWith("...")) maxArgs = Infinity;
    else if (!name.endsWith("?")) minArgs = at + 1;
  }
  const result = resultOf(signature);
  const resultKinds = kindsOfType(result);
  return {
    minArgs,
    maxArgs,
    uses: uses.length > 0 ? uses : ["reads"],
    callbacks,
    numeric,
    returns: resultKinds?.length === 1 ? resultKinds[0] : undefined,
    resultKinds,
    elementKinds: elementKindsOf(result),
    keepsElements: result === "Array<self>",
  };
}

function resultOf(signature: Signature): string {
  return signature.slice(signature.indexOf(") -> ") + 5);
}

/** The kinds that a value of this type may have, or undefined if it may have any. */
function kindsOfType(type: string): Kind[] | undefined {
  const kinds = new Set<Kind>();
  for (const choice of splitOutside(type, " | ")) {
    const name = choice.split("<")[0];
    const inner = name === "Option" ? kindsOfType(`${choice.slice(7, -1)} | none`) : [KINDS[name] ?? "native"];
    if (name === "any" || name === "self" || !inner) return undefined;
    for (const kind of inner) kinds.add(kind);
  }
  return [...kinds];
}

/** The kinds of the elements, if the type is an `Array<T>` or a `Series<T>` and nothing else. */
function elementKindsOf(type: string): Kind[] | undefined {
  return /^(Array|Series)</.test(type) && splitOutside(type, " | ").length === 1
    ? kindsOfType(type.slice(type.indexOf("<") + 1, -1))
    : undefined;
}

/** The types of the natives that the result may be or hold. */
export function nativeTypesIn(signature: Signature): string[] {
  const names = resultOf(signature).split(/\W+/);
  return names.filter((name) => !["", "any", "self", "Option"].includes(name) && !(name in KINDS));
}

/** Splits at each separator that is outside angle brackets. */
function splitOutside(text: string, separator: string): string[] {
  const pieces = text.split(separator);
  if (pieces.length === 1 || !text.includes("<")) return pieces;
  const whole: string[] = [];
  let depth = 0;
  for (const piece of pieces) {
    whole.push(depth > 0 ? whole.pop() + separator + piece : piece);
    depth += piece.split("<").length - piece.split(">").length;
  }
  return whole;
}
