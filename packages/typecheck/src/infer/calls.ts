/** What a call goes to, and what becomes of its result. */
import { help, type Span } from "@shapec/ir";
import {
  type FunctionSymbol,
  type PathTarget,
  recordTypeOf,
  resolvePath,
  rootOf,
  signatureOf,
  valueNamed,
  variableOf,
  variantOf,
} from "@shapec/resolve";
import type { Call, MethodCall, Name } from "@shapec/syntax";
import { warnUnknownMethod } from "../report/members.ts";
import { quoted, unwrapAdvice } from "../report/mismatch.ts";
import { checkDropped } from "../report/updates.ts";
import { Bindings, bind, substitute } from "../types/generics.ts";
import { type Callee, findMethod } from "../types/members.ts";
import { isOpen, isOption, opened, optionOf, present } from "../types/relations.ts";
import { type FunctionType, overloadsOf } from "../types/signatures.ts";
import {
  arrayOf,
  FUNCTION,
  functionOf,
  functionSymbolOf,
  HOLE,
  is,
  NEVER,
  NONE,
  named,
  type Type,
  textOf,
  UNIT,
  UNKNOWN,
} from "../types/type.ts";
import { hasCodeHooks } from "../types/written.ts";
import { type Argument, applyBuiltin, applySignature, argumentsOf, readAll } from "./arguments.ts";
import type { Body } from "./body.ts";
import { type Destination, infer } from "./expressions.ts";
import { addElement } from "./variables.ts";

export function inferCall(b: Body, node: Call | MethodCall, destination: Destination): Type {
  const { sharedChanges } = b;
  const type = node.kind === "call" ? typeOfCall(b, node) : typeOfMethodCall(b, node);
  const isPush = node.kind === "methodCall" && node.name.name === "push" && node.object.kind === "name";
  if (destination !== "dropped" && !isPush) return type;
  const root = node.kind === "methodCall" ? rootOf(node.object) : undefined;
  const receiver = root?.kind === "name" ? b.variable(root) : undefined;
  if (isPush && !receiver?.type.details.symbol) {
    if (receiver) b.noteChange(receiver, node, destination === "dropped" && is(receiver.type, "Array"));
    return type;
  }
  if (destination !== "dropped" || type === NONE || type === UNIT || type === NEVER) return type;
  const name = node.kind === "call" ? node.callee : node.name;
  // `shapec test` looks at the result of an assertion.
  if (is(type, "Result") && !/\bassert\w*`$/.test(quoted(name))) {
    const message = `${quoted(name)} gives \`${textOf(type)}\`, and nothing looks whether it is an \`Err\``;
    b.findings.warn("unused-result", message, node, [unwrapAdvice(node), help("to ignore it, write `let _ = ...`")]);
  }
  // Changing the function's own variable is no effect of the function, but it is one of the call.
  const passesClosure =
    sharedChanges > 0 && node.args.some((arg) => arg.kind === "name" && b.variable(arg)?.type.kind === "function");
  if (b.sharedChanges === sharedChanges && !passesClosure) checkDropped(node, receiver, b.findings);
  return type;
}

function typeOfCall(b: Body, node: Call): Type {
  const { callee } = node;
  const { namespace } = b;
  if (callee.kind === "name" && !variableOf(namespace, callee))
    return callTarget(b, valueNamed(namespace, callee.name), callee, node);
  const target =
    callee.kind === "path" ? namespace.program.quietly(() => resolvePath(namespace, callee.segments)) : undefined;
  if (callee.kind === "path" && target?.kind !== "variable")
    return callTarget(b, target, callee.segments[callee.segments.length - 1], node);
  const type = b.required(callee, infer(b, callee, "used"), "a call needs a function");
  if (!isOpen(type) && type.kind !== "function" && type.kind !== "union")
    b.findings.warn("type-mismatch", `${quoted(callee)} is \`${textOf(type)}\`, and not a function`, callee, [
      help("check the name, or remove the parentheses"),
    ]);
  return call(b, { kind: "value", type }, callee.kind === "name" ? callee : undefined, argumentsOf(node), node);
}

