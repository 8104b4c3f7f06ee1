/**
 * What the language's own operators give. Their signatures say `any`, or lose what a loop or a pattern knows, so they
 * have rules here. Every other built-in gets its result from its signature alone.
 */
import type { Operand } from "@shapec/ir";
import { isNativeTag, type Values } from "./parts.ts";
import { Atom, NUMERIC, SHAPELESS, type ValueSet } from "./value-set.ts";

type Rule = (values: Values, args: readonly ValueSet[], operands: readonly Operand[]) => ValueSet;

/** What the operators of a native give besides numbers and its own type. Those of any other may give anything. */
const OTHER_RESULTS = new Map(Object.entries({ DateTime: "Duration", Duration: "Duration", Mat: "array" }));

/** Numbers, text, joined arrays and series. What an overload gives is added by the caller. */
const arithmetic: Rule = (values, args) => {
  const all = values.joinAll(args);
  const text = all.atoms & (Atom.string | Atom.char) ? Atom.string : 0;
  const simple = values.atoms(NUMERIC | text | (all.atoms & Atom.decimal));
  const others = values.map(all, (one) => {
    if (one.tag === values.array) return values.holding(one.tag, values.withAtoms(values.contents(all, one), NUMERIC));
    if (!isNativeTag(one.tag)) return simple;
    const other = OTHER_RESULTS.get(one.tag.name);
    if (!other) return values.anythingFrom(values.single(all, one));
    const made = [one.tag, values.tag("collection", other)];
    return values.joinAll(made.map((tag) => values.holding(tag, values.atoms(Atom.Data))));
  });
  return values.join(simple, others);
};

/** What `...rest` leaves of an object. A key that is not evident may be any. */
const without: Rule = (values, [whole], [, ...operands]) => {
  const keys = operands.map(({ op, attr }) => (op === "const" ? attr : undefined));
  const plain = values.merge([whole]);
  if (plain.isFolded) return plain;
  const cases = plain.cases.map(({ tag, parts }) => {
    const left = [...parts].filter(([key]) => !keys.includes(key));
    const absence = keys.includes(undefined) ? Atom.none : 0;
    return { tag, parts: new Map(left.map(([key, part]) => [key, values.withAtoms(part, absence)])) };
  });
  return values.remake(plain, plain.atoms, cases);
};

const RULES: Readonly<Record<string, Rule>> = {
  "add iadd .wrap_add .add_series": (values, args, operands) =>
    values.join(arithmetic(values, args, operands), values.merge(args)),
  "sub mul div neg isub imul idiv ineg rem pow fadd fsub fmul fdiv .wrap_sub .wrap_mul .wrap_pow": arithmetic,
  items: (values, [whole]) =>
    values.withAtoms(values.holding(values.array, values.items(whole)), whole.atoms & (Atom.range | SHAPELESS)),
  item: (values, [sequence]) => values.items(sequence),
  push: (values, [whole, value]) => values.write(whole, undefined, value, values.zero),
  ".merge .plain": (values, args) => values.merge(args),
  ".without": without,
  ".unwrap": (values, [value]) => values.unwrapped(value),
};

export const OPERATOR_RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries(RULES).flatMap(([names, rule]) => names.split(" ").map((name) => [name, rule] as const)),
);
