/** The signatures of built-ins and of declared functions, in the checker's types. */
import type { Overload, SignatureType, Span } from "@shapec/ir";
import type { BuiltinHint } from "@shapec/resolve";
import { optionOf } from "./relations.ts";
import { functionOf, NUMBER, named, objectOf, SIMPLE_TYPES, Type, textOf, tupleOf, UNKNOWN, WHOLE } from "./type.ts";

export interface Parameter {
  readonly name: string;
  readonly type: Type;
  readonly isOptional: boolean;
  /** It takes all further arguments, each of the type. */
  readonly isRest: boolean;
  /** Where its type is written. */
  readonly written?: Span;
}

/** A method's receiver is its first parameter. */
export interface FunctionType {
  readonly params: readonly Parameter[];
  readonly result: Type;
}

export function takes({ params }: FunctionType, count: number): boolean {
  if (count > params.length) return params.at(-1)?.isRest ?? false;
  return params.every(({ isOptional, isRest }, i) => i < count || isOptional || isRest);
}

export function parameterAt({ params }: FunctionType, index: number): Parameter | undefined {
  return params[index] ?? (params.at(-1)?.isRest ? params.at(-1) : undefined);
}

export function parameterText({ name, type, isOptional, isRest }: Parameter): string {
  return `${isRest ? "..." : ""}${name}${isOptional ? "?" : ""}: ${textOf(type)}`;
}

const converted = new WeakMap<BuiltinHint, readonly FunctionType[]>();
const variables = new Map<string, Type>();

export function overloadsOf(builtin: BuiltinHint): readonly FunctionType[] {
  let overloads = converted.get(builtin);
  if (!overloads) {
    overloads = builtin.overloads.map(convertOverload);
    converted.set(builtin, overloads);
  }
  return overloads;
}

function convertOverload({ params, result }: Overload): FunctionType {
  return {
    params: params.map(({ name, type, optional, variadic }) => ({
      name,
      type: convert(type, false),
      isOptional: optional,
      isRest: variadic,
      written: undefined,
    })),
    result: convert(result, true),
  };
}

function convert(type: SignatureType, isResult: boolean): Type {
  const all = (types: readonly SignatureType[]): Type[] => types.map((each) => convert(each, isResult));
  switch (type.kind) {
    case "variable":
      if (!variables.has(type.name)) variables.set(type.name, new Type("variable", type.name));
      return variables.get(type.name) as Type;
    case "tuple":
      return tupleOf(all(type.elements));
    case "object":
      return objectOf(new Map(Array.from(type.fields, ([key, field]) => [key, convert(field, isResult)])), isResult);
    case "function":
      return functionOf(
        type.params.map((each) => convert(each, true)),
        convert(type.result, false),
        0,
      );
    case "union": {
      const members = all(type.members).flatMap((member) => (member.kind === "union" ? member.args : [member]));
      const isWhole = members.length === 2 && members[0].name === "int" && members[1].name === "number";
      return isWhole ? WHOLE : new Type("union", "", members);
    }
    case "named": {
      const args = all(type.args);
      if (type.name === "Option") return type.isTrusted && isResult ? args[0] : optionOf(args[0] ?? UNKNOWN);
      const simple = SIMPLE_TYPES.get(type.name);
      return simple === NUMBER && isResult ? WHOLE : (simple ?? named(type.name, args));
    }
  }
}
