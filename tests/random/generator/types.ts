/** The types of generated programs. Arrays other than stacks are never empty, so that most indexing succeeds. */
export const ANNOTATIONS = {
  int: "int",
  /** From 0 to 47: a count of bits. */
  small: "int",
  number: "number",
  bool: "bool",
  string: "string",
  /** Any scalar: `1`, `1.0` and `"1"` must not be confused. */
  mixed: undefined,
  ints: "Array<int>",
  stack: "Array<int>",
  numbers: "Array<number>",
  series: "Array<number>",
  grid: "Array<Array<int>>",
  point: "Point",
  /** It has the operator traits of Shape 0.3. */
  ring: "Ring",
  /** A Mutex that holds ints. */
  mutex: undefined,
  atomic: undefined,
  /** An array of a `number` and ints, which analyses know by position. */
  pair: undefined,
  bag: "Bag",
  bags: "Array<Bag>",
  object: undefined,
  figure: "Figure",
  option: "Option<int>",
  result: "Result<int>",
  counts: "HashMap<string, int>",
  groups: "HashMap<int, Array<int>>",
  /** From int to int. */
  closure: undefined,
  /** A closure from nothing to ints. */
  getter: undefined,
} as const;

export type Type = keyof typeof ANNOTATIONS;

export const TYPES = Object.keys(ANNOTATIONS) as Type[];

export const COLLECTIONS: readonly Type[] = [
  "ints",
  "ints",
  "stack",
  "stack",
  "numbers",
  "grid",
  "grid",
  "bag",
  "bags",
  "object",
  "groups",
];

export const ELEMENTS: Partial<Record<Type, Type>> = { ints: "int", numbers: "number", grid: "ints", bags: "bag" };

/** The type of what can be pushed. */
export const PUSHED: Partial<Record<Type, Type>> = { ...ELEMENTS, stack: "int" };

export const FIELDS: Partial<Record<Type, Record<string, Type>>> = {
  point: { x: "int", y: "number" },
  ring: { slots: "ints" },
  bag: { n: "int", items: "ints", at: "point" },
  object: { a: "int", xs: "ints", rows: "grid" },
};

/** Whether a value of type `whole` is a `part`, or has one among its fields and elements. */
export function contains(whole: Type, part: Type): boolean {
  const element = ELEMENTS[whole];
  if (whole === part || (element && contains(element, part))) return true;
  return Object.values(FIELDS[whole] ?? {}).some((field) => contains(field, part));
}
