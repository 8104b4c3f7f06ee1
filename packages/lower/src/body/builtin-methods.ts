/** Calls that can only mean a built-in method, with the static types that its declaration gives. */
import { Closure, constant, newFunction, type Operand } from "@shapec/ir";
import type { BuiltinMethod } from "@shapec/resolve";
import type { MethodCall } from "@shapec/syntax";
import { describeType, elementOf, INT, STRING, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { isNative, resultOf } from "../model/written-type.ts";
import { Body, literal, type Typed, typed } from "./body.ts";
import { lowerArguments } from "./calls.ts";
import { callDynamic, mayOverload, overloaded } from "./dispatch.ts";
import { lowerExpr } from "./expressions.ts";
import { lowerLambda } from "./functions.ts";
import { displayed } from "./literals.ts";

export function callBuiltinMethod(b: Body, receiver: Typed, node: MethodCall): Typed {
  const { value, type } = receiver;
  const { name } = node.name;
  if (node.args.length === 0 && node.named.length === 0 && !b.program.methods.has(name)) {
    // `toString` leaves the `.0` off a whole number.
    if (name === "to_string" || (name === "toString" && (type === STRING || type.kind === "array" || type.symbol)))
      return typed(b.op("format", [displayed(b, receiver, node)], node), STRING);
    if (name === "type") return typeOf(b, receiver, node);
  }
  const methods = b.program.host.builtinMethods(name);
  if (methods.every(isNative)) return callDynamic(b, name, receiver, node);
  const sortsByItself = name === "sort" && node.args.length === 0 && node.named.length === 0;
  if (sortsByItself && mayOverload(b, "operator cmp", elementOf(type)))
    return typed(b.named("method", name, [value, ordComparator(b, node)], node), methodResult(methods, type));
  const isPlain = node.named.length === 0 && !node.args.some(({ kind }) => kind === "reference");
  if (isPlain && type.kind === "array" && elementOf(type) === INT) return callOnInts(b, receiver, methods, node);
  return typed(b.named("method", name, lowerArguments(b, [value], node), node), methodResult(methods, type));
}

/** The comparator that `sort()` gets in a program with an `impl Ord`: an element's `cmp`, or else the usual order. */
function ordComparator({ environment, namespace }: Body, node: MethodCall): Operand {
  const { program } = namespace;
  const { output } = environment;
  const b = new Body(environment, newFunction(program.uniqueName("sort.order"), "sort", node), namespace, undefined);
  const args = [b.param(b.block, node), b.param(b.block, node)];
  const usual = (): Typed => typed(b.intrinsic(".order", args, node), INT);
  // No `cmp` is asked about None, which comes last.
  const hasNone = b.label();
  for (const arg of args) b.divert(b.op("is_none", [arg], node), hasNone, node);
  b.return(overloaded(b, "operator cmp", UNKNOWN, args, node, usual).value, node);
  b.enter(hasNone, node);
  b.return(usual().value, node);
  output.module.functions.set(b.fn.name, b.finish());
  return constant(new Closure(b.fn.name, []));
}

/** What all methods that the receiver may have agree on. */
function methodResult(methods: readonly BuiltinMethod[], receiver: StaticType): StaticType {
  const exact = methods.find((method) => method.receiver === receiver.name);
  const { definition } = exact ?? methods[0];
  if (!exact && methods.some((method) => method.definition.returns !== definition.returns)) return UNKNOWN;
  return resultOf(definition);
}

/** In `ints.map(|x| x + x)`, `x` is an int as in `for x in ints`, so no other type's overload can be meant. */
function callOnInts(b: Body, receiver: Typed, methods: readonly BuiltinMethod[], node: MethodCall): Typed {
  const { name } = node.name;
  const [first, second] = node.args;
  const isIntFold = name === "sum" || (name === "reduce" && second?.kind === "int" && !second.width);
  const args = node.args.map((arg) => {
    const takesInts =
      arg === first &&
      arg.kind === "lambda" &&
      (isIntFold || (arg.params.length === 1 && name !== "reduce" && name !== "fold"));
    return (takesInts ? lowerLambda(b, arg, [INT, INT]) : lowerExpr(b, arg)).value;
  });
  const keepsElements = methods.some((method) => method.receiver === "array" && method.definition.keepsElements);
  const result = isIntFold ? INT : keepsElements ? receiver.type : methodResult(methods, receiver.type);
  return typed(b.named("method", name, [receiver.value, ...args], node), result);
}

function typeOf(b: Body, { value, type }: Typed, node: MethodCall): Typed {
  const isSettled = type.symbol !== undefined || type.width !== undefined;
  return isSettled ? literal(describeType(type), STRING) : typed(b.intrinsic(".type_of", [value], node), STRING);
}
