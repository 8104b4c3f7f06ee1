/**
 * Every operation of the IR, with its number of operands. What they compute is defined once, in `consteval`.
 * The three tables differ in what an instruction carries besides its operands: nothing, a name or a layout.
 */
export const ANY = -1;

export const PLAIN_OPS = {
  // Generic: they look at the run-time types, and `add sub mul div neg` call a record's method of that name.
  add: 2,
  sub: 2,
  mul: 2,
  div: 2,
  rem: 2,
  pow: 2,
  neg: 1,
  // Chosen where the left operand's static kind is int, string or the like: as above, but they never call a method.
  iadd: 2,
  isub: 2,
  imul: 2,
  idiv: 2,
  ineg: 1,
  // Chosen where static kinds say `number`: an int operand counts as a number.
  fadd: 2,
  fsub: 2,
  fmul: 2,
  fdiv: 2,
  frem: 2,
  fpow: 2,
  bit_and: 2,
  bit_or: 2,
  bit_xor: 2,
  bit_not: 1,
  shl: 2,
  shr: 2,
  eq: 2,
  ne: 2,
  // Generic order fails on NaN; the `f` forms give false.
  lt: 2,
  le: 2,
  gt: 2,
  ge: 2,
  flt: 2,
  fle: 2,
  fgt: 2,
  fge: 2,
  /** Whether the operand is falsy, and whether it is truthy. */
  not: 1,
  truthy: 1,
  is_none: 1,
  /** The operands as `print` shows them, joined. */
  format: ANY,
  array: ANY,
  /** (collection, key) */
  index: 2,
  /** (collection, key, value): the changed collection. */
  set_index: 3,
  /** (array, value): the longer array. */
  push: 2,
  /** `for` loops: `items` makes a sequence of anything iterable, `count` is its length, `item` its nth element. */
  items: 1,
  count: 1,
  item: 2,
  /** (function, arguments...): missing arguments are None, extra ones are dropped. */
  apply: ANY,
  /** A cell is a variable that a closure or a reference parameter shares. No collection ever holds one. */
  cell: 1,
  load: 1,
  store: 2,
} as const;

export const NAMED_OPS = {
  /** A function of the module, with exactly its number of arguments. */
  call: ANY,
  /** A function of the module with its captured values. */
  closure: ANY,
  /** A free built-in, or an intrinsic that only lowering calls; the names of those begin with a dot. */
  builtin: ANY,
  /** (receiver, arguments...), chosen at run time: a callable field, then the module's methods, then a built-in. */
  method: ANY,
  field: 1,
  /** (record, value): the changed record. */
  set_field: 2,
  /** A module variable. Reading one before it is set fails. */
  get_global: 0,
  set_global: 1,
  /** A construct that is analyzed as having every effect, and fails as `unsupported` when executed. */
  opaque: ANY,
} as const;

export const LAYOUT_OPS = {
  record: ANY,
  /** Whether the operand is a record of just this layout. */
  is: 1,
} as const;

export type PlainOp = keyof typeof PLAIN_OPS;
export type NamedOp = keyof typeof NAMED_OPS;
export type LayoutOp = keyof typeof LAYOUT_OPS;
export type Op = PlainOp | NamedOp | LayoutOp;

export const ARITY: Readonly<Record<Op, number>> = { ...PLAIN_OPS, ...NAMED_OPS, ...LAYOUT_OPS };
