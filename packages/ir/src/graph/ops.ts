/**
 * Every operation of the IR, with one row of properties each. What they compute, and their effects, are defined once, in
 * `runtime`. The three tables differ in what an instruction carries besides its operands: nothing, a name or a layout.
 */

export type Relation = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

export interface OpInfo {
  /** @internal Dense, from 0. */
  readonly index: number;
  /** @internal The least operands that it takes. */
  readonly minOperands: number;
  /** @internal The most. */
  readonly maxOperands: number;
  /** What its `attr` is: the name of one of these, any text, or a layout. */
  readonly attribute: "function" | "global" | "builtin" | "method" | "field" | "text" | "layout" | undefined;
  /** It gives a new array or record, or one that is changed. */
  readonly allocates: boolean;
  /** It gives its first operand with its last one stored in it. */
  readonly updates: boolean;
  /** Given a record or an array as its first operand, it never looks inside the parts, and calls nothing. */
  readonly shallow: boolean;
  /** It makes, reads or writes a cell or a module variable. */
  readonly stateful: boolean;
  /** It calls the function that it names or is given: `call`, `apply`, `method` and `builtin`. */
  readonly calls: boolean;
  /** It gives a bool, unless it compares a series for order. */
  readonly tests: boolean;
  /** @internal How many of its operands, from the first, make it fail if they are None. */
  readonly refusesNone: number;
  /** What it compares for. */
  readonly relation: Relation | undefined;
  /** The arithmetic that it does. */
  readonly operator: "add" | "sub" | "mul" | "div" | "rem" | "pow" | "neg" | undefined;
  /** What lowering knew when it chose this form of an operator or comparison. Undefined for the generic form. */
  readonly typed: "int" | "number" | undefined;
}

let rows = 0;

/** All rows have the same fields in the same order, which keeps reading them monomorphic. */
function row(operands: number | readonly [least: number, most?: number], has: Partial<OpInfo> = {}): OpInfo {
  return {
    index: rows++,
    minOperands: typeof operands === "number" ? operands : operands[0],
    maxOperands: typeof operands === "number" ? operands : (operands[1] ?? Infinity),
    attribute: has.attribute,
    allocates: has.allocates ?? has.updates ?? false,
    updates: has.updates ?? false,
    shallow: has.shallow ?? has.updates ?? false,
    stateful: has.stateful ?? false,
    calls: has.calls ?? false,
    tests: has.tests ?? has.relation !== undefined,
    refusesNone: has.refusesNone ?? 0,
    relation: has.relation,
    operator: has.operator,
    typed: has.typed,
  };
}

export const PLAIN_OPS = {
  // Generic: they look at the run-time types, and may call a record's method.
  add: row(2, { operator: "add", refusesNone: 1 }),
  sub: row(2, { operator: "sub", refusesNone: 1 }),
  mul: row(2, { operator: "mul", refusesNone: 1 }),
  div: row(2, { operator: "div", refusesNone: 1 }),
  rem: row(2, { operator: "rem", refusesNone: 2 }),
  pow: row(2, { operator: "pow" }),
  neg: row(1, { operator: "neg" }),
  // Chosen where the left operand's static kind is int, string or the like: as above, but they never call a method.
  iadd: row(2, { operator: "add", typed: "int", refusesNone: 2 }),
  isub: row(2, { operator: "sub", typed: "int", refusesNone: 2 }),
  imul: row(2, { operator: "mul", typed: "int", refusesNone: 2 }),
  idiv: row(2, { operator: "div", typed: "int", refusesNone: 2 }),
  ineg: row(1, { operator: "neg", typed: "int" }),
  // Chosen where static kinds say `number`: an int operand counts as a number.
  fadd: row(2, { operator: "add", typed: "number", refusesNone: 2 }),
  fsub: row(2, { operator: "sub", typed: "number", refusesNone: 2 }),
  fmul: row(2, { operator: "mul", typed: "number", refusesNone: 2 }),
  fdiv: row(2, { operator: "div", typed: "number", refusesNone: 2 }),
  frem: row(2, { operator: "rem", typed: "number" }),
  fpow: row(2, { operator: "pow", typed: "number" }),
  bit_and: row(2),
  bit_or: row(2),
  bit_xor: row(2),
  bit_not: row(1),
  shl: row(2),
  shr: row(2),
  eq: row(2, { relation: "eq" }),
  ne: row(2, { relation: "ne" }),
  // Generic order fails on NaN; the `f` forms give false.
  lt: row(2, { relation: "lt", refusesNone: 2 }),
  le: row(2, { relation: "le", refusesNone: 2 }),
  gt: row(2, { relation: "gt", refusesNone: 2 }),
  ge: row(2, { relation: "ge", refusesNone: 2 }),
  flt: row(2, { relation: "lt", typed: "number", refusesNone: 2 }),
  fle: row(2, { relation: "le", typed: "number", refusesNone: 2 }),
  fgt: row(2, { relation: "gt", typed: "number", refusesNone: 2 }),
  fge: row(2, { relation: "ge", typed: "number", refusesNone: 2 }),
  /** Whether the operand is falsy, and whether it is truthy. */
  not: row(1, { tests: true, shallow: true }),
  truthy: row(1, { tests: true, shallow: true }),
  is_none: row(1, { tests: true, shallow: true }),
  /** The operands as `print` shows them, joined. */
  format: row([0]),
  array: row([0], { allocates: true }),
  /** (collection, key). With a third operand, `true`, a read past the end fails instead of giving None. */
  index: row([2, 3], { shallow: true, refusesNone: 1 }),
  /** (collection, key, value): the changed collection. */
  set_index: row(3, { updates: true, refusesNone: 1 }),
  /** (array, value): the longer array. */
  push: row(2, { updates: true, refusesNone: 1 }),
  /** `for` loops: `items` makes a sequence of anything iterable, `count` is its length, `item` its nth element. */
  items: row(1, { shallow: true }),
  count: row(1, { shallow: true }),
  item: row(2, { shallow: true }),
  /** (function, arguments...): missing arguments are None, extra ones are dropped. */
  apply: row([1], { calls: true }),
  /** A cell is a variable that a closure or a reference parameter shares. No collection ever holds one. */
  cell: row(1, { stateful: true }),
  load: row(1, { stateful: true }),
  store: row(2, { stateful: true }),
};

