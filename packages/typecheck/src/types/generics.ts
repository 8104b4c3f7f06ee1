/** What the type variables of a callee stand for at one call. */
import { elementOf, familyOf, isList, isOption, join, joinAll, membersOf, optionOf, present } from "./relations.ts";
import { HOLE, is, mapParts, NONE, type Type, UNKNOWN } from "./type.ts";

export type Bindings = Map<Type, Type>;

/** Learns from a value of type `given` in a place of type `wanted`. A variable gets the join of all that it meets. */
export function bind(wanted: Type, given: Type, bindings: Bindings): void {
  if (wanted.kind === "variable") {
    bindings.set(wanted, join(bindings.get(wanted) ?? HOLE, given));
    return;
  }
  if (wanted.size === 1 || given === HOLE) return;
  if (wanted.kind === "union") {
    for (const member of membersOf(given)) {
      if (member === NONE && isOption(wanted)) continue;
      const isLike = (each: Type): boolean => each.name === member.name || (isList(each) && isList(member));
      const place = wanted.args.find(isLike) ?? wanted.args.find(({ kind }) => kind === "variable");
      for (const each of place && familyOf(member) ? [place] : wanted.args) bind(each, member, bindings);
    }
    return;
  }
  const value = present(given);
  const { fields, result } = wanted.details;
  if (result) bind(result, value.details.result ?? UNKNOWN, bindings);
  else if (fields) for (const [key, field] of fields) bind(field, value.details.fields?.get(key) ?? UNKNOWN, bindings);
  else if (value.kind === wanted.kind && value.name === wanted.name)
    for (const [i, arg] of wanted.args.entries()) bind(arg, value.arg(i), bindings);
  else {
    const holdsElements = familyOf(wanted) === "array" || is(wanted, "Iterable");
    for (const arg of wanted.args) bind(arg, (holdsElements && elementOf(value)) || UNKNOWN, bindings);
  }
}

export function substitute(type: Type, bindings: Bindings, unbound: Type = HOLE): Type {
  if (type.kind === "variable") return bindings.get(type) ?? unbound;
  if (!hasVariables(type)) return type;
  if (type.kind !== "union") return mapParts(type, (part) => substitute(part, bindings, unbound));
  const others = joinAll(membersOf(present(type)).map((member) => substitute(member, bindings, unbound)));
  return isOption(type) ? optionOf(others) : others;
}

export function hasVariables(type: Type): boolean {
  return mentions(type, undefined);
}

/** Whether the variable, or else any variable, occurs in the type. */
export function mentions(type: Type, variable: Type | undefined): boolean {
  if (type.size === 1) return variable ? type === variable : type.kind === "variable";
  const { fields, result } = type.details;
  if (result && mentions(result, variable)) return true;
  for (const part of fields?.values() ?? type.args) if (mentions(part, variable)) return true;
  return false;
}