function callTarget(b: Body, target: PathTarget | undefined, name: Name, node: Call | MethodCall): Type {
  const { host, methods } = b.namespace.program;
  const args = argumentsOf(node);
  if (target?.kind === "function") return call(b, target, name, args, node);
  if (target?.kind === "variant") {
    const signature = b.types.signatureOfVariant(target);
    return substitute(signature.result, applySignature(b, signature, args, name.name));
  }
  if (target?.kind === "associated") {
    const owner = recordTypeOf(target.owner);
    const method = owner && methods.get(name.name)?.get(owner.kind === "enum" ? owner.name : owner.layout.type);
    // `Type::method(value)` may or may not pass a receiver.
    if (method) {
      b.form?.callees.set(name, method);
      return resultOfDeclared(
        b,
        method,
        readAll(b, args).map(() => UNKNOWN),
        node,
      );
    }
  }
  const definition =
    target?.kind === "builtin" && !target.replaced
      ? (host.freeBuiltins.get(target.name) ?? host.builtin(target.name))
      : undefined;
  const word = target?.kind === "builtin" || target?.kind === "opaque" ? target.name : "";
  for (const { node: arg } of args) {
    const template = word === "print" && arg.kind === "string" && b.namespace.bodies.templateOf(arg);
    if (template) infer(b, template, "used");
  }
  if (definition) {
    const type = call(b, { kind: "builtin", name: name.name, definition }, name, args, node);
    return word === "exit" ? NEVER : type;
  }
  const [first = UNKNOWN] = readAll(b, args);
  if (word === "Ok" || word === "Err") return named("Result", word === "Ok" ? [first, HOLE] : [HOLE, first]);
  // `Some(x)` is `x`, and surely there.
  return word === "Some" ? first : word === "throw" ? NEVER : UNKNOWN;
}

/** `Enum.Variant(x)`, `Type.method()`, `DateTime.now()` and `module.f()`. */
function staticTarget(b: Body, { object, name }: MethodCall): PathTarget | undefined {
  const { namespace } = b;
  if (object.kind !== "name" || variableOf(namespace, object)) return undefined;
  const owner = namespace.find("types", object.name);
  if (owner && owner.kind !== "opaque") return variantOf(owner, name.name) ?? { kind: "associated", owner, name };
  const associated = object.name === "Array" && name.name === "filled" ? ".filled" : `${object.name}.${name.name}`;
  if (namespace.program.host.builtin(associated)) return { kind: "builtin", name: associated };
  if (!namespace.find("modules", object.name) || namespace.findValue(object.name)) return undefined;
  return namespace.program.quietly(() => resolvePath(namespace, [object, name]));
}

const OF_OPTIONS = /^(is_?some|is_?none|unwrap|unwrapOr|toString|to_string|type|clone)$/i;

function typeOfMethodCall(b: Body, node: MethodCall): Type {
  const target = staticTarget(b, node);
  if (target) return callTarget(b, target, node.name, node);
  const { name } = node.name;
  const { program } = b.namespace;
  const takesNone = node.optional || OF_OPTIONS.test(name);
  const whole = infer(b, node.object, takesNone ? "tested" : "used");
  const owner =
    takesNone || name === "map" ? present(whole) : b.required(node.object, whole, "`.$1()` needs a value", name);
  const count = 1 + node.args.length + node.named.length;
  const isVague =
    owner.kind === "union" ||
    owner === NONE ||
    (isOpen(owner) && !owner.details.symbol && !program.host.isNativeType?.(owner.name));
  const callee = isVague ? undefined : findMethod(b.types, b.namespace, owner, name, count);
  // An object may have more fields than are known, and any of them may be the method.
  const mayBeField =
    program.callableFields.has(name) &&
    ((is(owner, "HashMap") && b.mayFit(owner.arg(1), FUNCTION)) ||
      (owner.kind === "object" ? !owner.details.isExact : owner.details.symbol?.kind === "enum"));
  if (!callee || (mayBeField && callee.kind !== "value")) {
    readAll(b, argumentsOf(node));
    if (!isVague && !mayBeField && !isOpen(owner) && (owner.kind !== "object" || owner.details.isExact))
      warnUnknownMethod(node, owner, b.findings);
    return isVague ? commonResult(b, name) : UNKNOWN;
  }
  const variable =
    name === "push" && node.object.kind === "name" && is(owner, "Array") ? b.variable(node.object) : undefined;
  const args = argumentsOf(node, callee.kind === "value" ? [] : [{ node: node.object, name: undefined, type: owner }]);
  const type = call(b, callee, node.name, args, node);
  if (variable && !variable.written && count === 2 && callee.kind === "builtin" && is(variable.type, "Array"))
    addElement(b, variable, args[1].node, args[1].type ?? UNKNOWN);
  return isOption(whole) && (node.optional || name === "map") && type !== UNKNOWN ? optionOf(type) : type;
}

