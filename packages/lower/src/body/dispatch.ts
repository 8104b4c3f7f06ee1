/**
 * Method dispatch. `x.m(...)` means the first of these that exists:
 *
 *   1. a field `m` of `x` that holds a function     3. a function `m` in scope, given `x` first
 *   2. a method `m` declared for the type of `x`    4. a built-in method     5. a built-in function
 *
 * The `method` instruction tries 1, 2 and 4 at run time. Where the call may mean 3 or 5, tests for 1 and 2 come before
 * it, unless the static type or the program's text rules them out. All that this reads is complete before any body is
 * lowered, so the order of definitions cannot matter.
 */
import { constant, type Operand, type Span } from "@shapec/ir";
import type { BuiltinSymbol, FunctionSymbol, Program } from "@shapec/resolve";
import { accepts, at, type BuiltinHint, signatureOf } from "@shapec/resolve";
import type { MethodCall } from "@shapec/syntax";
import { CONTEXT, EMPTY_MAP, isOpen, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { fieldType, isNative, resultType, staticMethod } from "../model/written-type.ts";
import { callWithValues, passArguments } from "./arguments.ts";
import { type Body, NONE_VALUE, type Typed, typed } from "./body.ts";
import { callBuiltinMethod } from "./builtin-methods.ts";
import { type CallGuard, callFunction, callSymbol, callValue, lowerArguments } from "./calls.ts";
import { lowerExpr } from "./expressions.ts";

/** What the receiver may turn out to have of its own. */
interface Own {
  readonly field: boolean;
  readonly method: boolean;
  /** The library's types whose built-in method wins here. */
  readonly natives: readonly string[];
}

export function callMethod(b: Body, receiver: Typed, node: MethodCall): Typed {
  const { program } = b;
  const { value, type } = receiver;
  const { name } = node.name;
  if (name === "get" && node.args.length === 1 && (type === CONTEXT || type === EMPTY_MAP)) {
    lowerExpr(b, node.args[0]);
    return type === CONTEXT ? typed(b.named("builtin", "HashMap", [], node), EMPTY_MAP) : NONE_VALUE;
  }
  b.methodArguments = node.args;
  const field = knownField(type, name);
  if (field?.kind === "function") return callValue(b, typed(b.named("field", name, [value], node.name), field), node);
  const declared = program.methods.get(name);
  const mayBeField = program.callableFields.has(name) && (field ? isOpen(field) : mayHaveField(type, name));
  const target = declared?.has(type.name)
    ? staticMethod(program, name, type)
    : (freeFunction(b, node) ?? builtinFunction(b, node));
  if (target) {
    const yields = isOpen(type) && (target.kind === "builtin" || b.fn.label === target.label);
    const own: Own = {
      field: mayBeField,
      method: declared !== undefined && !type.symbol,
      natives: yields
        ? program.host.builtinMethods(name).flatMap((method) => (isNative(method) ? method.receiver : []))
        : [],
    };
    if (!own.field && !own.method && own.natives.length === 0) return callSymbol(b, target, [value], node);
    const guard: CallGuard = (values, call) => unlessOwn(b, own, values, node, call);
    if (target.kind === "function") return typed(callFunction(b, target, [value], node, guard).value, UNKNOWN);
    const values = lowerArguments(b, [value], node);
    const site = { ...at(node), args: [], named: [] };
    return typed(
      guard(values, () => callSymbol(b, target, [...values], site).value),
      UNKNOWN,
    );
  }
  const isBuiltIn = !mayBeField && !(declared && (isOpen(type) || declared.has(type.name)));
  return isBuiltIn ? callBuiltinMethod(b, receiver, node) : callDynamic(b, name, receiver, node);
}

function knownField(type: StaticType, name: string): StaticType | undefined {
  const isField = type.symbol?.kind === "struct" ? type.symbol.fields.has(name) : type.fields?.has(name);
  return isField ? fieldType(type, name) : undefined;
}

function mayHaveField(type: StaticType, name: string): boolean {
  if (type.symbol?.kind !== "enum") return isOpen(type) || (type.kind === "object" && !type.isExact);
  return [...type.symbol.variants.values()].some(({ layout }) => layout.keys.includes(name));
}

/** Inside itself, and where it could not take the arguments, a function does not hide another method of its name. */
function freeFunction(b: Body, node: MethodCall): FunctionSymbol | undefined {
  const { name } = node.name;
  const symbol = b.namespace.findValue(name);
  if (symbol?.kind !== "function" || symbol.decl.isComptime !== b.comptime) return undefined;
  const { required, params } = signatureOf(symbol);
  const given = 1 + node.args.length + node.named.length;
  const takesRest = params.at(-1)?.decl?.pattern.kind === "restPattern";
  if (given < required || (given > params.length && !takesRest)) return undefined;
  const { methods } = b.program;
  return b.fn.label === symbol.label && (hasCoreMethod(b, name) || methods.has(name)) ? undefined : symbol;
}

/** Programs from before these methods may have their own of the same names, whose calls must keep their meaning. */
const LATER_METHODS: ReadonlySet<string> = new Set(["shift", "minBy", "maxBy", "toTable"]);

function hasCoreMethod({ program }: Body, name: string): boolean {
  return !LATER_METHODS.has(name) && program.host.builtinMethods(name).some((method) => !isNative(method));
}

/** A free or imported built-in, if no method of the core types takes so many arguments. */
function builtinFunction(b: Body, node: MethodCall): BuiltinSymbol | undefined {
  const { host } = b.program;
  const { name } = node.name;
  const given = 1 + node.args.length;
  const methods = host.builtinMethods(name);
  for (const method of methods) if (!isNative(method) && accepts(method.definition, given)) return undefined;
  const imported = b.namespace.findValue(name);
  const symbol =
    imported?.kind === "builtin"
      ? imported
      : host.freeBuiltins.has(name)
        ? ({ kind: "builtin", name } as const)
        : undefined;
  if (!symbol || accepts(host.builtin(symbol.name) as BuiltinHint, given)) return symbol;
  const isOnlyMeaning = methods.length === 0 && !b.program.methods.has(name) && !b.program.callableFields.has(name);
  return isOnlyMeaning ? symbol : undefined;
}

/** Calls the receiver's own field or method with the values, which start with the receiver, and else does `otherwise`. */
function unlessOwn(b: Body, own: Own, values: readonly Operand[], node: MethodCall, otherwise: () => Operand): Operand {
  const { name } = node.name;
  const [receiver, ...args] = values;
  const done = b.label();
  if (own.field) {
    const lacking = b.label();
    b.require(b.intrinsic(".has_field", [receiver, constant(name)], node), lacking, node);
    const field = b.named("field", name, [receiver], node.name);
    b.require(b.intrinsic(".is_type", [field, constant("function")], node), lacking, node);
    b.goto(done, node, b.op("apply", [field, ...args], node));
    b.enter(lacking, node);
  }
  if (own.method) {
    const lacking = b.label();
    b.require(b.intrinsic(".has_method", [receiver, constant(name)], node), lacking, node);
    b.goto(done, node, b.named("method", name, [...values], node));
    b.enter(lacking, node);
  }
  if (own.natives.length > 0) {
    const [found, lacking] = [b.label(), b.label()];
    for (const type of own.natives) b.divert(b.intrinsic(".is_type", [receiver, constant(type)], node), found, node);
    b.goto(lacking, node);
    b.enter(found, node);
    b.goto(done, node, b.named("method", name, [...values], node));
    b.enter(lacking, node);
  }
  return b.join(done, node, otherwise());
}

/** Leaves the choice to run time. Named and reference arguments need the one method that can be meant. */
export function callDynamic(b: Body, name: string, { value }: Typed, node: MethodCall): Typed {
  const only = soleMethod(b.program, name);
  if (only && !hasCoreMethod(b, name)) {
    if (node.named.length > 0 || node.args.some((arg) => arg.kind === "reference")) {
      return passArguments(b, signatureOf(only), resultType(only), [value], node, (args) =>
        b.named("method", name, args, node),
      );
    }
  }
  return typed(b.named("method", name, lowerArguments(b, [value], node), node), UNKNOWN);
}

/** One method may be listed twice, for `number` and for `int`. */
function soleMethod({ methods }: Program, name: string): FunctionSymbol | undefined {
  const byType = methods.get(name);
  const distinct = byType && byType.size <= 2 ? [...new Set(byType.values())] : [];
  return distinct.length === 1 ? distinct[0] : undefined;
}

/**
 * An operator or a cast that a type may overload: calls the method listed under `key` if the first operand has one,
 * and gives `finish` its result; else does `otherwise`. A program with no such method pays nothing.
 */
export function overloaded(
  b: Body,
  key: string,
  type: StaticType,
  values: Operand[],
  span: Span,
  otherwise: () => Typed,
  finish: (result: Typed) => Typed = (result) => result,
): Typed {
  const candidates = b.program.methods.get(key);
  const known = candidates?.get(type.name);
  if (known) return finish(callWithValues(b, known, values, span));
  if (!candidates || type.symbol) return otherwise();
  const done = b.label();
  const lacking = b.label();
  b.require(b.intrinsic(".has_method", [values[0], constant(key)], span), lacking, span);
  b.goto(done, span, finish(typed(b.named("method", key, [...values], span), UNKNOWN)).value);
  b.enter(lacking, span);
  return typed(b.join(done, span, otherwise().value), UNKNOWN);
}

/** Whether `overloaded` has anything to do for an operator of Shape 0.3, which only structs and enums overload. */
export function mayOverload({ program }: Body, key: `operator ${string}`, type: StaticType): boolean {
  return (
    program.overloadsOperators &&
    (isOpen(type) ? program.methods.has(key) : (program.methods.get(key)?.has(type.name) ?? false))
  );
}
