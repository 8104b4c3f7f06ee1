/** A signature's overloads in terms of kinds: what each does with its variables, and which of them a call may select. */
import type { SignatureType } from "@shapec/ir";
import { type Definition, kindOfType, membersOf, partsOfType } from "@shapec/runtime";
import { BITS_OF_KIND, hasResultLayouts, K, type KindFact } from "./fact.ts";

type Overload = Definition["overloads"][number];

interface Param extends Pick<Overload["params"][number], "type" | "word"> {
  readonly members: readonly SignatureType[];
  readonly hasCallback: boolean;
  /** The kinds of the containers into which the code may look. */
  readonly lookedAt: number;
}

export interface Form {
  readonly params: readonly Param[];
  readonly result: SignatureType;
  readonly minArgs: number;
  readonly maxArgs: number;
  /** The variables whose values go to the result, to a callback or into a cell. */
  readonly outputs: readonly string[];
  readonly moves: boolean;
  /** The variables whose values the code looks at. */
  readonly bounded: readonly string[];
  /** Whether parts of any argument may come out in a place of no known type. */
  readonly leaks: boolean;
  /** Whether it needs or makes boxes, and would do the same with copies of its arguments. */
  readonly mayConvert: boolean;
  /** Whether the result of a converted call may hold boxes that can be taken off. */
  readonly makesBoxes: boolean;
  /** Whether the result may be an int or a `number` that comes from no variable. */
  readonly resultMayBeNumber: boolean;
  /** Whether the ints of the result become `number`s beyond 48 bits. */
  readonly overflows: boolean;
}

const ITERABLE = K.List | K.Collection | K.Iterator | K.String | K.Range | K.Native;

const alternatives = new Map<SignatureType, readonly SignatureType[]>();

/** The same as `membersOf`, worked out once. */
export function alternativesOf(type: SignatureType): readonly SignatureType[] {
  if (!alternatives.has(type)) alternatives.set(type, membersOf(type));
  return alternatives.get(type) as readonly SignatureType[];
}

/** The kinds of one of `membersOf` as a result. */
export function kindsGiven(member: SignatureType): number {
  const kind = kindOfType(member);
  if (kind === "series" && isNamed(partsOfType(member)[0], "number")) return K.FloatSeries;
  return kind ? BITS_OF_KIND[kind] : K.Any;
}

/** The same as a parameter. */
export function kindsTaken(member: SignatureType): number {
  if (isNamed(member, "Iterable")) return ITERABLE;
  const kinds = kindsGiven(member);
  if (kinds & K.List && kinds !== K.Any) return kinds === K.Array ? K.List : K.Series;
  return kinds === K.Float ? K.Numeric : kinds === K.String ? K.Text : kinds;
}

function isNamed(type: SignatureType, name: string): boolean {
  return type.kind === "named" && type.name === name;
}

function within(type: SignatureType): SignatureType[] {
  return [type, ...partsOfType(type).flatMap(within)];
}

export function variablesIn(types: readonly SignatureType[]): string[] {
  return types.flatMap(within).flatMap((type) => (type.kind === "variable" ? [type.name] : []));
}

/** Whether the analysis knows nothing of what a value of this type holds. */
function isOpaque(type: SignatureType): boolean {
  if (type.kind !== "named" || type.name === "Option" || type.name === "Iterable") return false;
  if (type.name === "Result") return false;
  return (kindsGiven(type) & (K.Record | K.Closure | K.Native)) !== 0;
}

function isNumber(type: SignatureType): boolean {
  return type.kind === "named" && (type.name === "number" || type.mayOverflow === true);
}

/** The variables of the keys of maps, and of what sets and priority queues hold. */
function keysIn(types: readonly SignatureType[]): string[] {
  const keyed = types.filter((type) => ["HashMap", "Set", "PriorityQueue"].some((name) => isNamed(type, name)));
  return variablesIn(keyed.map((type) => partsOfType(type)[0]));
}

