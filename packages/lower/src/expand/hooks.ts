/**
 * `before` and `after` hooks, around a function's body or an expression.
 *
 *   @timed fn f(x) { .. }   =>   fn f(x) { timed.before([x]); timed.after(f.body(x)) }
 *
 * A wrapper holds only what its hooks can observe: no `args` or `ctx` that they do not mention, and no test of what
 * `before` returned if that is always None or the arguments it was given.
 */
import { Closure, constant, type Func, NONE, type Operand, paramsOf, type Span, UNIT } from "@shapec/ir";
import type { FunctionSymbol } from "@shapec/resolve";
import { signatureOf } from "@shapec/resolve";
import type { Handler, TargetKind } from "@shapec/syntax";
import { dynamicEntry, noneAsUnit } from "../body/adapters.ts";
import type { Body } from "../body/body.ts";
import { lowerExpr } from "../body/expressions.ts";
import { openDeclared } from "../body/functions.ts";
import { readVariable } from "../body/variables.ts";
import { objectValue } from "../model/constants.ts";
import { calleeOf, type HandlerFunction, type HandlerInput } from "./definitions.ts";
import type { Expansion } from "./state.ts";
import type { Applied } from "./uses.ts";

/** What a hook stands around. */
interface Hooked {
  readonly self: Operand;
  /** The arguments, one by one. */
  values(): Operand[];
  /** What `ctx.__impl` calls. */
  readonly implementation: (() => Operand) | undefined;
}

/** Hooks whose `before` has run. What they stand around comes next. */
interface OpenHooks {
  /** The array of arguments, if `before` may have replaced them. */
  readonly replaced: Operand | undefined;
  /** Takes the result of what they stand around, and gives theirs. */
  close(result: Operand): Operand;
}

export function hasHooks({ definition }: Applied): boolean {
  return definition.handlers.before !== undefined || definition.handlers.after !== undefined;
}

/** What `self` is in a handler, and `fn` or `target` in `on_define`. */
export function selfOf(name: string, kind: TargetKind, span: Span): Operand {
  return constant(objectValue({ name, kind, id: span.start }));
}

/** Evaluates the annotation's arguments anew, as every call of a handler does. */
export function callHandler(
  expansion: Expansion,
  b: Body,
  { node, definition }: Applied,
  handler: Handler,
  self: Operand,
  own: (input: HandlerInput) => Operand,
  skips: (position: number) => boolean = () => false,
): Operand {
  const { name, inputs } = calleeOf(expansion, definition, handler);
  const args = node.args.map((arg, position) => (skips(position) ? NONE : lowerExpr(b, arg).value));
  const operands = inputs.map((input) => {
    if (input.source === "argument") return args[input.position] ?? constant(UNIT);
    return input.source === "self" ? self : own(input);
  });
  return b.named("call", name, operands, node);
}

export function openHooks(expansion: Expansion, b: Body, use: Applied, hooked: Hooked): OpenHooks {
  const { node, definition } = use;
  const { before, after } = definition.handlers;
  const first = before && calleeOf(expansion, definition, before);
  const last = after && calleeOf(expansion, definition, after);
  const steers = first !== undefined && maySteer(first, b.output.module.functions.get(first.name) as Func);
  const needsArgs = steers || takes(first, 0) || takes(last, 0);
  const args = b.slot("args", needsArgs ? b.op("array", hooked.values(), node) : NONE, true);
  const ctx = b.slot("ctx", takes(first, 1) || takes(last, 2) ? contextOf(b, hooked, node) : NONE, true);
  const done = b.label();
  if (before) {
    const given = [b.read(args), b.read(ctx)];
    const answer = callHandler(expansion, b, use, before, hooked.self, ({ position }) => given[position] ?? NONE);
    if (steers) {
      const proceed = b.label();
      const isArray = b.label();
      b.divert(b.intrinsic(".is_type", [answer, constant("array")], node), isArray, node);
      if (takes(last, 2)) {
        whenPresent(b, answer, "state", node, (state) =>
          b.write(ctx, b.named("set_field", "state", [b.read(ctx), state], node)),
        );
      }
      whenPresent(b, answer, "result", node, (result) => b.goto(done, node, result));
      whenPresent(b, answer, "args", node, (list) => b.write(args, list));
      b.goto(proceed, node);
      b.enter(isArray, node);
      b.write(args, answer);
      b.join(proceed, node);
    }
  }
  return {
    replaced: steers ? b.read(args) : undefined,
    close(inner) {
      const result = b.join(done, node, inner);
      if (!after) return result;
      const given = [b.read(args), result, b.read(ctx)];
      return callHandler(expansion, b, use, after, hooked.self, ({ position }) => given[position] ?? NONE);
    },
  };
}

