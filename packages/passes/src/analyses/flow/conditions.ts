/**
 * Decides the branches that test a value's type. Lowering chooses among a field, a method and a free function by such
 * tests, and between an argument and its default, so following both ways would charge a call with a namesake.
 */
import { ELEMENT, type Module, type Operand, UNIT } from "@shapec/ir";
import { Atom, type Case, SCALARS, type ValueSet } from "./value-set.ts";

/** Whether a test can hold and whether it can fail, as bits. */
const [HOLDS, FAILS] = [1, 2];
const EITHER = HOLDS | FAILS;

const ways = (holds: boolean): number => (holds ? HOLDS : FAILS);

/** `mayHaveMethod` says whether a value that a built-in made can have this method of the module's. */
export function decide(
  condition: Operand,
  setOf: (operand: Operand) => ValueSet,
  module: Module,
  mayHaveMethod: (method: string) => boolean,
): boolean | undefined {
  const { op, attr, args } = condition;
  if (args.length === 0) return undefined;
  const set = setOf(args[0]);
  const detail = args[1]?.op === "const" ? args[1].attr : undefined;
  const isType = (test: (type: string) => boolean, ofUndeclared = EITHER, ofData = EITHER): number =>
    outcomes(set, ({ tag }) => ways(test(tag.form === "function" ? "function" : tag.name)), test, ofUndeclared, ofData);
  let found = EITHER;
  if (op === "is_none") found = isType((type) => type === "none");
  else if (op === "eq" && detail === UNIT) found = isType((type) => type === "unit");
  else if (op === "is") {
    const isOf = ({ tag }: Case): number =>
      tag.name === (attr.type || "object") && tag.detail === attr.variant ? (attr.type ? HOLDS : EITHER) : FAILS;
    found = outcomes(set, isOf, () => false, EITHER, EITHER);
  } else if (op === "builtin" && typeof detail === "string") {
    if (attr === ".is_type" && detail === "function") found = isType((type) => type === detail, FAILS, FAILS);
    else if (attr === ".is_type" && detail === "array") found = isType((type) => type === detail);
    else if (attr === ".is_type" && detail === "Iterator") found = isType((type) => type === detail, FAILS, FAILS);
    else if (attr === ".has_method") {
      const types = module.methods.get(detail);
      found = isType((type) => types?.has(type) ?? false, FAILS, mayHaveMethod(detail) ? EITHER : FAILS);
    } else if (attr === ".has_field") {
      const has = ({ tag, parts }: Case): number => {
        if (tag.form !== "record") return FAILS;
        const field = parts.get(detail);
        if (set.isFolded || parts.has(ELEMENT) || (field && field.atoms & Atom.none)) return EITHER;
        return ways(field !== undefined);
      };
      found = outcomes(set, has, () => false, EITHER, EITHER);
    }
  }
  return found === HOLDS ? true : found === FAILS ? false : undefined;
}

function outcomes(
  { atoms, cases }: ValueSet,
  ofCase: (one: Case) => number,
  ofType: (type: string) => boolean,
  ofUndeclared: number,
  ofData: number,
): number {
  let found = atoms & Atom.Any ? EITHER : 0;
  if (atoms & Atom.Undeclared) found |= ofUndeclared;
  if (atoms & Atom.Data) found |= ofData;
  if (atoms & Atom.Given) found |= ways(ofType("function"));
  for (const type of SCALARS) if (atoms & Atom[type]) found |= ways(ofType(type));
  for (const one of cases) found |= ofCase(one);
  return found;
}
