/** What a signature says of every call, whichever overload holds. Most analyses need no more than this. */
import type { SignatureParam, SignatureType } from "@shapec/ir";
import { isKind, type Kind } from "./kind.ts";
import { parseSignature, type Signature, type Word, type WordedOverload } from "./signature.ts";

/** `keep` and `call` retain an argument, `update` updates and `lend` lends it. Any other is only read. */
export type ArgumentUse = "retains" | "updates" | "lends" | "reads";

export interface SignatureSummary {
  readonly overloads: readonly WordedOverload[];
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly uses: readonly ArgumentUse[];
  readonly callbacks: readonly number[];
  readonly numeric: readonly number[];
  readonly returns: Kind | undefined;
  readonly resultKinds: readonly Kind[] | undefined;
  readonly elementKinds: readonly Kind[] | undefined;
}

export function summaryOf(signature: Signature): SignatureSummary {
  const overloads = parseSignature(signature);
  const words: (Word | undefined)[] = [undefined];
  let minArgs = Infinity;
  let maxArgs = 0;
  for (const { params } of overloads) {
    for (let at = 0; at < params.length; at++) words[at] ??= params[at].word;
    minArgs = Math.min(minArgs, params.findLastIndex(({ optional, variadic }) => !optional && !variadic) + 1);
    maxArgs = Math.max(maxArgs, params.at(-1)?.variadic ? Infinity : params.length);
  }
  const positionsOf = (wanted: Word): number[] => words.flatMap((word, at) => (word === wanted ? [at] : []));
  const results = overloads.flatMap(({ result }) => membersOf(result));
  const resultKinds = kindsOf(results);
  const returns = resultKinds?.length === 1 ? resultKinds[0] : undefined;
  const isList = returns === "array" || returns === "series";
  return {
    overloads,
    minArgs,
    maxArgs,
    uses: words.map(useFor),
    callbacks: positionsOf("call"),
    numeric: positionsOf("numbers"),
    returns,
    resultKinds,
    elementKinds: isList ? kindsOf(results.flatMap(partsOfType).flatMap(membersOf)) : undefined,
  };
}

function useFor(word: Word | undefined): ArgumentUse {
  if (word === "keep" || word === "call") return "retains";
  return word === "update" ? "updates" : word === "lend" ? "lends" : "reads";
}

/** The alternatives of a type, none of which is a union, an `Option` or an `int*`. */
export function membersOf(type: SignatureType): SignatureType[] {
  if (type.kind === "union") return type.members.flatMap(membersOf);
  if (type.kind !== "named") return [type];
  if (type.mayOverflow) return ["int", "number"].map((name) => ({ kind: "named", name, args: [] }));
  return type.name === "Option" ? [{ kind: "named", name: "none", args: [] }, ...membersOf(type.args[0])] : [type];
}

export function isNamed(type: SignatureType, name: string): boolean {
  return type.kind === "named" && type.name === name;
}

/** The parameter that takes the argument at this position. The last one may be variadic. */
export function paramAt<Param>({ params }: { readonly params: readonly Param[] }, position: number): Param {
  return params[Math.min(position, params.length - 1)];
}

export function takesCount(
  { params }: { readonly params: readonly Pick<SignatureParam, "optional" | "variadic">[] },
  count: number,
): boolean {
  const isEnough = params.every(({ optional, variadic }, at) => at < count || optional || variadic);
  return isEnough && (count <= params.length || params.at(-1)?.variadic === true);
}

export function partsOfType(type: SignatureType): readonly SignatureType[] {
  switch (type.kind) {
    case "named":
      return type.args;
    case "variable":
      return [];
    case "union":
      return type.members;
    case "tuple":
      return type.elements;
    case "object":
      return [...type.fields.values()];
    case "function":
      return [...type.params, type.result];
  }
}

/** The kind of the values of one of `membersOf`, or undefined if they may have any. */
export function kindOfType(member: SignatureType): Kind | undefined {
  if (member.kind === "variable" || member.kind === "union") return undefined;
  if (member.kind !== "named")
    return member.kind === "tuple" ? "array" : member.kind === "object" ? "record" : "function";
  const { name } = member;
  if (name === "any" || name === "Iterable" || name === "Type") return undefined;
  if (name === "object" || name === "Result") return "record";
  if (name === "Array" || name === "Series" || name === "Cell") return name.toLowerCase() as Kind;
  return isKind(name) ? name : "native";
}

function kindsOf(members: readonly SignatureType[]): Kind[] | undefined {
  const kinds = [...new Set(members.map(kindOfType))];
  return kinds.includes(undefined) ? undefined : (kinds as Kind[]);
}

/** The types of the natives that a value of this type may be or hold. */
export function nativeTypesIn(type: SignatureType): string[] {
  const isNative = type.kind === "named" && type.name !== "Option" && kindOfType(type) === "native";
  return [...(isNative ? [type.name] : []), ...partsOfType(type).flatMap(nativeTypesIn)];
}

/** Whether values of the variable come into the code through a parameter of this type. */
function supplies(type: SignatureType, variable: string): boolean {
  if (type.kind === "variable") return type.name === variable;
  return (type.kind === "function" ? [type.result] : partsOfType(type)).some((part) => supplies(part, variable));
}

/** Whether the result is an array of nothing but the elements of the first argument. */
export function keepsElements({ params: [first, ...others], result }: WordedOverload): boolean {
  const variableIn = (type: SignatureType | undefined): string | undefined =>
    type?.kind === "named" && type.name === "Array" && type.args[0].kind === "variable" ? type.args[0].name : undefined;
  const element = variableIn(result);
  return !!element && variableIn(first?.type) === element && !others.some(({ type }) => supplies(type, element));
}
