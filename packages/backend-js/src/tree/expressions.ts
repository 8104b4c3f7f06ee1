/**
 * JavaScript expressions. All nodes have the same fields, and list their operands in the order of evaluation. A node
 * gets its effects when it is made, from its own and its operands', so nothing ever has to work them out again.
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
  readonly isReassigned: boolean;
  reads: number;
  identifier: string;
  /** For `scopes.ts`. */
  scope: number | undefined;
  /** Whether its definition also declares it, rather than the top of the function. */
  isConst: boolean;
}

export type Primitive = null | undefined | boolean | number | bigint | string;
export type Prefix = "!" | "+" | "-" | "typeof";
export type Order = "<" | "<=" | ">" | ">=";
export type Comparison = Order | "===" | "!==";
export type Logical = "&&" | "||" | "??";
export type Infix = Order | "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>" | "instanceof";

interface Node<Kind, Attribute> {
  readonly kind: Kind;
  readonly attr: Attribute;
  readonly operands: readonly Expression[];
  readonly effects: number;
  /** How many nodes it has. */
  readonly size: number;
}

export type Local = Node<"local", Binding>;

export type Expression =
  | Local
  | Node<"literal", Primitive>
  /** Declared outside the function. */
  | Node<"name", string>
  | Node<"member" | "optional member", string>
  | Node<"element" | "call" | "new" | "conditional" | "sequence" | "array", undefined>
  | Node<"prefix", Prefix>
  | Node<"infix", Infix>
  /** One that has an exact opposite, as an order has only where NaN cannot occur. */
  | Node<"comparison", Comparison>
  | Node<"logical", Logical>
  | Node<"set", Binding>
  /** To a member, an element or a name. */
  | Node<"assignment", undefined>
  /** The keys; the text around the operands; the parameters. */
  | Node<"object" | "template" | "arrow", readonly string[]>
  /** The operand comes from another place than what is around it. */
  | Node<"placed", Site>;

const NO_OPERANDS: readonly Expression[] = [];

function node(kind: Expression["kind"], attr: Expression["attr"], operands = NO_OPERANDS, own = 0): Expression {
  let effects = own;
  let size = 1;
  for (const operand of operands) {
    effects |= operand.effects;
    size += operand.size;
  }
  return { kind, attr, operands, effects, size } as Expression;
}

/** Spreading a list costs several times as much, and leaves room to spare. */
function prepended(first: Expression, rest: readonly Expression[]): Expression[] {
  if (rest.length === 1) return [first, rest[0]];
  if (rest.length === 2) return [first, rest[0], rest[1]];
  return rest.length === 3 ? [first, rest[0], rest[1], rest[2]] : [first, ...rest];
}

export function withOperand(parent: Expression, position: number, operand: Expression): Expression {
  const operands = parent.operands.slice();
  operands[position] = operand;
  return node(parent.kind, parent.attr, operands, parent.effects);
}

/** How many of the operands are evaluated whenever the node is. */
export function eagerOperands({ kind, operands }: Expression): number {
  return kind === "arrow" ? 0 : kind === "conditional" || kind === "logical" ? 1 : operands.length;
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

export function literal(value: Primitive): Expression {
  return node("literal", value);
}

export const NULL: Expression = literal(null);
export const UNDEFINED: Expression = literal(undefined);
export const TRUE: Expression = literal(true);
export const FALSE: Expression = literal(false);
export const ZERO: Expression = literal(0);

/** A local that `define` gives its one value. */
export function constant(hint?: string): Local {
  return local(hint, false);
}

/** A local that `set` gives its values. */
export function variable(hint?: string): Local {
  return local(hint, true);
}

function local(hint: string | undefined, isReassigned: boolean): Local {
  const binding = { hint, isReassigned, reads: 0, identifier: "", scope: undefined, isConst: false };
  return node("local", binding, NO_OPERANDS, isReassigned ? Does.ReadLocal : Does.Nothing) as Local;
}

export function name(identifier: string, effects: number = Does.Nothing): Expression {
  return node("name", identifier, NO_OPERANDS, effects);
}

/** A property that may change. */
export function member(object: Expression, key: string, mayBeNull = false): Expression {
  return node(mayBeNull ? "optional member" : "member", key, [object], Does.ReadHeap);
}

/** A property that never changes. */
export function fixedMember(object: Expression, key: string, mayBeNull = false): Expression {
  return node(mayBeNull ? "optional member" : "member", key, [object]);
}

export function element(array: Expression, index: Expression): Expression {
  return node("element", undefined, [array, index], Does.ReadHeap);
}

/** Unless `effects` says otherwise, the callee may do anything. */
export function call(callee: Expression, args: readonly Expression[], effects: number = Does.Act): Expression {
  return node("call", undefined, prepended(callee, args), effects | Does.Call);
}

/** A method of JavaScript's own. */
export function method(object: Expression, key: string, args: readonly Expression[], effects: number): Expression {
  return node("call", undefined, prepended(fixedMember(object, key), args), effects);
}

export function math(key: keyof Math & string, ...args: Expression[]): Expression {
  return method(name("Math"), key, args, Does.Nothing);
}

/** The constructor must only fill in the new object. */
export function construct(type: Expression, ...args: Expression[]): Expression {
  return node("new", undefined, prepended(type, args), Does.Call);
}

export function prefix(operator: Prefix, operand: Expression): Expression {
  return node("prefix", operator, [operand]);
}

export function infix(left: Expression, operator: Infix, right: Expression): Expression {
  return node("infix", operator, [left, right]);
}

/** For an order, neither operand may be NaN. */
export function compare(left: Expression, operator: Comparison, right: Expression): Expression {
  return node("comparison", operator, [left, right]);
}

export function hasType(value: Expression, type: "number" | "string"): Expression {
  return compare(prefix("typeof", value), "===", literal(type));
}

export function logical(left: Expression, operator: Logical, right: Expression): Expression {
  return node("logical", operator, [left, right]);
}

export function all(tests: readonly Expression[]): Expression {
  let joined = tests.length > 0 ? tests[0] : TRUE;
  for (let i = 1; i < tests.length; i++) joined = logical(joined, "&&", tests[i]);
  return joined;
}

export function conditional(test: Expression, yes: Expression, no: Expression): Expression {
  return node("conditional", undefined, [test, yes, no]);
}

export function sequence(...operands: Expression[]): Expression {
  return node("sequence", undefined, operands);
}

export function set({ attr }: Local, value: Expression): Expression {
  return node("set", attr, [value], Does.WriteLocal);
}

export function assign(target: Expression, value: Expression): Expression {
  return node("assignment", undefined, [target, value], Does.Act);
}

export function array(elements: readonly Expression[]): Expression {
  return node("array", undefined, elements);
}

export function object(keys: readonly string[], values: readonly Expression[]): Expression {
  return node("object", keys, values);
}

/** There is one more of `texts` than of `values`, which must be primitive. */
export function template(texts: readonly string[], values: readonly Expression[]): Expression {
  return node("template", texts, values);
}

/** Its body must not mention a local that changes, nor any in a function that is pruned. */
export function arrow(params: readonly string[], body: Expression): Expression {
  return node("arrow", params, [body]);
}

export function placed(site: Site, operand: Expression): Expression {
  return node("placed", site, [operand]);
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
  const [first, second] = test.operands;
  if (test.kind === "comparison") return compare(first, OPPOSITES[test.attr], second);
  return test.kind === "prefix" && test.attr === "!" ? first : prefix("!", test);
}
