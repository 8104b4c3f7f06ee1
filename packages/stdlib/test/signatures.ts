/** Holds one call of a built-in to the promises of its signature, which `runtime/src/core/signature.ts` lists. */
import { Closure, ERR, fieldsOf, isRecord, OK } from "@shapec/ir";
import { describe, kindOf, kindOfType, membersOf, Native, Series } from "@shapec/runtime";
import { fn, newHost } from "../../runtime/test/sandbox.ts";
import { elementsOf, listOf } from "../src/code.ts";

const ANY = { kind: "named", name: "any", args: [] };
const ALSO_TAKEN = { number: ["int", "decimal"], string: ["char"], array: ["series"] };

function takesKind(member, value, isParam) {
  const kind = kindOfType(member);
  if (kind === "native") return value instanceof Native && [value.type, "Native"].includes(member.name);
  if (member.name === "Result") return isRecord(value) && (value.layout === OK || value.layout === ERR);
  return kind === undefined || kind === kindOf(value) || (isParam && !!ALSO_TAKEN[kind]?.includes(kindOf(value)));
}

/** The parts of a value of the member's kind, each with its type; undefined if it has another shape. */
function typedParts(member, value) {
  const all = (type, values) => values.map((part) => [type ?? ANY, part]);
  if (member.kind === "tuple") {
    const list = listOf(value);
    return list.length === member.elements.length ? list.map((part, i) => [member.elements[i], part]) : undefined;
  }
  if (member.kind === "object") {
    const isAlike = value.layout.type === "" && `${value.layout.keys}` === `${[...member.fields.keys()]}`;
    return isAlike ? fieldsOf(value).map((part, i) => [member.fields.get(value.layout.keys[i]), part]) : undefined;
  }
  if (member.kind !== "named" || member.args.length === 0) return [];
  const [first, second] = member.args;
  if (member.name === "Result") return all(value.layout === OK ? first : second, [value.$0]);
  if (member.name === "Cell") return all(first, [value.value]);
  if (member.name === "HashMap") return value.parts().map((part, i) => [member.args[i % 2], part]);
  try {
    return all(first, elementsOf(newHost({ budget: 1e4 }), value));
  } catch {
    return [];
  }
}

/** Whether the value has the type. `onVariable` answers for the variables. */
function has(type, value, isParam, onVariable) {
  const members = membersOf(type).filter((member) => takesKind(member, value, isParam));
  return (isParam ? members.slice(0, 1) : members).some((member) => {
    if (member.kind === "variable") return onVariable(member.name, value);
    if (isParam && value instanceof Series && member.name === "Array" && member.args[0].name === "number") return true;
    const verdicts = typedParts(member, value)?.map(([part, held]) => has(part, held, isParam, onVariable));
    return verdicts?.every(Boolean);
  });
}

export const fits = (type, value) => has(type, value, true, () => true);

export const paramAt = ({ params }, at) => params[Math.min(at, params.length - 1)];

export function takesCount({ params }, count) {
  const needed = params.filter(({ optional, variadic }) => !optional && !variadic).length;
  return count >= needed && (count <= params.length || params.at(-1)?.variadic);
}

/** What a native with state holds, or a type's name stands for, is not to be seen from outside. */
const mentionsState = (type) => ["Mutex", "Lazy", "Channel", "Type"].includes(type.name);

/** Gives the arguments to pass, whose functions are watched, and a judge of the result. */
export function watch({ overloads }, given) {
  const counted = overloads.filter((overload) => takesCount(overload, given.length));
  const matches = (overload) => given.every((arg, at) => fits(paramAt(overload, at).type, arg));
  const overload = counted.find(matches) ?? counted.at(-1);
  const supplied = new Set();
  const keyOf = (variable, value) => `${variable} ${kindOf(value)} ${describe(value)}`;
  const supply = (variable, value) => supplied.add(keyOf(variable, value));
  const isOpen = overload.params.some(({ type }) => mentionsState(type));
  const wasSupplied = (variable, value) => isOpen || supplied.has(keyOf(variable, value));
  let problem: string | undefined;
  const args = given.map((arg, at) => {
    const { type } = paramAt(overload, at);
    const called = arg instanceof Closure && membersOf(type).find(({ kind }) => kind === "function");
    has(type, arg, true, supply);
    if (!called) return arg;
    return fn((...passed) => {
      const typeAt = (i) => called.params[i] ?? { ...ANY, name: "none" };
      const wrong = passed.findIndex((value, i) => !has(typeAt(i), value, false, wasSupplied));
      if (wrong >= 0) problem ??= `passed ${describe(passed[wrong])} to a function as its argument ${wrong}`;
      const answer = newHost().call(arg, passed);
      has(called.result, answer, true, supply);
      return answer;
    });
  });
  const judge = (result) => {
    const isTrue = has(overload.result, result, false, wasSupplied);
    return problem ?? (isTrue ? undefined : `gave ${describe(result)}`);
  };
  return { args, overload, judge };
}
