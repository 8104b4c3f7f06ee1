/** How types combine, and when one will do for another. Where a type is not certain, it always will. */
import { appended } from "@shapec/ir";
import {
  arrayOf,
  DECIMAL,
  FUNCTION,
  HOLE,
  INT,
  is,
  isSized,
  mapParts,
  NEVER,
  NONE,
  NUMBER,
  named,
  objectOf,
  RANGE,
  STRING,
  Type,
  tupleOf,
  UNIT,
  UNKNOWN,
  WHOLE,
} from "./type.ts";

export function isOpen(type: Type): boolean {
  return type.family === undefined;
}

export function isInt(type: Type): boolean {
  return is(type, "int") || isSized(type);
}

export function isList(type: Type): boolean {
  return is(type, "Array") || is(type, "Series");
}

export function membersOf(type: Type): readonly Type[] {
  return type.kind === "union" ? type.args : [type];
}

export function isOption(type: Type): boolean {
  return type.kind === "union" && type.args.includes(NONE);
}

/** `Option<T>` as `T`. */
export function present(type: Type): Type {
  if (!isOption(type)) return type;
  if (type.args.length === 2 && type.args[0] !== type.args[1]) return type.args[type.args[0] === NONE ? 1 : 0];
  const others = type.args.filter((member) => member !== NONE);
  return others.length === 1 ? others[0] : new Type("union", "", others);
}

export function optionOf(type: Type): Type {
  if (type === NONE || isOption(type)) return type;
  return new Type("union", "", type.kind === "union" ? [...type.args, NONE] : [type, NONE]);
}

/** What is left of an Option or a Result that has succeeded. */
export function unwrapped(type: Type): Type {
  const value = present(type);
  return is(value, "Result") ? value.arg(0) : value === NONE ? UNKNOWN : value;
}

const ONE_ELEMENT = ["Array", "Series", "Set", "Deque", "PriorityQueue", "Iterator", "Table", "Iterable"];

/** What a loop over it gets. Undefined if there can be no such loop. */
export function elementOf(type: Type): Type | undefined {
  if (type.kind === "tuple") return joinAll(type.args);
  if (type === RANGE) return INT;
  if (type === HOLE) return HOLE;
  if (isOpen(type) || type.kind === "union" || type.family === "record") return UNKNOWN;
  if (type.family === "string") return STRING;
  if (type.name === "HashMap") return tupleOf([type.arg(0), type.arg(1)]);
  return ONE_ELEMENT.includes(type.name) ? type.arg(0) : undefined;
}

const MAX_MEMBERS = 5;

/** A type that has the values of both. */
export function join(a: Type, b: Type): Type {
  if (a === b || b === NEVER) return a;
  if (a === NEVER || a === HOLE) return b;
  if (b === HOLE) return a;
  const merged = a.kind !== "union" && b.kind !== "union" && merge(a, b);
  if (merged) return merged;
  let members = a.kind === "union" ? [...a.args] : [a];
  for (const member of membersOf(b)) {
    const at = members.findIndex((other) => merge(other, member));
    if (at < 0) members = appended(members, member);
    else members[at] = merge(members[at], member) as Type;
  }
  const isLost = members.length > MAX_MEMBERS || a === UNKNOWN || b === UNKNOWN || a.size + b.size > 100;
  return isLost ? UNKNOWN : members.length === 1 ? members[0] : new Type("union", "", members);
}

export function joinAll(types: readonly Type[]): Type {
  return types.length === 0 ? HOLE : types.reduce(join);
}

/** One type that is no union, if the two are alike. */
function merge(a: Type, b: Type): Type | undefined {
  if (a === b) return a;
  if (a === NONE || b === NONE) return undefined;
  if (a === HOLE || b === HOLE) return a === HOLE ? b : a;
  if (a === UNKNOWN || b === UNKNOWN) return UNKNOWN;
  const kind = a.family;
  if (kind !== b.family) return undefined;
  if (kind === "number") return isInt(a) && isInt(b) ? INT : widerNumber(a, b, true);
  if (kind === "string") return STRING;
  if (kind === "function") return FUNCTION;
  const [first, second] = [a.details.fields, b.details.fields];
  if (first && second) {
    const fields = new Map(first);
    for (const [key, field] of second) fields.set(key, join(first.get(key) ?? HOLE, field));
    return objectOf(fields, !!a.details.isExact && !!b.details.isExact);
  }
  const isSame = a.kind === b.kind && a.name === b.name && a.details.symbol === b.details.symbol;
  if (isSame && a.kind !== "variable" && a.args.length === b.args.length) {
    const args = a.args.map((arg, i) => join(arg, b.args[i]));
    if (args.every((arg, i) => arg === a.args[i])) return a;
    return a.kind === "tuple" ? tupleOf(args) : named(a.name, args, { symbol: a.details.symbol });
  }
  return isList(a) && isList(b) ? arrayOf(join(elementOf(a) as Type, elementOf(b) as Type)) : undefined;
}

