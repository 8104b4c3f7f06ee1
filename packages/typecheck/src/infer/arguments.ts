/** Arguments against a signature. Closures are read last, when the other arguments have bound the type variables. */
import { appended, help, spanText } from "@shapec/ir";
import { describeArity } from "@shapec/resolve";
import type { Call, Expr, MethodCall } from "@shapec/syntax";
import { checkQuotient, type Expectation } from "../report/mismatch.ts";
import { Bindings, bind, mentions, substitute } from "../types/generics.ts";
import { elementOf, isInt, isList, isOpen, membersOf, present } from "../types/relations.ts";
import { type FunctionType, type Parameter, parameterAt, takes } from "../types/signatures.ts";
import {
  functionOf,
  functionSymbolOf,
  is,
  NONE,
  NUMBER,
  named,
  type Type,
  UNIT,
  UNKNOWN,
  WHOLE,
} from "../types/type.ts";
import type { Body } from "./body.ts";
import { resultOfDeclared } from "./calls.ts";
import { checkCallback, inferLambda } from "./closures.ts";
import { infer, inferAs } from "./expressions.ts";

export interface Argument {
  readonly node: Expr;
  readonly name: string | undefined;
  /** Undefined until it has been read. */
  type: Type | undefined;
}

/** Whether an argument is read late, for each time round the arguments. */
const ROUNDS: readonly boolean[] = [false, true];

/** `leading` has the receiver, if that is passed. */
export function argumentsOf({ args, named }: Call | MethodCall, leading: Argument[] = []): Argument[] {
  let all = leading;
  for (const node of args) all = appended(all, { node, name: undefined, type: undefined });
  for (const { name, value } of named) all = appended(all, { node: value, name: name.name, type: undefined });
  return all;
}

export function readAll(b: Body, args: readonly Argument[]): Type[] {
  return args.map((arg) => {
    arg.type ??= infer(b, arg.node, "used");
    return arg.type;
  });
}

function positionOf({ params }: FunctionType, { name }: Argument, index: number): number {
  return name === undefined ? index : params.findIndex((param) => param.name === name);
}

function isCallback({ node, type }: Argument): boolean {
  return node.kind === "lambda" || type?.kind === "function";
}

/** For a function or a variant that the program declares. `byParameter` gains the type of each argument. */
export function applySignature(
  b: Body,
  signature: FunctionType,
  args: readonly Argument[],
  callee: string | undefined,
  byParameter?: Type[],
): Bindings {
  const bindings = new Bindings();
  for (const isLate of ROUNDS) {
    for (const [i, arg] of args.entries()) {
      if ((arg.node.kind === "lambda") !== isLate) continue;
      const at = positionOf(signature, arg, i);
      const param = parameterAt(signature, at);
      // None stands for an argument that is left out.
      const isLeftOut = param?.isOptional && (arg.node.kind === "none" || arg.node.kind === "unit");
      const type = !param || isLeftOut ? UNKNOWN : param.type;
      const wanted = isLate && type.kind === "function" ? callbackType(type, bindings) : type;
      const expected = param && wanted !== UNKNOWN ? expectationOf(param, wanted, i, callee) : undefined;
      if (!arg.type) arg.type = inferAs(b, arg.node, expected);
      else if (expected && param?.name !== "self") b.check(arg.node, arg.type, expected);
      const given =
        !isLate && expected && type.kind === "function"
          ? passFunction(b, arg, { ...expected, type: callbackType(type, bindings) })
          : arg.type;
      bind(type, given, bindings);
      if (byParameter && at >= 0) byParameter[at] = given;
    }
  }
  return bindings;
}

/** The parameters of a function value have no names, and a variant's go by their positions. */
function expectationOf(
  { name, written }: Parameter,
  type: Type,
  index: number,
  callee: string | undefined,
): Expectation {
  const isPosition = name === "" || name[0] <= "9";
  const numbered =
    isPosition && `${name === "" ? "argument" : "value"} ${index + 1} of ${callee ? "$2" : "the function"}`;
  const what = numbered || (callee ? "the parameter $1 of $2" : "the parameter $1 of the function");
  return { type, what, subject: name, owner: callee, origin: written };
}

