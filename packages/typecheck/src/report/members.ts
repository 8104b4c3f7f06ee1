/** `unknown-field`, `unknown-method` and `missing-method`. */
import { help, note, suggestion } from "@shapec/ir";
import { findTrait, listNames, type Namespace, type Program } from "@shapec/resolve";
import type { Field, ImplDecl, MethodCall } from "@shapec/syntax";
import { receiversOf } from "../types/members.ts";
import { is, type Type, textOf } from "../types/type.ts";
import type { WrittenTypes } from "../types/written.ts";
import type { Findings } from "./findings.ts";
import { unwrapAdvice } from "./mismatch.ts";

/** The names of the methods that a value of the type has, the user's first. */
export function* methodNames({ methods, host }: Program, owner: Type): Iterable<string> {
  const receivers = receiversOf(owner);
  for (const [name, byType] of methods) if (byType.has(receivers[0])) yield name;
  for (const [name, all] of host.allBuiltinMethods())
    if (all.some(({ receiver }) => receivers.includes(receiver))) yield name;
}

export function warnUnknownField(
  { object, name: field }: Field,
  owner: Type,
  types: WrittenTypes,
  findings: Findings,
): void {
  const { name } = field;
  const { symbol } = owner.details;
  const { methods, host } = findings.program;
  const fields = types.fieldsOf(owner);
  const receivers = receiversOf(owner);
  const isMethod =
    methods.get(name)?.has(receivers[0]) ||
    host.builtinMethods(name).some(({ receiver }) => receivers.includes(receiver));
  const [similar] = isMethod
    ? [help(`\`${name}\` is a method: write \`${name}()\``)]
    : findings.suggest(field, fields?.keys() ?? ["length"]);
  const listed = fields ? [note(`it has ${listNames([...fields.keys()]) || "none"}`, symbol?.decl.name)] : [];
  const otherwise = help(fields ? "use one of those, or add the field" : "check the value's type");
  const advice = is(owner, "Result") ? unwrapAdvice(object) : (similar ?? otherwise);
  findings.warn("unknown-field", `\`${textOf(owner)}\` has no field \`${name}\``, field, [...listed, advice]);
}

/** What other languages call Shape's methods. */
const FOREIGN: Readonly<Record<string, readonly string[]>> = {
  append: ["push"],
  contains: ["includes", "has"],
  insert: ["set", "add"],
  put: ["set"],
  remove: ["delete"],
  size: ["len"],
  strip: ["trim"],
  upper: ["toUpperCase"],
  lower: ["toLowerCase"],
};

export function warnUnknownMethod({ object, name: method }: MethodCall, owner: Type, findings: Findings): void {
  const { name } = method;
  const { host } = findings.program;
  const receivers = receiversOf(owner);
  const has = (other: string): boolean =>
    host.builtinMethods(other).some(({ receiver }) => receivers.includes(receiver));
  const usual = Object.hasOwn(FOREIGN, name) ? FOREIGN[name].find(has) : undefined;
  const [similar] = usual
    ? [suggestion(`did you mean \`${usual}\`?`, method, usual)]
    : findings.suggest(method, methodNames(findings.program, owner));
  const otherwise = help(`declare it with \`extend ${owner.name} { method ${name}() { ... } }\``);
  const advice = is(owner, "Result") ? unwrapAdvice(object) : (similar ?? otherwise);
  findings.warn("unknown-method", `\`${textOf(owner)}\` has no method \`${name}\``, method, [advice]);
}

export function checkImpl(impl: ImplDecl, namespace: Namespace, types: WrittenTypes, findings: Findings): void {
  const trait = findTrait(namespace, impl.trait);
  const target = types.resolve(types.topOf(namespace), impl.target);
  const written = new Set(impl.methods.map(({ name }) => name.name));
  const missing = trait ? types.missingMethods(target, trait).filter(({ name }) => !written.has(name.name)) : [];
  if (missing.length === 0) return;
  const names = listNames(missing.map(({ name }) => name.name));
  findings.warn(
    "missing-method",
    `\`${impl.target.name}\` lacks ${names}, which \`${impl.trait.name}\` requires`,
    impl.trait,
    [note("required here", missing[0].name), help("add it to the `impl`, or give it a default body in the trait")],
  );
}
