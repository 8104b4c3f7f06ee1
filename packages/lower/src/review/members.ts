/** `unknown-field` and `unknown-method`, on values whose type is certain. */
import { help, note, suggestion } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { listNames } from "@shapec/resolve";
import type { Name } from "@shapec/syntax";
import { ANYTHING, builtinType, type WrittenType } from "./declared-types.ts";
import type { Findings } from "./findings.ts";
import { isCore } from "./mismatch.ts";

/** `Option<T>` as `T`: None has no members, so only the other side can be meant. */
export function present(type: WrittenType): WrittenType {
  return type.members.length === 2 && type.members[1] === builtinType("none") ? type.members[0] : type;
}

/** What is left of an Option or a Result that has succeeded. */
export function unwrapped(type: WrittenType): WrittenType {
  if (isResult(type)) return type.members[0].parts.get("0") ?? ANYTHING;
  return present(type) === type ? ANYTHING : present(type);
}

function isResult({ members }: WrittenType): boolean {
  return members[0]?.name === "Result" && members[0].variant === "Ok";
}

/** The field's type. A map has any key as a field, and a plain object may have more than its type names. */
export function checkField(owner: WrittenType, field: Name, findings: Findings): WrittenType {
  const { name } = field;
  const declared = owner.kind === "record" ? owner.parts.get(name) : undefined;
  const isStruct = owner.symbol?.kind === "struct";
  if (declared || !(isStruct || isCore(owner)) || owner.name === "none") return declared ?? ANYTHING;
  if (name === "length") return builtinType("int");
  if (owner.name === "HashMap") return ANYTHING;
  const fields = isStruct ? [...owner.parts.keys()] : ["length"];
  const isMethod = findings.methodsOf(owner.name).includes(name) || findings.program.methods.get(name)?.has(owner.name);
  const similar = isMethod ? [help(`\`${name}\` is a method: write \`${name}()\``)] : findings.suggest(field, fields);
  const listed = isStruct ? [note(`it has ${listNames(fields) || "none"}`, owner.symbol?.decl.name)] : [];
  const advice =
    similar.length > 0
      ? similar
      : [help(isStruct ? "use one of those, or add the field to the type" : "check the value's type")];
  findings.warn("unknown-field", `\`${owner.text}\` has no field \`${name}\``, field, [...listed, ...advice]);
  return ANYTHING;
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

/** Reports a call that no step of dispatch can take. */
export function checkMethod(owner: WrittenType, method: Name, namespace: Namespace, findings: Findings): void {
  const { name } = method;
  const { host, methods } = findings.program;
  const isNative = owner.kind === "builtin" && CLOSED_NATIVES.includes(owner.name);
  if (!(owner.symbol || isCore(owner) || isNative) || owner.name === "none") return;
  // Either kind of number may be there, and an array may be a series.
  const types = [owner.name, ...(ALIKE.find((family) => family.includes(owner.name)) ?? []), "any"];
  const isOwn = (type: string): boolean => findings.methodsOf(type).includes(name) || !!methods.get(name)?.has(type);
  const isField = [owner, ...owner.members].some(({ kind, parts }) => kind === "record" && parts.has(name));
  if (types.some(isOwn) || isField || namespace.find("values", name) || host.freeBuiltins.has(name)) return;
  const builtIn = types.flatMap((type) => findings.methodsOf(type));
  const usual = Object.hasOwn(FOREIGN, name) ? FOREIGN[name].find((other) => builtIn.includes(other)) : undefined;
  function* declared(): Iterable<string> {
    for (const [other, byType] of methods) if (byType.has(owner.name)) yield other;
  }
  const similar = usual
    ? [suggestion(`did you mean \`${usual}\`?`, method, usual)]
    : findings.suggest(method, builtIn, declared());
  const target = owner.text.replace(/<.*/, "");
  const advice =
    similar.length > 0 ? similar : [help(`declare it with \`extend ${target} { method ${name}() { ... } }\``)];
  findings.warn("unknown-method", `\`${owner.text}\` has no method \`${name}\``, method, advice);
}

/** The library's types that no value of another type commonly stands in for. */
const CLOSED_NATIVES = ["DateTime", "Duration", "Table", "Mutex", "Atomic", "Lazy"];

const ALIKE = [
  ["int", "number"],
  ["string", "char"],
  ["array", "series"],
  ["Table", "array"],
];
