/** `x.m(...)`, where `x` may also name a type, a module or a variable that is pushed to. */
import { constant, help, spanText } from "@shapec/ir";
import { at } from "@shapec/resolve";
import type { Expr, MethodCall, Name } from "@shapec/syntax";
import { STRING } from "../model/static-type.ts";
import { lowerStored, lowerVariant } from "./aggregates.ts";
import { type Body, literal, type Typed, typed, type Variable } from "./body.ts";
import { callAssociated, callSymbol, lowerCall } from "./calls.ts";
import { callDynamic, callMethod } from "./dispatch.ts";
import { lowerExpr } from "./expressions.ts";
import { namedType, unlessNone } from "./members.ts";
import { lacksMember } from "./names.ts";
import { checkMutable, findVariable, readVariable, writeVariable } from "./variables.ts";

export function lowerMethodCall(b: Body, written: MethodCall): Typed {
  const node = written.name.name === "thenBy" ? withKeysReversed(written) : written;
  const { object } = node;
  const { name } = node.name;
  if (object.kind === "using") {
    const receiver = lowerExpr(b, object.operand);
    const selected = `${object.name.name}::${name}`;
    if (b.program.methods.has(selected)) return callDynamic(b, selected, receiver, node);
    b.ready = object.operand;
    b.readyValue = receiver;
  }
  if (object.kind === "name") {
    const special = lowerOnName(b, node, findVariable(b, object), object.name);
    if (special) return special;
  }
  const receiver = lowerExpr(b, object);
  return node.optional
    ? unlessNone(b, receiver, node, (present) => callMethod(b, present, node))
    : callMethod(b, receiver, node);
}

/** In a query's `order by a, b` the comma stands for `thenBy`. Sorts are stable, so the first key decides if it comes last. */
function withKeysReversed(last: MethodCall): MethodCall {
  const sorts = [last];
  for (let sort = last; spanText(sort.name) === "," && sort.object.kind === "methodCall"; sort = sort.object)
    sorts.push(sort.object);
  if (sorts.length === 1) return last;
  const { object: rows, name } = sorts[sorts.length - 1];
  return sorts.reduce<Expr>((object, sort) => ({ ...sort, object, name }), rows) as MethodCall;
}

/** Calls whose receiver is not simply the value of the name: `xs.push(x)` and `Type.method()`. */
function lowerOnName(b: Body, node: MethodCall, variable: Variable | undefined, word: string): Typed | undefined {
  const { name } = node.name;
  if (variable)
    return name === "push" && node.args.length === 1 && !node.optional ? lowerPush(b, variable, node) : undefined;
  const type = namedType(b, node.object);
  if (type) {
    if (name === "type") return literal(word, STRING);
    const variant = type.symbol?.kind === "enum" ? type.symbol.variants.get(name) : undefined;
    if (variant) return lowerVariant(b, variant, node.args, node);
    return callAssociated(b, type, name, node) ?? lacksMember(b, type, node.name);
  }
  const associated = word === "Array" && name === "filled" ? ".filled" : `${word}.${name}`;
  if (b.program.host.builtin(associated)) return callSymbol(b, { kind: "builtin", name: associated }, [], node);
  const module = b.namespace.find("modules", word);
  if (!module || b.namespace.findValue(word)) return undefined;
  if (module.kind === "opaque" ? module.name.startsWith("std::") : module.library) {
    const callee: Expr = { kind: "path", ...at(node.object), segments: [node.object as Name, node.name] };
    return lowerCall(b, { ...node, kind: "call", callee });
  }
  return b.error("undefined-name", `\`${word}\` is a module, not a value`, node.object, [
    help(`write \`${word}::${name}(...)\``),
  ]);
}

/** `push` on a variable changes the variable. On anything else, or a type of the user's, it is a method like any. */
function lowerPush(b: Body, variable: Variable, node: MethodCall): Typed | undefined {
  const { type, access } = variable;
  const { program } = b;
  const isMutable = access === "mutable" || access === "reference";
  const mayBeOwn = type.kind !== "array" && (program.methods.has("push") || program.callableFields.has("push"));
  if (type.symbol || (!isMutable && (mayBeOwn || type.kind === "builtin"))) return undefined;
  checkMutable(b, variable, "push to", node.object);
  const element = lowerStored(b, node.args[0]).value;
  const { value } = readVariable(b, variable, node.object);
  const done = b.label();
  if (mayBeOwn) {
    const isArray = b.label();
    b.divert(b.intrinsic(".is_type", [value, constant("array")], node), isArray, node);
    b.goto(done, node, b.named("method", "push", [value, element], node));
    b.enter(isArray, node);
  }
  const longer = b.op("push", [value, element], node);
  writeVariable(b, variable, longer, node);
  return typed(b.join(done, node, longer), type);
}