/** The type of arithmetic on two numbers, not both ints. If `isChoice`, the value is one of the two. */
export function widerNumber(a: Type, b: Type, isChoice: boolean): Type {
  if (isChoice && (isInt(a) || isInt(b))) return a === DECIMAL || b === DECIMAL ? DECIMAL : WHOLE;
  if (a === NUMBER || b === NUMBER) return NUMBER;
  return a === WHOLE || b === WHOLE ? WHOLE : DECIMAL;
}

/** What still holds of a value that may be changed, or that goes to other code. */
export function loosened(type: Type): Type {
  if (type.details.quotient) return INT;
  if (type === NONE || type === NEVER) return HOLE;
  return type.kind === "union" ? new Type("union", "", type.args) : mapParts(type, loosened);
}

/** The same, for a value whose objects may gain fields. */
export function opened(type: Type): Type {
  const open = mapParts(type, opened);
  return open.details.isExact ? objectOf(open.details.fields ?? new Map(), false) : open;
}

/** Tells the fields of a struct, and whether a type has the methods of a trait. */
export interface Declarations {
  fieldsOf(type: Type): ReadonlyMap<string, Type> | undefined;
  satisfies(type: Type, trait: Type): boolean;
}

/** Whether some value of the type `given` has the type `wanted`. */
export function mayFit(given: Type, wanted: Type, declared: Declarations): boolean {
  if (given === wanted || isOpen(given)) return true;
  if (given.kind === "union") {
    if (isOption(given) && membersOf(wanted).includes(NONE)) return mayFit(present(given), wanted, declared);
    const fits = (member: Type): boolean => mayFit(member, wanted, declared);
    return given.details.isChoice ? given.args.every(fits) : given.args.some(fits);
  }
  if (wanted.kind === "union") return wanted.args.some((member) => mayFit(given, member, declared));
  if (wanted.details.symbol?.kind === "trait") return declared.satisfies(given, wanted);
  if (is(wanted, "Iterable")) return elementOf(given) !== undefined;
  if (is(wanted, "Mat")) return given.family === "array";
  if (isOpen(wanted) || wanted === UNIT) return true;
  // A function that is declared to give a Result may give the bare value, which `?` passes on.
  if (is(wanted, "Result")) return mayFit(is(given, "Result") ? given.arg(0) : given, wanted.arg(0), declared);
  if (given === UNIT) return wanted === NONE;
  // `std::core::set` keeps a set in a map, and a map is read like an object.
  if (is(given, "HashMap") && (is(wanted, "Set") || wanted.kind === "object")) return true;
  const kind = given.family;
  if (kind !== wanted.family) return false;
  if (kind === "record") return recordMayFit(given, wanted, declared);
  if (kind === "function") return true;
  if (kind === "array" && (given.kind !== "tuple" || wanted.kind !== "tuple"))
    return mayFit(elementOf(given) as Type, elementOf(wanted) as Type, declared);
  return given.args.every((arg, i) => mayFit(arg, wanted.arg(i), declared));
}

function recordMayFit(given: Type, wanted: Type, declared: Declarations): boolean {
  const { symbol } = given.details;
  if (symbol && symbol === wanted.details.symbol)
    return given.args.every((arg, i) => mayFit(arg, wanted.arg(i), declared));
  const [has, needs] = [declared.fieldsOf(given), declared.fieldsOf(wanted)];
  if (!has || !needs) return wanted.kind === "object" && needs?.size === 0;
  // Another struct does as well, if it has the fields. Those of a struct may lead back to it, so they are not compared.
  for (const [key, field] of needs) {
    const own = has.get(key);
    if (own ? !symbol && !mayFit(own, field, declared) : (symbol || given.details.isExact) && !isOption(field))
      return false;
  }
  return true;
}
