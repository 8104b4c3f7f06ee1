/** Functions, methods and closures: their parameters, and their way into the module. */

import {
  Closure,
  constant,
  type Func,
  help,
  type Param as IrParam,
  NONE,
  newFunction,
  type Operand,
  type Span,
  warning,
} from "@shapec/ir";
import type { FunctionSymbol, Namespace, ParamInfo, Signature } from "@shapec/resolve";
import { closureSignature, resolveCode, signatureOf, Usage } from "@shapec/resolve";
import type { Declaration, Expr, FunctionDecl, Lambda, Param } from "@shapec/syntax";
import { ARRAY, CONTEXT, newType, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { receiverType, resolveType, typeInside } from "../model/written-type.ts";
import { noneAsUnit } from "./adapters.ts";
import { Body, type Typed, typed, UNIT_VALUE } from "./body.ts";
import { jumpIf } from "./branches.ts";
import type { Environment } from "./environment.ts";
import { lowerAs, lowerExpr } from "./expressions.ts";
import { bindPattern } from "./patterns.ts";
import { lowerFunctionBody } from "./statements.ts";
import { BORROWED, declareCell, declareSelf, declareVariable } from "./variables.ts";

/** A function that no item declares, such as an annotation's handler. Its parameters are all passed by value. */
interface FunctionSpec {
  readonly name: string;
  readonly label: string;
  readonly span: Span;
  readonly params: readonly Param[];
  readonly body: Expr;
  readonly comptime?: boolean;
  /** A handler's `ctx`. It need not be among `params` if the body only calls its `get`. */
  readonly context?: Param;
  /** A hook's `args`. */
  readonly argumentList?: Param;
}

/** May be called at any time. The caller puts the function in the module, if it belongs there. */
export function lowerFunction(environment: Environment, namespace: Namespace, spec: FunctionSpec): Func {
  const { context, argumentList } = spec;
  const isHidden = context?.pattern.kind === "name" && !spec.params.includes(context);
  resolveCode(namespace, isHidden ? [context, ...spec.params] : spec.params, spec.body);
  const b = new Body(environment, newFunction(spec.name, spec.label, spec.span), namespace, undefined);
  b.comptime = spec.comptime ?? false;
  const params = spec.params.map((decl) => ({ name: undefined, decl, isCell: false }));
  const typeOf = (param: Param): StaticType => {
    const isKept =
      param.pattern.kind === "name" && !(namespace.bodies.declaredBy(param.pattern).uses & Usage.Reassigned);
    if (isKept && param === context) return CONTEXT;
    return isKept && param === argumentList && !param.type ? ARRAY : resolveType(namespace, param.type);
  };
  if (isHidden) bindPattern(b, context.pattern, typed(NONE, CONTEXT), BORROWED);
  bindParams(b, params, receive(b, params), typeOf);
  lowerBody(b, spec.body, true);
  return b.finish();
}

/** Starts a function that has the parameters of the declared one in scope. */
export function openDeclared(
  environment: Environment,
  symbol: FunctionSymbol,
  name: string,
): { b: Body; values: IrParam[] } {
  const { decl, namespace } = symbol;
  const receiver = receiverType(symbol);
  const b = new Body(environment, newFunction(name, symbol.label, decl), namespace, undefined);
  b.comptime = decl.isComptime;
  const { params } = signatureOf(symbol);
  const values = receive(b, params);
  if (receiver) declareSelf(b, decl.name, typed(values[0], receiver));
  if (symbol.returnsSelf) b.returned = b.local(decl.name);
  bindParams(b, params, values, (param) => typeInside(symbol, param.type));
  return { b, values };
}

export function lowerDeclared(environment: Environment, symbol: FunctionSymbol, name: string): Func {
  const { decl } = symbol;
  const { b, values } = openDeclared(environment, symbol, name);
  b.output.bodies.set(name, symbol);
  if (decl.guard) lowerGuard(b, decl, decl.guard);
  if (decl.body) lowerBody(b, decl.body, true);
  else
    b.return(
      b.opaque(`the ${decl.external ?? "bodiless"} function \`${symbol.label}\``, values, decl.name).value,
      decl.name,
    );
  return b.finish();
}

function receive(b: Body, params: readonly ParamInfo[]): IrParam[] {
  return params.map(({ decl, name }) => b.param(b.block, decl ?? b.fn.span, name));
}

function bindParams(
  b: Body,
  params: readonly ParamInfo[],
  values: readonly Operand[],
  typeOf: (param: Param, position: number) => StaticType,
): void {
  for (let i = 0; i < params.length; i++) {
    const { decl, isCell } = params[i];
    if (!decl) continue;
    const { pattern, passing, defaultValue } = decl;
    const type = typeOf(decl, i);
    const isReference = passing === "&" || passing === "&mut";
    if (isCell && pattern.kind === "name") {
      const cell = b.outer ? b.intrinsic(".as_cell", [values[i]], decl) : values[i];
      if (defaultValue) b.op("store", [cell, orDefault(b, b.op("load", [cell], decl), defaultValue)], decl);
      declareCell(b, pattern, cell, isReference ? "reference" : "mutable", type);
      continue;
    }
    const value = typed(defaultValue ? orDefault(b, values[i], defaultValue) : values[i], type);
    const binder = isReference ? REFERENCE : decl.isConst ? CONSTANT : BORROWED;
    if (pattern.kind === "name") declareVariable(b, pattern, value, binder, type === UNKNOWN ? undefined : type);
    else bindPattern(b, pattern, value, binder);
  }
}

const REFERENCE = { access: "reference", isTopLevel: false, owns: false } as const;
const CONSTANT = { access: "const", isTopLevel: false, owns: false } as const;

/** Unit selects the default. A closure's caller pads with None, so there None does too. */
function orDefault(b: Body, given: Operand, fallback: Expr): Operand {
  const value = b.outer ? noneAsUnit(b, given, fallback) : given;
  const done = b.label();
  b.require(b.op("eq", [value, UNIT_VALUE.value], fallback), done, fallback, value);
  return b.join(done, fallback, lowerExpr(b, fallback).value);
}

function lowerGuard(b: Body, decl: FunctionDecl, guard: Expr): void {
  const holds = b.label();
  jumpIf(b, guard, true, holds);
  b.fail(constant(`the \`when\` condition of \`${decl.name.name}\` does not hold`), guard);
  b.enter(holds, guard);
}

function lowerBody(b: Body, body: Expr, isFunctionBody: boolean): void {
  if (isFunctionBody && body.kind === "block") lowerFunctionBody(b, body);
  else lowerAs(b, body, "return");
}

/** `given` are the static types of its arguments, for parameters that declare none. */
export function lowerLambda(b: Body, node: Lambda, given?: readonly StaticType[]): Typed {
  const signature = closureSignature(b.namespace, undefined, node.params);
  return lowerClosure(b, signature, node, node.body, node.style === "fn", given);
}

/** A nested `fn` is a closure bound by `let`. */
export function lowerNestedFunction(b: Body, decl: FunctionDecl): void {
  reportIgnored(b, decl);
  const signature = closureSignature(b.namespace, decl.name, decl.params);
  const closure = decl.body
    ? lowerClosure(b, signature, decl, decl.body, true)
    : b.opaque("a foreign function", [], decl);
  declareVariable(b, decl.name, closure, { access: "let", isTopLevel: false, owns: false });
}

function lowerClosure(
  outer: Body,
  signature: Signature,
  span: Lambda | FunctionDecl,
  body: Expr,
  isFunctionBody: boolean,
  given?: readonly StaticType[],
): Typed {
  const { environment, program, output, namespace } = outer;
  let home = outer;
  while (home.outer) home = home.outer;
  const name = program.uniqueName(`${home.fn.name}.${signature.label}`);
  const b = new Body(environment, newFunction(name, signature.label, span), namespace, outer);
  const values = receive(b, signature.params);
  bindParams(
    b,
    signature.params,
    values,
    (param, i) => (!param.type && given?.[i]) || resolveType(namespace, param.type),
  );
  lowerBody(b, body, isFunctionBody);
  b.fn.blocks[0].params = [...b.captured.map(({ inner }) => inner as IrParam), ...values];
  output.module.functions.set(name, b.finish());
  const captures = b.captured.map((capture) => capture.outer);
  const value = captures.length === 0 ? constant(new Closure(name, [])) : outer.named("closure", name, captures, span);
  return typed(value, newType("function", "function", { signature, result: resolveType(namespace, span.returnType) }));
}

function reportIgnored(b: Body, { annotations }: Declaration): void {
  for (const node of annotations) {
    b.program.diagnostics.push(
      warning("annotation", "an annotation on a nested function has no effect", node, [
        help("move the function to the top level"),
      ]),
    );
  }
}
