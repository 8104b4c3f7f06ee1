/**
 * `x.m(...)` means, in this order: a callable field; a method of the static type; a free function named `m`; and what
 * the run-time type has, declared or built in. A free built-in comes last, as in `x.sqrt()`.
 */
import { constant, help, type Operand } from "@shapec/ir";
import type { MethodCall } from "@shapec/syntax";
import { CONTEXT, describeType, EMPTY_MAP, INT, STRING, UNKNOWN } from "../model/static-type.ts";
import type { FunctionSymbol } from "../model/symbols.ts";
import { staticMethod } from "../names/methods.ts";
import { fieldType } from "../names/resolve-type.ts";
import { signatureOf } from "../names/signatures.ts";
import { lowerStored, lowerVariant } from "./aggregates.ts";
import { passArguments } from "./arguments.ts";
import { lowerArrayMethod } from "./array-methods.ts";
import { type Body, literal, NONE_VALUE, type Typed, typed, type Variable } from "./body.ts";
import { callAssociated, callFunction, callSymbol, callValue, lowerArguments } from "./calls.ts";
import { lowerExpr } from "./expressions.ts";
import { displayed } from "./literals.ts";
import { namedType, unlessNone } from "./members.ts";
import { reportNotAssociated } from "./names.ts";
import { checkMutable, findVariable, readVariable, writeVariable } from "./variables.ts";

const INT_METHODS: ReadonlySet<string> = new Set(["len", "length", "indexOf", "findIndex"]);

export function lowerMethodCall(b: Body, node: MethodCall): Typed {
  const { object } = node;
  const { name } = node.name;
  if (object.kind === "using") {
    const receiver = lowerExpr(b, object.operand);
    const selected = `${object.name.name}::${name}`;
    if (b.program.methods.has(selected)) return dispatch(b, selected, receiver.value, node);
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
    return callAssociated(b, type, name, node) ?? reportNotAssociated(b, type, node.name);
  }
  if (word === "Array" && name === "filled")
    return typed(b.intrinsic(".filled", lowerArguments(b, [], node), node), UNKNOWN);
  if (!b.namespace.find("modules", word) || b.namespace.find("values", word)) return undefined;
  return b.error("undefined-name", `\`${word}\` is a module, not a value`, node.object, [
    help(`write \`${word}::${name}(...)\``),
  ]);
}

/** `push` on a variable changes the variable. On anything else, or a type of the user's, it is a method like any. */
function lowerPush(b: Body, variable: Variable, node: MethodCall): Typed | undefined {
  const { type, access } = variable;
  const { program } = b;
  const isMutable = access === "mutable" || access === "reference";
  const mayBeOwn = type.kind !== "array" && (program.methods.has("push") || program.module.fieldNames.has("push"));
  if (type.symbol || (!isMutable && (mayBeOwn || type.kind === "builtin"))) return undefined;
  checkMutable(b, variable, "push to", node.object);
  program.refer(node.object, variable.declaration);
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

function callMethod(b: Body, receiver: Typed, node: MethodCall): Typed {
  const { program } = b;
  const { value, type } = receiver;
  const { name } = node.name;
  if (name === "get" && node.args.length === 1 && (type === CONTEXT || type === EMPTY_MAP)) {
    lowerExpr(b, node.args[0]);
    return type === CONTEXT ? typed(b.named("builtin", "HashMap", [], node), EMPTY_MAP) : NONE_VALUE;
  }
  const isField = type.symbol?.kind === "struct" ? type.symbol.fields.has(name) : type.fields?.has(name);
  const field = isField ? fieldType(type, name) : undefined;
  const method = staticMethod(program, name, type);
  if (field?.kind === "function") return callValue(b, typed(b.named("field", name, [value], node.name), field), node);
  if (method && field !== UNKNOWN) {
    program.refer(node.name, method.decl.name, method.name);
    return callFunction(b, method, [value], node);
  }
  const declared = program.methods.get(name);
  const free = isField || declared?.has(type.name) ? undefined : freeFunction(b, node);
  if (free) return declared && !type.symbol ? eitherWay(b, free, value, node) : callFunction(b, free, [value], node);
  if (!declared && node.args.length === 0) {
    if (name === "to_string" || name === "toString")
      return typed(b.op("format", [displayed(b, receiver, node)], node), STRING);
    if (name === "type") return typeOf(b, receiver, node);
  }
  const { host } = program;
  if (
    !declared &&
    !isField &&
    host.freeBuiltins.has(name) &&
    !host.hasBuiltinMethod(name) &&
    !program.module.fieldNames.has(name)
  ) {
    return callSymbol(b, { kind: "builtin", name }, [value], node);
  }
  return (!declared && lowerArrayMethod(b, receiver, node)) || dispatch(b, name, value, node);
}

/** Inside itself, and where it could not take the arguments, a function does not hide a built-in method of its name. */
function freeFunction(b: Body, node: MethodCall): FunctionSymbol | undefined {
  const symbol = b.namespace.find("values", node.name.name);
  if (symbol?.kind !== "function" || symbol.decl.isComptime !== b.comptime) return undefined;
  const { required, params } = signatureOf(symbol);
  const given = 1 + node.args.length + node.named.length;
  const hasOther = b.program.host.hasBuiltinMethod(node.name.name) || b.program.methods.has(node.name.name);
  if (given < required || given > params.length || (hasOther && b.fn.label === symbol.label)) return undefined;
  b.program.refer(node.name, symbol.decl.name, symbol.name);
  return symbol;
}

/** The receiver's own method if it turns out to have one, else the free function. */
function eitherWay(b: Body, free: FunctionSymbol, receiver: Operand, node: MethodCall): Typed {
  const { name } = node.name;
  const values = lowerArguments(b, [receiver], node);
  const done = b.label();
  const lacking = b.label();
  b.require(b.intrinsic(".has_method", [receiver, constant(name)], node), lacking, node);
  b.goto(done, node, b.named("method", name, [...values], node));
  b.enter(lacking, node);
  return typed(b.join(done, node, callFunction(b, free, values, { ...node, args: [], named: [] }).value), UNKNOWN);
}

function dispatch(b: Body, name: string, receiver: Operand, node: MethodCall): Typed {
  const candidates = new Set(b.program.methods.get(name)?.values());
  const [only] = candidates;
  if (only && candidates.size === 1 && !b.program.host.hasBuiltinMethod(name)) {
    b.program.refer(node.name, only.decl.name, only.name);
    if (node.named.length > 0 || node.args.some((arg) => arg.kind === "reference")) {
      return passArguments(b, signatureOf(only), [receiver], node, (args) => b.named("method", name, args, node));
    }
  }
  const result = b.named("method", name, lowerArguments(b, [receiver], node), node);
  return typed(result, !only && INT_METHODS.has(name) ? INT : UNKNOWN);
}

function typeOf(b: Body, { value, type }: Typed, node: MethodCall): Typed {
  const isSettled = type.symbol !== undefined || type.width !== undefined;
  return isSettled ? literal(describeType(type), STRING) : typed(b.intrinsic(".type_of", [value], node), STRING);
}