/** With what is known so far of its parameters. */
function callbackType(type: Type, bindings: Bindings): Type {
  return functionOf(
    type.args.map((param) => substitute(param, bindings, UNKNOWN)),
    type.details.result ?? UNKNOWN,
    type.details.required,
  );
}

/** The type of a function that is passed by name, for the arguments that it will get. */
function passFunction(b: Body, { node, type = UNKNOWN }: Argument, expected: Expectation): Type {
  if (type.kind !== "function") return type;
  checkCallback(b, node, type, expected);
  const symbol = functionSymbolOf(type);
  return symbol ? functionOf(type.args, resultOfDeclared(b, symbol, expected.type.args, node)) : type;
}

export function applyBuiltin(
  b: Body,
  name: string,
  overloads: readonly FunctionType[],
  args: readonly Argument[],
  call: Call | MethodCall,
): Type {
  for (const arg of args) if (arg.node.kind !== "lambda") arg.type ??= infer(b, arg.node, "used");
  const candidates = overloads.filter((overload) => takes(overload, args.length));
  if (candidates.length === 0 || call.named.length > 0) {
    readAll(b, args);
    if (candidates.length === 0 && call.kind === "methodCall") warnArity(b, name, overloads, call);
    return UNKNOWN;
  }
  const matching = candidates.length === 1 ? candidates : matchingOverloads(b, candidates, args);
  const signature = matching[0] ?? candidates[candidates.length - 1];
  const bindings = new Bindings();
  const { noneFilters } = b;
  for (const isLate of ROUNDS) {
    for (const [i, arg] of args.entries()) {
      if (isCallback(arg) !== isLate) continue;
      const param = parameterAt(signature, i) as Parameter;
      const given = isLate ? passCallback(b, name, param, arg, bindings) : (arg.type as Type);
      if (matching.length <= 1) checkArgument(b, name, signature, i, args, bindings, call);
      bind(param.type, given, bindings);
    }
  }
  if (name === "thenBy" && call.kind === "methodCall" && spanText(call.name) !== ",") warnThenBy(b, call);
  const result = substitute(signature.result, bindings);
  if (matching.length > 1)
    return matching.every((each) => each.result.family === "number")
      ? WHOLE
      : matching.every((each) => each.result === result)
        ? result
        : UNKNOWN;
  return b.noneFilters > noneFilters && result.args.length === 1
    ? named(result.name, [present(result.args[0])])
    : result;
}

/** Those that the arguments may match, up to the first that they surely do. */
function matchingOverloads(b: Body, candidates: readonly FunctionType[], args: readonly Argument[]): FunctionType[] {
  const matching: FunctionType[] = [];
  for (const candidate of candidates) {
    const verdicts = args.map(({ type }, i) =>
      matches(b, type && present(type), (parameterAt(candidate, i) as Parameter).type),
    );
    if (verdicts.includes(false)) continue;
    matching.push(candidate);
    if (!verdicts.includes(undefined)) break;
  }
  return matching;
}

/** Undefined if the type does not tell. A closure has no type yet. */
function matches(b: Body, given: Type | undefined, wanted: Type): boolean | undefined {
  if (is(wanted, "Type")) return !given || is(given, "Type") || (isOpen(given) && undefined);
  if (isOpen(wanted) && !is(wanted, "Iterable")) return true;
  if (!given) return membersOf(wanted).some(({ kind }) => kind === "function");
  if (isOpen(given) || given.kind === "union") return undefined;
  if (wanted.kind === "union") {
    const verdicts = wanted.args.map((member) => matches(b, given, member));
    return verdicts.includes(true) || (verdicts.includes(undefined) && undefined);
  }
  if (isInt(wanted)) return given === WHOLE ? undefined : isInt(given);
  if (is(wanted, "Result") || is(wanted, "Series") || wanted === NONE)
    return given.name === wanted.name && (wanted.size === 1 || matches(b, given.arg(0), wanted.arg(0)));
  if (isList(wanted)) return isList(given) && matches(b, elementOf(given), wanted.arg(0));
  return b.mayFit(given, wanted);
}

