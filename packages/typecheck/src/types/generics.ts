/** What the type variables of a callee stand for at one call. */
import { elementOf, isList, isOption, join, joinAll, membersOf, optionOf, present } from "./relations.ts";
import { HOLE, is, mapParts, NONE, type Type, UNKNOWN } from "./type.ts";

/** Most callees have no variable, and few have three, so a list is cheaper than a map. */
export class Bindings {
  private latest: Binding | undefined = undefined;

  get(variable: Type): Type | undefined {
    return this.find(variable)?.type;
  }

  set(variable: Type, type: Type): void {
    const binding = this.find(variable);
    if (binding) binding.type = type;
    else this.latest = { variable, type, earlier: this.latest };
  }

  private find(variable: Type): Binding | undefined {
    let binding = this.latest;
    while (binding && binding.variable !== variable) binding = binding.earlier;
    return binding;
  }
}

interface Binding {
  readonly variable: Type;
  type: Type;
  readonly earlier: Binding | undefined;
}

/** Learns from a value of type `given` in a place of type `wanted`. A variable gets the join of all that it meets. */
export function bind(wanted: Type, given: Type, bindings: Bindings): void {
  if (wanted.kind === "variable") {
    bindings.set(wanted, join(bindings.get(wanted) ?? HOLE, given));
    return;
  }
  if (!wanted.hasVariables || given === HOLE) return;
  if (wanted.kind === "union") {
    for (const member of membersOf(given)) {
      if (member === NONE && isOption(wanted)) continue;
      const isLike = (each: Type): boolean => each.name === member.name || (isList(each) && isList(member));
      const place = wanted.args.find(isLike) ?? wanted.args.find(({ kind }) => kind === "variable");
      for (const each of place && member.family ? [place] : wanted.args) bind(each, member, bindings);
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
    const holdsElements = wanted.family === "array" || is(wanted, "Iterable");
    for (const arg of wanted.args) bind(arg, (holdsElements && elementOf(value)) || UNKNOWN, bindings);
  }
}

export function substitute(type: Type, bindings: Bindings, unbound: Type = HOLE): Type {
  if (type.kind === "variable") return bindings.get(type) ?? unbound;
  if (!type.hasVariables) return type;
  if (type.kind !== "union") return mapParts(type, (part) => substitute(part, bindings, unbound));
  const others = joinAll(membersOf(present(type)).map((member) => substitute(member, bindings, unbound)));
  return isOption(type) ? optionOf(others) : others;
}

export function mentions(type: Type, variable: Type): boolean {
  if (type.size === 1) return type === variable;
  const { fields, result } = type.details;
  if (result && mentions(result, variable)) return true;
  return (fields ? [...fields.values()] : type.args).some((part) => mentions(part, variable));
}