function takes(callee: HandlerFunction | undefined, position: number): boolean {
  return callee?.inputs.some((input) => input.source === "own" && input.position === position) ?? false;
}

/** Whether `before` can return other arguments, or an object. */
function maySteer({ inputs, isSound }: HandlerFunction, fn: Func): boolean {
  const args = paramsOf(fn)[inputs.findIndex((input) => input.source === "own" && input.position === 0)];
  const isInert = (value: Operand): boolean =>
    value === args ||
    (value.op === "builtin" && value.attr === "print") ||
    (value.op === "const" && (typeof value.attr !== "object" || value.attr === null || value.attr === UNIT));
  return !isSound || fn.blocks.some(({ exit }) => exit.op === "return" && !isInert(exit.value));
}

function contextOf(b: Body, { implementation }: Hooked, span: Span): Operand {
  const fresh = constant(
    objectValue({ ...(implementation && { __impl: null }), state: objectValue({}), event_log: [] }),
  );
  return implementation ? b.named("set_field", "__impl", [fresh, implementation()], span) : fresh;
}

/** Does `then` with a field of the answer, if the answer has it and it is not None. */
function whenPresent(b: Body, answer: Operand, key: string, span: Span, then: (value: Operand) => void): void {
  const absent = b.label();
  b.require(b.intrinsic(".has_field", [answer, constant(key)], span), absent, span);
  const value = b.named("field", key, [answer], span);
  b.divert(b.op("is_none", [value], span), absent, span);
  then(value);
  b.join(absent, span);
}

/** The function `name`, which runs the hooks of one use around a call of `inner`. */
export function wrapInHooks(
  expansion: Expansion,
  symbol: FunctionSymbol,
  use: Applied,
  name: string,
  inner: string,
): Func {
  const { decl, label } = symbol;
  const { node, definition } = use;
  const { params } = signatureOf(symbol);
  const { b, values } = openDeclared(
    expansion.environment,
    { ...symbol, label: `@${definition.decl.name.name} ${label}` },
    name,
  );
  // Hooks see a default in place of the argument that was left out.
  const given = params.map((param, i) => {
    const pattern = param.decl?.defaultValue && !param.isCell ? param.decl.pattern : undefined;
    const variable = pattern?.kind === "name" ? b.local(pattern) : undefined;
    return variable ? readVariable(b, variable, node).value : values[i];
  });
  const { replaced, close } = openHooks(expansion, b, use, {
    self: selfOf(label, "function", decl),
    values: () => given.map((value, i) => (params[i].isCell ? b.op("load", [value], node) : value)),
    implementation: () => {
      b.output.module.fieldNames.add("__impl");
      return constant(new Closure(dynamicEntry(expansion.environment, { ...symbol, name: inner }), []));
    },
  });
  const args = given.map((value, i) => {
    if (!replaced) return value;
    const element = b.op("index", [replaced, constant(i)], node);
    if (!params[i].isCell) return element;
    b.op("store", [value, element], node);
    return value;
  });
  const result = b.named("call", inner, args, node);
  const wantsUnit = definition.handlers.after !== undefined && decl.returnType === undefined;
  b.return(close(wantsUnit ? noneAsUnit(b, result, node) : result), node);
  return b.finish();
}