function passCallback(b: Body, name: string, param: Parameter, arg: Argument, bindings: Bindings): Type {
  const wanted = membersOf(param.type).find(({ kind }) => kind === "function");
  const expected = wanted && {
    type: callbackType(wanted, bindings),
    what: "the callback of $1",
    subject: name,
    origin: undefined,
  };
  if (arg.node.kind !== "lambda" || arg.type) return expected ? passFunction(b, arg, expected) : (arg.type as Type);
  arg.type = inferLambda(b, arg.node, expected, /^for_?each$/i.test(name));
  return arg.type;
}

function checkArgument(
  b: Body,
  name: string,
  signature: FunctionType,
  index: number,
  args: readonly Argument[],
  bindings: Bindings,
  call: Call | MethodCall,
): void {
  const param = parameterAt(signature, index) as Parameter;
  const { node, type: given = UNKNOWN } = args[index];
  if (given.kind === "unknown" || (param.isOptional && (given === NONE || given === UNIT))) return;
  const isReceiver = index === 0 && call.kind === "methodCall";
  // The method was found by the receiver's kind, which is all that most ask for.
  if (
    param.type === UNKNOWN ||
    given === param.type ||
    (given.name === param.type.name &&
      param.type.args.length > 0 &&
      isReceiver &&
      param.type.args.every(({ kind }) => kind === "variable"))
  )
    return;
  const what = isReceiver ? "what $2 takes" : "the parameter $1 of $2";
  const receiver = call.kind === "methodCall" ? args[0].type : undefined;
  if (param.type.kind === "variable") {
    // What is only looked for must be of the kind that is there. What is stored must be so if the kind is declared.
    const origin = receiver?.details.origin;
    const isStored = mentions(signature.result, param.type);
    const held = bindings.get(param.type);
    const isChecked = isStored ? origin && signature.result.name === receiver?.name : true;
    if (held && index > 0 && isChecked && (isStored || given !== NONE))
      b.check(node, isStored ? given : present(given), {
        type: held,
        what,
        subject: param.name,
        owner: name,
        origin,
        converts: true,
        isInferred: !origin,
      });
    return;
  }
  const type =
    param.type === NUMBER
      ? WHOLE
      : param.type.kind !== "union" && param.type.hasVariables
        ? substitute(param.type, new Bindings(), UNKNOWN)
        : param.type;
  const expected = { type, what, subject: param.name, owner: name, origin: undefined, converts: true };
  // Among several numbers, as for `min`, a quotient may well be meant to be whole.
  if (param.type === NUMBER && signature.params.length === 1 && !isReceiver) checkQuotient(given, expected, b.findings);
  b.check(node, isReceiver ? present(given) : given, expected);
}

function warnArity(b: Body, name: string, overloads: readonly FunctionType[], call: MethodCall): void {
  const least = Math.min(
    ...overloads.map(({ params }) => params.filter(({ isOptional, isRest }) => !isOptional && !isRest).length),
  );
  const most = Math.max(...overloads.map(({ params }) => (params.at(-1)?.isRest ? Infinity : params.length)));
  const names = overloads[0].params
    .slice(1)
    .map((param) => param.name)
    .join(", ");
  b.findings.warn("type-mismatch", describeArity(name, Math.max(least - 1, 0), most - 1, call.args.length), call.name, [
    help(`it is \`${name}(${names})\``),
  ]);
}

function warnThenBy(b: Body, { name }: MethodCall): void {
  const advice = help("sort by both keys at once, as in `orderBy(|x| [x.first, x.second])`");
  b.findings.warn("then-by", "`thenBy` sorts again, so its key comes before that of the earlier sort", name, [advice]);
}
