/** The fields and methods of a type, found as a running program would find them. */
import {
  accepts,
  type BuiltinHint,
  type FunctionSymbol,
  findTrait,
  type Namespace,
  signatureOf,
  type TraitSymbol,
} from "@shapec/resolve";
import type { FunctionDecl } from "@shapec/syntax";
import { isOpen } from "./relations.ts";
import { DATE_TIME, DURATION, INT, is, runtimeNameOf, type Type, UNKNOWN, WHOLE } from "./type.ts";
import type { WrittenTypes } from "./written.ts";

/** What a call goes to. */
export type Callee =
  | FunctionSymbol
  | { readonly kind: "builtin"; readonly name: string; readonly definition: BuiltinHint }
  | { readonly kind: "required"; readonly trait: TraitSymbol; readonly decl: FunctionDecl }
  | { readonly kind: "value"; readonly type: Type };

/** Either kind of number may be there, and an array may be a series. */
const RECEIVERS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    int: "number",
    number: "int",
    string: "char",
    char: "string",
    array: "series",
    series: "array",
    Table: "array",
  }).map(([own, alike]) => [own, [own, alike, "any"]]),
);

/** The run-time types whose methods a value of the type may have, nearest first. */
export function receiversOf(type: Type): readonly string[] {
  const own = runtimeNameOf(type);
  return RECEIVERS.get(own) ?? [own, "any"];
}

/** `count` includes the receiver. Without a method that takes so many, it gives one of that name that does not. */
export function findMethod(
  types: WrittenTypes,
  namespace: Namespace,
  owner: Type,
  name: string,
  count: number,
): Callee | undefined {
  const { host, methods } = namespace.program;
  const field = types.fieldsOf(owner)?.get(name);
  if (field && (field.kind === "function" || field.kind === "union" || isOpen(field)))
    return { kind: "value", type: field };
  const { symbol } = owner.details;
  if (symbol?.kind === "trait") return requiredMethod(symbol, name, new Set());
  const receivers = receiversOf(owner);
  const declared = methods.get(name);
  const own = declared?.get(receivers[0]);
  if (own) return own;
  const free = namespace.findValue(name);
  if (free?.kind === "opaque") return { kind: "value", type: UNKNOWN };
  if (free?.kind === "function" && count >= signatureOf(free).required && count <= free.decl.params.length) return free;
  const imported = free?.kind === "builtin" ? host.builtin(free.name) : undefined;
  if (imported && accepts(imported, count)) return { kind: "builtin", name, definition: imported };
  let nearest: BuiltinHint | undefined;
  for (const type of receivers) {
    const alike = declared?.get(type);
    if (alike) return alike;
    for (const { receiver, definition } of host.builtinMethods(name)) {
      if (receiver !== type) continue;
      if (accepts(definition, count)) return { kind: "builtin", name, definition };
      nearest ??= definition;
    }
  }
  const builtin = host.freeBuiltins.get(name);
  const definition = builtin && (accepts(builtin, count) || !nearest) ? builtin : nearest;
  if (definition) return { kind: "builtin", name, definition };
  return free?.kind === "function" ? free : undefined;
}

function requiredMethod(trait: TraitSymbol, name: string, seen: Set<TraitSymbol>): Callee | undefined {
  const decl = trait.decl.methods.find((method) => method.name.name === name);
  if (decl) return { kind: "required", trait, decl };
  seen.add(trait);
  for (const written of trait.decl.supertraits) {
    const parent = written.kind === "namedType" && findTrait(trait.namespace, written);
    const found = parent && !seen.has(parent) && requiredMethod(parent, name, seen);
    if (found) return found;
  }
  return undefined;
}

export const DATE_FIELDS = "year month day hour minute second weekday timestamp timestamp_millis".split(" ");
const WITHOUT_LENGTH = ["number", "bool", "void", "None", "function", "Result"];

/** Undefined if no value of the type has the field. A map has any key as a field. */
export function findField(types: WrittenTypes, owner: Type, name: string): Type | undefined {
  const { symbol, isExact } = owner.details;
  const declared = types.fieldsOf(owner)?.get(name);
  if (declared) return declared;
  const family = owner.family;
  if (!family || family === "union" || symbol?.kind === "enum" || (owner.kind === "object" && !isExact)) return UNKNOWN;
  if (owner === DATE_TIME) return DATE_FIELDS.includes(name) ? WHOLE : undefined;
  if (owner === DURATION || is(owner, "Table") || is(owner, "Range")) return UNKNOWN;
  if (name === "length" && !WITHOUT_LENGTH.includes(family)) return INT;
  return is(owner, "HashMap") ? UNKNOWN : undefined;
}
