/**
 * JavaScript expressions. All nodes have the same fields, among them three for operands, in the order of evaluation. Where
 * there are more, a `list` stands for several. A node gets its effects when it is made, from its own and its operands',
 * so nothing ever has to work them out again.
 */
import type { Site } from "./sites.ts";

/** What evaluating an expression may do, as bits. */
export const Does = {
  Nothing: 0,
  /** Only a local that is assigned more than once counts. */
  ReadLocal: 1,
  WriteLocal: 2,
  /** Reads a collection, a cell or a module variable. */
  ReadHeap: 4,
  /** Writes to one of those or to the world, fails, or never ends. */
  Act: 8,
  /** Calls a function that is not JavaScript's own. This orders nothing, but V8 compiles such code differently. */
  Call: 16,
} as const;

/** A variable of one function. It gets its identifier when the function is complete. */
export interface Binding {
  readonly hint: string | undefined;
  reads: number;
  identifier: string;
  /** For `scopes.ts`. */
  scope: number | undefined;
}

export type Primitive = null | undefined | boolean | number | bigint | string;
export type Prefix = "!" | "+" | "-" | "typeof";
export type Order = "<" | "<=" | ">" | ">=";
export type Comparison = Order | "===" | "!==";
export type Logical = "&&" | "||" | "??";
export type Infix = Order | "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>" | "instanceof";

export type Mutable<T> = { -readonly [Field in keyof T]: T[Field] };

type Optional = Expression | undefined;

/** No operand follows a missing one. */
interface Node<Kind, Attribute, First = Optional, Second = Optional, Third = Optional> {
  readonly kind: Kind;
  readonly attr: Attribute;
  readonly first: First;
  readonly second: Second;
  readonly third: Third;
  readonly effects: number;
  /** How many names, literals and operators it has. */
  readonly size: number;
}

interface Unary<Kind, Attribute> extends Node<Kind, Attribute, Expression> {}
interface Binary<Kind, Attribute> extends Node<Kind, Attribute, Expression, Expression> {}
interface Conditional extends Node<"conditional", undefined, Expression, Expression, Expression> {}
interface Variadic<Kind, Attribute> extends Node<Kind, Attribute> {}

export type Local = Variadic<"local", Binding>;
export type Assignment = Unary<"set", Binding>;

export type Expression =
  | Local
  | Variadic<"literal", Primitive>
  /** Declared outside the function. */
  | Variadic<"name", string>
  /** The call of a name. */
  | Variadic<"invocation", string>
  /** The first operand is the callee; for a method, its object. */
  | Unary<"call" | "new", undefined>
  | Unary<"member" | "optional member" | "method", string>
  | Variadic<"array" | "list", undefined>
  /** An assignment is to a member, an element or a name. */
  | Binary<"element" | "sequence" | "assignment", undefined>
  | Conditional
  | Unary<"prefix", Prefix>
  | Binary<"infix", Infix>
  /** One that has an exact opposite, as an order has only where NaN cannot occur. */
  | Binary<"comparison", Comparison>
  | Binary<"logical", Logical>
  | Assignment
  /** The keys; the text around the operands. */
  | Variadic<"object" | "template", readonly string[]>
  | Unary<"arrow", readonly string[]>
  /** The operand comes from another place than what is around it. */
  | Unary<"placed", Site>;

function node(
  kind: Expression["kind"],
  attr: Expression["attr"],
  own: number,
  first?: Expression,
  second?: Expression,
  third?: Expression,
): Expression {
  let effects = own;
  let size = kind === "list" ? 0 : kind === "invocation" || kind === "method" ? 2 : 1;
  if (first) {
    effects |= first.effects;
    size += first.size;
  }
  if (second) {
    effects |= second.effects;
    size += second.size;
  }
  if (third) {
    effects |= third.effects;
    size += third.size;
  }
  return { kind, attr, first, second, third, effects, size } as Expression;
}

/** These items as one operand of a call, an array, an object or a template. Long lists are balanced, as walks recurse. */
export function list(items: readonly Expression[], from = 0, to: number = items.length): Expression | undefined {
  const count = to - from;
  if (count < 2) return count === 1 ? items[from] : undefined;
  const step = count < 6 ? 1 : (count / 3) | 0;
  const [second, third] = [from + step, from + 2 * step];
  return node("list", undefined, 0, list(items, from, second), list(items, second, third), list(items, third, to));
}

function nodeOfAll(
  kind: Expression["kind"],
  attr: Expression["attr"],
  own: number,
  items: readonly Expression[],
): Expression {
  const { length } = items;
  return node(kind, attr, own, length > 0 ? items[0] : undefined, length > 1 ? items[1] : undefined, list(items, 2));
}

export function isRemovable({ effects }: Expression): boolean {
  return (effects & (Does.WriteLocal | Does.Act)) === 0;
}

/** Whether the order in which the two are evaluated cannot matter. */
export function commute(a: Expression, b: Expression): boolean {
  return !disturbs(a.effects, b.effects) && !disturbs(b.effects, a.effects);
}

function disturbs(first: number, second: number): boolean {
  if (first & Does.WriteLocal && second & (Does.ReadLocal | Does.WriteLocal)) return true;
  return (first & Does.Act) !== 0 && (second & (Does.ReadHeap | Does.Act)) !== 0;
}

/** Most literals are small counts, and all who ask for one share it. */
const COUNTS = Array.from({ length: 257 }, (_, count) => node("literal", count, Does.Nothing));

export function literal(value: Primitive): Expression {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  if (typeof value !== "number") return value === null ? NULL : node("literal", value, Does.Nothing);
  const isCount = (value | 0) === value && value < COUNTS.length && (value > 0 || Object.is(value, 0));
  return isCount ? COUNTS[value] : node("literal", value, Does.Nothing);
}