/** Whatever the receiver is, `len()` gives an int, unless the program has a method of that name. */
function commonResult(b: Body, name: string): Type {
  const { methods, callableFields, host } = b.namespace.program;
  if (methods.has(name) || callableFields.has(name) || b.namespace.findValue(name)) return UNKNOWN;
  let common: Type | undefined;
  for (const { definition } of host.builtinMethods(name)) {
    for (const { result } of overloadsOf(definition)) {
      if (result !== (common ?? result) || result.size > 1 || !result.family) return UNKNOWN;
      common = result;
    }
  }
  return common ?? UNKNOWN;
}

function call(
  b: Body,
  callee: Callee,
  name: Name | undefined,
  args: readonly Argument[],
  node: Call | MethodCall,
): Type {
  if (name) b.form?.callees.set(name, callee);
  if (callee.kind === "builtin") return applyBuiltin(b, callee.name, overloadsOf(callee.definition), args, node);
  const symbol =
    callee.kind === "function" ? callee : callee.kind === "value" ? functionSymbolOf(callee.type) : undefined;
  const signature = symbol
    ? b.types.signatureOf(symbol)
    : callee.kind === "required"
      ? b.types.signatureInTrait(callee.trait, callee.decl)
      : callee.kind === "value"
        ? signatureOfValue(present(callee.type))
        : undefined;
  if (!signature) return UNKNOWN;
  const byParameter = new Array<Type>(signature.params.length);
  const bindings = applySignature(b, signature, args, name?.name, byParameter);
  if (!symbol) return substitute(signature.result, bindings, UNKNOWN);
  // A function that changes its argument may put anything in it.
  for (const [i, { isCell }] of signatureOf(symbol).params.entries()) {
    const root = isCell && args[i] && rootOf(args[i].node.kind === "reference" ? args[i].node.operand : args[i].node);
    const variable = root && root.kind === "name" ? b.variable(root) : undefined;
    if (!variable || variable.written) continue;
    const isEmpty = is(variable.type, "Array") && variable.type.arg(0) === HOLE;
    variable.type = isEmpty ? arrayOf(UNKNOWN) : opened(variable.type);
  }
  return resultOfDeclared(b, symbol, byParameter, node, bindings);
}

function signatureOfValue(type: Type): FunctionType {
  const isKnown = type.kind === "function";
  return {
    params: isKnown
      ? type.args.map((each) => ({ name: "", type: each, isOptional: true, isRest: false, written: undefined }))
      : [],
    result: (isKnown && type.details.result) || UNKNOWN,
  };
}

export function resultOfDeclared(
  b: Body,
  symbol: FunctionSymbol,
  args: readonly Type[],
  use: Span,
  known?: Bindings,
): Type {
  const { params, result } = b.types.signatureOf(symbol);
  const isComplete = symbol.decl.returnType && params.every(({ type }) => type !== UNKNOWN);
  const inferred = isComplete || symbol.decl.isComptime ? UNKNOWN : b.checker.resultOf(symbol, args, use);
  if (symbol.decl.annotations.length > 0 && hasCodeHooks(symbol)) return UNKNOWN;
  const type = symbol.decl.returnType ? result : inferred;
  if (!type.hasVariables) return type;
  const bindings = known ?? new Bindings();
  if (!known) for (const [i, param] of params.entries()) bind(param.type, args[i] ?? UNKNOWN, bindings);
  return substitute(type, bindings, UNKNOWN);
}

/** Of a function that is named, but not called. */
export function typeOfFunction(b: Body, symbol: FunctionSymbol, use: Span): Type {
  const params = b.types.signatureOf(symbol).params;
  const types = params.map(({ type }) => substitute(type, new Bindings(), UNKNOWN));
  const isPlain = params.every(({ isRest }) => !isRest);
  return functionOf(
    types,
    resultOfDeclared(b, symbol, [], use),
    isPlain ? signatureOf(symbol).required : undefined,
    symbol,
  );
}