function formOf({ params, result, bounded: declared = [] }: Overload): Form {
  const inputs = params.flatMap(({ type }) => within(type));
  const callbacks = inputs.filter((type) => type.kind === "function");
  const given = [result, ...callbacks.flatMap((type) => type.params), ...inputs.filter((t) => isNamed(t, "Cell"))];
  const outputs = variablesIn(given).filter((name) => variablesIn(inputs).includes(name));
  const opaque = given.flatMap(within).filter(isOpaque);
  const bounded = [...declared, ...variablesIn(opaque)];
  // An argument that is sought among the keys is hashed like them.
  bounded.push(
    ...keysIn(inputs).filter((name) => params.some(({ type }) => type.kind === "variable" && type.name === name)),
  );
  const leaks = opaque.length > 0;
  const isBlind = (member: SignatureType): boolean =>
    !leaks &&
    (member.kind === "variable"
      ? !bounded.includes(member.name)
      : !isOpaque(member) &&
        partsOfType(member).every((part) => part.kind === "variable" && !declared.includes(part.name)));
  const described = params.map(({ type, word }) => ({
    type,
    word,
    members: membersOf(type),
    hasCallback: within(type).some(({ kind }) => kind === "function"),
    lookedAt: membersOf(type).reduce((kinds, each) => kinds & ~(isBlind(each) ? kindsTaken(each) : 0), K.Container),
  }));
  const holdsNumbers = membersOf(result).some(
    (member) => !isNamed(member, "Series") && partsOfType(member).flatMap(within).some(isNumber),
  );
  const looks = described.some(({ members }) =>
    members.some((each) => kindsTaken(each) & K.Container && !isBlind(each)),
  );
  const makesKeys = keysIn(within(result)).some((name) => !keysIn(inputs).includes(name));
  const isInPlace = params.some(({ word }) => word === "update" || word === "lend");
  return {
    params: described,
    result,
    minArgs: params.findLastIndex(({ optional, variadic }) => !optional && !variadic) + 1,
    maxArgs: params.at(-1)?.variadic ? Infinity : params.length,
    outputs,
    moves: outputs.length > 0,
    bounded,
    leaks,
    mayConvert:
      callbacks.length === 0 &&
      !isInPlace &&
      (outputs.length === 0 ? looks || holdsNumbers : declared.length > 0 || leaks || makesKeys),
    makesBoxes: holdsNumbers || outputs.length > 0,
    resultMayBeNumber: membersOf(result).some((member) => member.kind !== "variable" && kindsGiven(member) & K.Real),
    overflows: within(result).some((type) => type.kind === "named" && type.mayOverflow),
  };
}

const forms = new Map<Definition, readonly Form[]>();

export function formsOf(definition: Definition): readonly Form[] {
  let known = forms.get(definition);
  if (!known) {
    known = definition.overloads.map(formOf);
    forms.set(definition, known);
  }
  return known;
}

export function paramAt({ params }: Form, position: number): Param {
  return params[Math.min(position, params.length - 1)];
}

/** The overloads that may hold, each with the kinds of the first argument that get as far as it. */
export function liveForms(definition: Definition, args: readonly KindFact[]): (readonly [Form, number])[] {
  const all = formsOf(definition);
  if (all.length === 1) return [[all[0], K.Any]];
  const fitting = all.filter(({ minArgs, maxArgs }) => minArgs <= args.length && args.length <= maxArgs);
  const live: (readonly [Form, number])[] = [];
  let rest = args[0]?.kinds ?? K.Any;
  for (const form of fitting) {
    const taken = (i: number): number => paramAt(form, i).members.reduce((bits, each) => bits | kindsTaken(each), 0);
    const sure = (i: number): number => surelyTaken(paramAt(form, i), args[i]);
    if (form === fitting.at(-1)) live.push([form, rest]);
    else if (args.every(({ kinds }, i) => (i === 0 ? rest : kinds) & taken(i))) {
      live.push([form, args.length > 0 ? rest & taken(0) : rest]);
      if (args.every(({ kinds }, i) => i === 0 || !(kinds & ~sure(i)))) rest &= args.length > 0 ? ~sure(0) : 0;
    }
    if (rest === 0) break;
  }
  return live;
}

/** The kinds that match whatever they hold. */
function surelyTaken({ members }: Param, arg: KindFact): number {
  let kinds = 0;
  for (const member of members) {
    if (isNamed(member, "Result") && !hasResultLayouts(arg)) continue;
    const isGeneric = partsOfType(member).every((part) => part.kind === "variable" || isNamed(part, "any"));
    if (member.kind === "function" || (isGeneric && kindsGiven(member) !== K.Native)) kinds |= kindsTaken(member);
  }
  return kinds;
}