export const NULL: Expression = node("literal", null, Does.Nothing);
export const UNDEFINED: Expression = literal(undefined);
export const TRUE: Expression = node("literal", true, Does.Nothing);
export const FALSE: Expression = node("literal", false, Does.Nothing);
export const ZERO: Expression = literal(0);

/** A local that `define` gives its one value. */
export function constant(hint?: string): Local {
  return local(hint, Does.Nothing);
}

/** A local that `set` gives its values. */
export function variable(hint?: string): Local {
  return local(hint, Does.ReadLocal);
}

function local(hint: string | undefined, effects: number): Local {
  return node("local", { hint, reads: 0, identifier: "", scope: undefined }, effects) as Local;
}

export function name(identifier: string, effects: number = Does.Nothing): Expression {
  return node("name", identifier, effects);
}

/** A property that may change. */
export function member(object: Expression, key: string, mayBeNull = false): Expression {
  return node(mayBeNull ? "optional member" : "member", key, Does.ReadHeap, object);
}

/** A property that never changes. */
export function fixedMember(object: Expression, key: string, mayBeNull = false): Expression {
  return node(mayBeNull ? "optional member" : "member", key, Does.Nothing, object);
}

export function element(array: Expression, index: Expression): Expression {
  return node("element", undefined, Does.ReadHeap, array, index);
}

/** Unless `effects` says otherwise, the callee may do anything. A string is its name. */
export function call(callee: Expression | string, args: readonly Expression[], effects: number = Does.Act): Expression {
  if (typeof callee === "string") return nodeOfAll("invocation", callee, effects | Does.Call, args);
  return node("call", undefined, effects | Does.Call, callee, args.at(0), list(args, 1));
}

/** The call of a name, for a caller that has no array of the arguments. */
export function invocation(
  callee: string,
  effects: number,
  a?: Expression,
  b?: Expression,
  c?: Expression,
): Expression {
  return node("invocation", callee, effects | Does.Call, a, b, c);
}

/** A method of JavaScript's own. */
export function method(object: Expression, key: string, effects: number, a?: Expression, b?: Expression): Expression {
  return node("method", key, effects, object, a, b);
}

const [MATH, ARRAY] = [name("Math"), name("Array")];

export function math(key: keyof Math & string, a?: Expression, b?: Expression): Expression {
  return method(MATH, key, Does.Nothing, a, b);
}

export function isArray(value: Expression): Expression {
  return method(ARRAY, "isArray", Does.Nothing, value);
}

/** The constructor must only fill in the new object. */
export function construct(type: Expression, a?: Expression, b?: Expression): Expression {
  return node("new", undefined, Does.Call, type, a, b);
}

export function prefix(operator: Prefix, operand: Expression): Expression {
  return node("prefix", operator, Does.Nothing, operand);
}

export function infix(left: Expression, operator: Infix, right: Expression): Expression {
  return node("infix", operator, Does.Nothing, left, right);
}

/** For an order, neither operand may be NaN. */
export function compare(left: Expression, operator: Comparison, right: Expression): Expression {
  return node("comparison", operator, Does.Nothing, left, right);
}

const TYPES = { number: literal("number"), string: literal("string") };

export function hasType(value: Expression, type: keyof typeof TYPES): Expression {
  return compare(prefix("typeof", value), "===", TYPES[type]);
}

export function logical(left: Expression, operator: Logical, right: Expression): Expression {
  return node("logical", operator, Does.Nothing, left, right);
}

/** A test that passes if both do. It leaves out one that is `TRUE`. */
export function and(left: Expression, right: Expression): Expression {
  return left === TRUE ? right : right === TRUE ? left : logical(left, "&&", right);
}

export function conditional(test: Expression, yes: Expression, no: Expression): Expression {
  return node("conditional", undefined, Does.Nothing, test, yes, no);
}

export function sequence(first: Expression, second: Expression, third?: Expression): Expression {
  return node("sequence", undefined, Does.Nothing, first, second, third);
}

export function set({ attr }: Local | Assignment, value: Expression): Assignment {
  return node("set", attr, Does.WriteLocal, value) as Assignment;
}

export function assign(target: Expression, value: Expression): Expression {
  return node("assignment", undefined, Does.Act, target, value);
}

export function array(elements: readonly Expression[]): Expression {
  return nodeOfAll("array", undefined, Does.Nothing, elements);
}

/** `leading` is the list of any values that come before `values`. */
export function object(keys: readonly string[], values: readonly Expression[], leading?: Expression): Expression {
  if (!leading) return nodeOfAll("object", keys, Does.Nothing, values);
  return node("object", keys, Does.Nothing, leading, values.at(0), list(values, 1));
}

/** There is one more of `texts` than of `values`, which must be primitive. */
export function template(texts: readonly string[], values: readonly Expression[]): Expression {
  return nodeOfAll("template", texts, Does.Nothing, values);
}

/** Its body must not mention a local that changes, nor any in a function that is pruned. */
export function arrow(params: readonly string[], body: Expression): Expression {
  return node("arrow", params, Does.Nothing, body);
}

export function placed(site: Site, operand: Expression): Expression {
  return node("placed", site, Does.Nothing, operand);
}

const OPPOSITES: Readonly<Record<Comparison, Comparison>> = {
  "===": "!==",
  "!==": "===",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** A test that passes just when this one does not. Its value need not be a boolean. */
export function opposite(test: Expression): Expression {
  if (test.kind === "comparison") return compare(test.first, OPPOSITES[test.attr], test.second);
  return test.kind === "prefix" && test.attr === "!" ? test.first : prefix("!", test);
}
