/** Calls of functions, built-ins, constructors and values. */

import { appended, constant, help, type Inst, type Operand } from "@shapec/ir";
import type { FunctionSymbol, Signature, ValueSymbol } from "@shapec/resolve";
import { CHANGED, isLiteral, resolvePath, signatureOf, valueNamed, warnOfMissingLibrary } from "@shapec/resolve";
import { type Annotation, type Call, type Expr, type Node, walk } from "@shapec/syntax";
import { RESULT, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { resultType, typeOfSymbol } from "../model/written-type.ts";
import { checkCallable } from "./adapters.ts";
import { lowerVariant } from "./aggregates.ts";
import { type CallSite, passArguments, UNKNOWN_NAME } from "./arguments.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { callBuiltin } from "./builtin-calls.ts";
import { lowerExpr } from "./expressions.ts";
import { lacksMember, readPathVariable, reportUndefined } from "./names.ts";
import { findVariable, readVariable } from "./variables.ts";

/** The casts, as upstream's library spells them inside `impl Into` and `impl TryInto`. */
const PRIMITIVE_CONVERSION = /^__(try_)?into_(int|number|decimal|string|bool)$/;

export function lowerCall(b: Body, node: Call): Typed {
  const { callee } = node;
  if (callee.kind === "name") {
    const variable = findVariable(b, callee);
    const special = b.comptime && !variable && b.environment.expander.lowerComptimeCall(b, callee.name, node);
    if (special) return special;
    const symbol = variable ? undefined : valueNamed(b.namespace, callee.name);
    if (symbol) return callSymbol(b, symbol, [], node);
    if (!variable && callee.name === "metadata_of") return b.environment.expander.lowerMetadataOf(b, node);
    return callValue(b, variable ? readVariable(b, variable, callee) : reportUndefined(b, callee, "function"), node);
  }
  if (callee.kind !== "path") return callValue(b, lowerExpr(b, callee), node);
  const resolved = resolvePath(b.namespace, callee.segments);
  switch (resolved.kind) {
    case "variable":
      return callValue(b, readPathVariable(b, resolved, callee), node);
    case "variant":
      return lowerVariant(b, resolved, node.args, node);
    case "none":
      return b.error("arity", "`None` holds no value", node, [help("remove the parentheses")]);
    case "associated": {
      const type = typeOfSymbol(resolved.owner);
      return callAssociated(b, type, resolved.name.name, node) ?? lacksMember(b, type, resolved.name);
    }
    default:
      return callSymbol(b, resolved, [], node);
  }
}

/** `Type::method(receiver, ...)`, and `Type::from(value)`. */
export function callAssociated(b: Body, type: StaticType, name: string, site: CallSite): Typed | undefined {
  const { methods } = b.program;
  const conversion = name === "from" ? `into ${type.name}` : name === "tryFrom" ? `tryInto ${type.name}` : "";
  if (methods.has(conversion) && site.args.length === 1) {
    return typed(b.named("method", conversion, lowerArguments(b, [], site), site), name === "from" ? type : RESULT);
  }
  const method = methods.get(name)?.get(type.name);
  return method && callFunction(b, method, [], site);
}

export function callSymbol(b: Body, symbol: ValueSymbol, leading: Operand[], site: CallSite): Typed {
  if (symbol.kind === "function") return callFunction(b, symbol, leading, site);
  if (symbol.kind === "builtin") return callBuiltin(b, symbol, leading, site);
  warnOfMissingLibrary(b.program, symbol.name, site);
  const values = [...site.args, ...site.named.map((argument) => argument.value)].map((arg) => lowerExpr(b, arg).value);
  const [, fallible, target] = PRIMITIVE_CONVERSION.exec(symbol.name) ?? [];
  if (!target || values.length !== 1) return b.opaque(`\`${symbol.name}\``, [...leading, ...values], site);
  return typed(
    fallible ? b.intrinsic(".try_as", [values[0], constant(target)], site) : b.intrinsic(`.as_${target}`, values, site),
    UNKNOWN,
  );
}

/** Surrounds a call that may turn out to mean another callee. It gets the arguments as they were written, by value. */
export type CallGuard = (values: readonly Operand[], call: () => Operand) => Operand;

export function callFunction(
  b: Body,
  named: FunctionSymbol,
  leading: Operand[],
  site: CallSite,
  guard?: CallGuard,
): Typed {
  const symbol =
    checkCallable(b, named, site) && b.environment.expander.specialize(b.namespace, named, leading.length, site);
  if (!symbol) return callSymbol(b, { kind: "opaque", name: named.label }, leading, site);
  const signature = signatureOf(symbol);
  if (guard || !isDirect(signature, leading, site)) {
    return passArguments(b, signature, resultType(symbol), leading, site, (args, asWritten) => {
      const call = (): Operand => emitCall(b, symbol, args, leading.length, site);
      return guard ? guard(asWritten(), call) : call();
    });
  }
  return typed(emitCall(b, symbol, lowerArguments(b, leading, site), leading.length, site), resultType(symbol));
}

function emitCall(b: Body, symbol: FunctionSymbol, args: Operand[], leading: number, site: CallSite): Operand {
  const call = b.call(symbol.name, args, site);
  if (symbol.decl.annotations.some(mayDefer)) noteWritten(b, symbol, call, leading, site);
  return call;
}

function mayDefer({ args }: Annotation): boolean {
  return !args.every(isLiteral);
}

function noteWritten(b: Body, symbol: FunctionSymbol, call: Inst, leading: number, site: CallSite): void {
  const written = signatureOf(symbol).params.map(({ name }, at) => {
    if (at < leading) return site.object !== undefined && at === 0 && isWrittenAsConstant(b, site.object);
    const node = site.args[at - leading] ?? site.named.find((argument) => argument.name.name === name)?.value;
    return node === undefined || isWrittenAsConstant(b, node);
  });
  b.output.writtenArguments.set(call, written);
}

const CONSTANT_FORMS: ReadonlySet<Node["kind"]> = new Set([
  "binary",
  "unary",
  "array",
  "object",
  "structLiteral",
  "fieldInit",
  "spread",
  "field",
  "index",
  "template",
  "interpolation",
  "range",
  "duration",
  "moment",
  "path",
  "comptime",
] as const);

/** Whether the expression calls nothing, and names nothing but constants of the top level. */
function isWrittenAsConstant(b: Body, root: Expr): boolean {
  let isConstant = true;
  walk(root, (node) => {
    if (node.kind !== "name") isConstant &&= isLiteral(node) || CONSTANT_FORMS.has(node.kind);
    else {
      const symbol = b.namespace.findVariable(node.name);
      isConstant &&= !b.sees(node) && !(symbol && symbol.uses & CHANGED);
    }
    return isConstant && node.kind !== "comptime";
  });
  return isConstant;
}

/** Whether the arguments are just the parameters, in order and by value. */
function isDirect({ isPlain, params }: Signature, leading: Operand[], { args, named }: CallSite): boolean {
  return isPlain && named.length === 0 && leading.length + args.length === params.length && !args.some(isReference);
}

function isReference(node: Expr): boolean {
  return node.kind === "reference";
}

/** For a callee whose parameters are not known, or are all plain. */
export function lowerArguments(b: Body, leading: readonly Operand[], { args, named }: CallSite): Operand[] {
  let values: Operand[] = [];
  for (const operand of leading) values = appended(values, operand);
  for (let i = 0; i < args.length; i++) {
    if (isReference(args[i])) {
      b.program.error("reference", "this callee is not known to take a reference", args[i], [
        help("remove the `&`, or call a named function with a `&` parameter"),
      ]);
    }
    values = appended(values, lowerExpr(b, args[i]).value);
  }
  if (named.length === 0) return values;
  // Nothing says which parameters these name, so the call cannot run; the rest of the program can.
  return [
    ...values,
    b.opaque(
      UNKNOWN_NAME,
      named.map(({ value }) => lowerExpr(b, value).value),
      named[0],
    ).value,
  ];
}

/** Calls through values are not checked: missing arguments are None. */
export function callValue(b: Body, callee: Typed, site: CallSite): Typed {
  const { signature, result = UNKNOWN } = callee.type;
  const apply = (args: Operand[]): Operand => b.op("apply", [callee.value, ...args], site);
  const isSpecial = signature && (site.named.length > 0 || site.args.some(isReference) || !signature.isPlain);
  const fits =
    isSpecial &&
    site.args.length + site.named.length >= signature.required &&
    site.args.length <= signature.params.length;
  if (fits) return passArguments(b, signature, result, [], site, apply);
  return typed(b.op("apply", lowerArguments(b, [callee.value], site), site), result);
}