export const NAMED_OPS = {
  /** A function of the module, with exactly its number of arguments. */
  call: row([0], { attribute: "function", calls: true }),
  /** A function of the module with its captured values. */
  closure: row([0], { attribute: "function" }),
  /** A free built-in, or an intrinsic that only lowering calls; the names of those begin with a dot. */
  builtin: row([0], { attribute: "builtin", calls: true }),
  /** (receiver, arguments...), chosen at run time: a callable field, then the module's methods, then a built-in. */
  method: row([1], { attribute: "method", calls: true }),
  field: row(1, { attribute: "field", shallow: true, refusesNone: 1 }),
  /** (record, value): the changed record. */
  set_field: row(2, { attribute: "field", updates: true, refusesNone: 1 }),
  /** A module variable. Reading one before it is set fails. */
  get_global: row(0, { attribute: "global", stateful: true }),
  set_global: row(1, { attribute: "global", stateful: true }),
  /** A construct that is analyzed as having every effect, and fails as `unsupported` when executed. */
  opaque: row([0], { attribute: "text" }),
};

export const LAYOUT_OPS = {
  record: row([0], { attribute: "layout", allocates: true }),
  /** Whether the operand is a record of just this layout. */
  is: row(1, { attribute: "layout", tests: true, shallow: true }),
};

export type PlainOp = keyof typeof PLAIN_OPS;
export type NamedOp = keyof typeof NAMED_OPS;
export type LayoutOp = keyof typeof LAYOUT_OPS;
export type Op = PlainOp | NamedOp | LayoutOp;

/** Constants and parameters have an empty row, so that any operand may be looked up. */
export const OPS: Readonly<Record<Op | "const" | "param", OpInfo>> = {
  ...PLAIN_OPS,
  ...NAMED_OPS,
  ...LAYOUT_OPS,
  const: row(0),
  param: row(0),
};

interface RelationInfo {
  /** What holds of two ints when this does not. */
  readonly negated: Relation;
  /** The same with its operands swapped. */
  readonly mirrored: Relation;
  /** Whether the right operand is an upper or a lower bound of the left, and whether it is one that is never reached. */
  readonly boundsAbove: boolean;
  readonly boundsBelow: boolean;
  readonly strict: boolean;
}

export const RELATIONS: Readonly<Record<Relation, RelationInfo>> = {
  eq: { negated: "ne", mirrored: "eq", boundsAbove: true, boundsBelow: true, strict: false },
  ne: { negated: "eq", mirrored: "ne", boundsAbove: false, boundsBelow: false, strict: false },
  lt: { negated: "ge", mirrored: "gt", boundsAbove: true, boundsBelow: false, strict: true },
  le: { negated: "gt", mirrored: "ge", boundsAbove: true, boundsBelow: false, strict: false },
  gt: { negated: "le", mirrored: "lt", boundsAbove: false, boundsBelow: true, strict: true },
  ge: { negated: "lt", mirrored: "le", boundsAbove: false, boundsBelow: true, strict: false },
};
