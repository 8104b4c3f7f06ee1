/** A signature's overloads in terms of kinds: what each does with its variables, and which of them a call may select. */
import type { SignatureType } from "@shapec/ir";
import { type Definition, isNamed, kindOfType, membersOf, paramAt, partsOfType, takesCount } from "@shapec/runtime";
import { BITS_OF_KIND, hasResultLayouts, K, type KindFact } from "./fact.ts";

type Overload = Definition["overloads"][number];

interface ParamKinds extends Omit<Overload["params"][number], "type"> {
  readonly type: TypeKinds;
  /** The kinds that may match, and those that match whatever they hold, but for a `Result`. */
  readonly taken: number;
  readonly surelyTaken: number;
  readonly takesResult: boolean;
  readonly hasCallback: boolean;
  /** The kinds of the containers into which the code may look. */
  readonly lookedAt: number;
}

export interface OverloadKinds {
  readonly params: readonly ParamKinds[];
  readonly result: TypeKinds;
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

/** A type of a signature in terms of kinds. */
export interface TypeKinds {
  readonly type: SignatureType;
  /** The alternatives, none of which is a union. */
  readonly members: readonly TypeKinds[];
  /** Its `partsOfType`. */
  readonly parts: readonly TypeKinds[];
  /** The kinds of a member as a result, and as a parameter. */
  readonly given: number;
  readonly taken: number;
  readonly variables: readonly string[];
}

export function typeKindsOf(type: SignatureType): TypeKinds {
  const members: TypeKinds[] = [];
  const parts = partsOfType(type).map(typeKindsOf);
  const made = {
    type,
    members,
    parts,
    given: kindsGiven(type),
    taken: kindsTaken(type),
    variables: variablesIn([type]),
  };
  for (const member of membersOf(type)) members.push(member === type ? made : typeKindsOf(member));
  return made;
}

/** The kinds of one of `membersOf` as a result. */
function kindsGiven(member: SignatureType): number {
  const kind = kindOfType(member);
  if (kind === "series" && isNamed(partsOfType(member)[0], "number")) return K.FloatSeries;
  return kind ? BITS_OF_KIND[kind] : K.Any;
}

/** The same as a parameter. */
function kindsTaken(member: SignatureType): number {
  if (isNamed(member, "Iterable")) return ITERABLE;
  const kinds = kindsGiven(member);
  if (kinds & K.List && kinds !== K.Any) return kinds === K.Array ? K.List : K.Series;
  return kinds === K.Float ? K.Numeric : kinds === K.String ? K.Text : kinds;
}

/** The types with all their parts. */
function within(types: readonly SignatureType[], found: SignatureType[] = []): SignatureType[] {
  for (const type of types) {
    found.push(type);
    within(partsOfType(type), found);
  }
  return found;
}

function variablesIn(types: readonly SignatureType[], found: string[] = []): string[] {
  for (const type of types) {
    if (type.kind === "variable") found.push(type.name);
    else variablesIn(partsOfType(type), found);
  }
  return found;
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

function kindsTakenBy(members: readonly SignatureType[]): number {
  return members.reduce((kinds, member) => kinds | kindsTaken(member), 0);
}

/** Whether a value of the member's kinds matches whatever it holds. */
function ignoresContents(member: SignatureType): boolean {
  const isGeneric = partsOfType(member).every((part) => part.kind === "variable" || isNamed(part, "any"));
  return member.kind === "function" || (isGeneric && kindsGiven(member) !== K.Native);
}

function overloadKindsOf({ params, result, bounded: declared = [] }: Overload): OverloadKinds {
  const inputs = within(params.map(({ type }) => type));
  const callbacks = inputs.filter((type) => type.kind === "function");
  const given = [result, ...callbacks.flatMap((type) => type.params), ...inputs.filter((t) => isNamed(t, "Cell"))];
  const supplied = variablesIn(params.map(({ type }) => type));
  const outputs = variablesIn(given).filter((name) => supplied.includes(name));
  const opaque = within(given).filter(isOpaque);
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
  const paramKinds = params.map(({ type, ...param }) => ({
    ...param,
    type: typeKindsOf(type),
    taken: kindsTakenBy(membersOf(type)),
    surelyTaken: kindsTakenBy(
      membersOf(type).filter((member) => ignoresContents(member) && !isNamed(member, "Result")),
    ),
    takesResult: membersOf(type).some((member) => ignoresContents(member) && isNamed(member, "Result")),
    hasCallback: within([type]).some(({ kind }) => kind === "function"),
    lookedAt: membersOf(type).reduce((kinds, each) => kinds & ~(isBlind(each) ? kindsTaken(each) : 0), K.Container),
  }));
  const holdsNumbers = membersOf(result).some(
    (member) => !isNamed(member, "Series") && within(partsOfType(member)).some(isNumber),
  );
  const looks = params.some(({ type }) =>
    membersOf(type).some((each) => kindsTaken(each) & K.Container && !isBlind(each)),
  );
  const makesKeys = keysIn(within([result])).some((name) => !keysIn(inputs).includes(name));
  const isInPlace = params.some(({ word }) => word === "update" || word === "lend");
  return {
    params: paramKinds,
    result: typeKindsOf(result),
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
    overflows: within([result]).some((type) => type.kind === "named" && type.mayOverflow),
  };
}

const described = new Map<Definition, readonly OverloadKinds[]>();

export function overloadsOf(definition: Definition): readonly OverloadKinds[] {
  let known = described.get(definition);
  if (!known) {
    known = definition.overloads.map(overloadKindsOf);
    described.set(definition, known);
  }
  return known;
}

/**
 * Writes into `live`, for each overload, the kinds of the first argument that get as far as it, or 0 if it cannot hold.
 * Gives how many may hold.
 */
export function findLive(overloads: readonly OverloadKinds[], args: readonly KindFact[], live: number[]): number {
  live[0] = K.Any;
  if (overloads.length === 1) return 1;
  let last = overloads.length - 1;
  while (last >= 0 && !takesCount(overloads[last], args.length)) last--;
  let rest = args[0]?.kinds ?? K.Any;
  let count = 0;
  for (let at = 0; at < overloads.length; at++) {
    const overload = overloads[at];
    live[at] = at === last ? rest : takesCount(overload, args.length) ? mayTake(overload, args, rest) : 0;
    if (live[at] === 0) continue;
    count++;
    if (args.every((arg, i) => i === 0 || !(arg.kinds & ~surelyTaken(paramAt(overload, i), arg))))
      rest &= args.length > 0 ? ~surelyTaken(paramAt(overload, 0), args[0]) : 0;
  }
  return count;
}

/** Which of these kinds of the first argument may match, unless another argument cannot. */
function mayTake(overload: OverloadKinds, args: readonly KindFact[], kinds: number): number {
  for (let i = 1; i < args.length; i++) if (!(args[i].kinds & paramAt(overload, i).taken)) return 0;
  return args.length > 0 ? kinds & paramAt(overload, 0).taken : kinds;
}

function surelyTaken(param: ParamKinds, arg: KindFact): number {
  return param.surelyTaken | (param.takesResult && hasResultLayouts(arg) ? K.Record : 0);
}
