/** The expression for each instruction. What the runtime defines is a call of its definition, behind a fast path. */

import { type Func, paramsOf, slotOf } from "@shapec/ir";
import {
  ANYTHING,
  BITS_OF_KIND,
  type Candidate,
  codeNameOf,
  type Fact,
  fieldPart,
  isOnly,
  K,
  ofType,
  partOf,
  type Target,
} from "@shapec/passes";
import { accepts, type Definition } from "@shapec/runtime";
import { needsMark, passed, shared } from "./copies.ts";
import { holderPaths } from "./fast-holders.ts";
import { numberPaths } from "./fast-numbers.ts";
import { testPaths } from "./fast-tests.ts";
import { textPaths } from "./fast-text.ts";
import { type Arg, choose, type FastPaths, type Operation, taken, testsFor, unmixed } from "./operation.ts";
import { infix, member, quote } from "./syntax.ts";

/** A JavaScript engine can inline direct calls, which makes up for testing this many candidates. */
const MAX_DIRECT_TARGETS = 6;

let fastPaths: FastPaths | undefined;

/** `claims` says that the result must be marked if the function value that is called turns out to lend it. */
export function expressionOf(op: Operation, claims: boolean): string {
  const { unit, inst, result } = op;
  const held = (place: (position: number) => Fact): string[] => {
    op.form = "pure";
    return op.once().map(({ text, fact }, i) => unit.convert(text, fact, place(i)));
  };
  switch (inst.op) {
    case "call":
      return unit.callFunction(unit.functionNamed(inst.attr), op.once(), result);
    case "closure": {
      const fn = unit.functionNamed(inst.attr);
      const captures = held((i) => unit.kindsOf(fn).of(paramsOf(fn)[i]));
      return unit.closure(inst.attr, captures);
    }
    case "apply":
      return application(op, claims);
    case "array":
      return `[${held(() => partOf(result, "items")).join(", ")}]`;
    case "record": {
      const fields = held((i) => partOf(result, fieldPart(inst.attr, inst.attr.slots[i])));
      return unit.record(inst.attr, fields);
    }
    case "is": {
      const [{ text, fact }] = op.once();
      op.form = "pure";
      return infix(member(text, "layout", (fact.kinds & K.None) !== 0), "===", unit.layout(inst.attr));
    }
    case "get_global": {
      const name = unit.globalNames.get(inst.attr) as string;
      const tests = unit.module.globals.get(inst.attr)?.initial ? [] : [`${name} !== undefined`];
      const value = unit.convert(name, unit.kinds.globals.get(inst.attr) as Fact, result);
      return choose(tests, value, () => unit.call("unsetGlobal", quote(inst.attr)));
    }
    case "set_global": {
      const [{ text, fact }] = op.once();
      return `(${unit.globalNames.get(inst.attr)} = ${unit.convert(text, fact, unit.kinds.globals.get(inst.attr) as Fact)}, null)`;
    }
    case "opaque":
      return unit.call("opaqueReached", quote(inst.attr));
    default:
      return dispatched(op, claims);
  }
}

function application(op: Operation, claims: boolean): string {
  const { unit, result } = op;
  const [fn, ...args] = op.args;
  const tests = testsFor(unit, fn, K.Closure);
  const refuse = (): string => unit.call("notCallable", unit.convert(fn.text, fn.fact, ANYTHING));
  if (!tests) return refuse();
  const targets = fn.fact.heap?.targets;
  const lends = claims && needsMark(result) && (targets?.some(({ fn }) => unit.ownership.of(fn).lendsResult) ?? true);
  const direct = ({ fn: target, captures }: Target): string => {
    const captured = paramsOf(target)
      .slice(0, captures)
      .map((param, i) => ({ text: `${fn.text}.captures[${i}]`, fact: unit.kindsOf(target).of(param) }));
    return unit.callFunction(target, [...captured, ...args], result);
  };
  let call: string;
  if (targets && targets.length <= MAX_DIRECT_TARGETS) {
    const arms = targets
      .slice(1)
      .map((target) => `${fn.text}.entry === ${unit.entryOf(target)} ? ${direct(target)} : `);
    call = arms.join("") + direct(targets[0]);
  } else {
    const texts = args.map(({ text, fact }, i) => unit.convert(text, fact, partOf(fn.fact, i)));
    call = `${fn.text}.entry.code(${[`${fn.text}.captures`, ...texts].join(", ")})`;
    call = unit.convert(call, partOf(fn.fact, "result"), result);
  }
  return choose(tests, lends ? unit.call("claim", fn.text, call) : call, refuse);
}

/** The module's own methods come first. */
function dispatched(op: Operation, claims: boolean): string {
  const { unit, inst, plan, result } = op;
  const [receiver] = op.args;
  const isOperator = inst.op !== "method";
  if (plan.dynamic && !isOperator) {
    const name = inst.attr as string;
    const args = `[${op.args.map(({ text, fact }) => unit.convert(text, fact, ANYTHING)).join(", ")}]`;
    const flags = [unit.module.fieldNames.has(name), claims].map(String);
    const call = unit.call("callDeclared", "host", quote(name), args, ...flags);
    return `(${op.temporary()} = ${call}) !== undefined ? ${op.temporary()} : ${defined(op)}`;
  }
  if (plan.targets.length === 0) return defined(op);
  const rest = plan.args[0];
  const call = (fn: Func): string => {
    // An operator only reads its operands, so its overload must not get them for its own.
    const self = { text: unmixed(op, receiver), fact: receiver.fact };
    const args = [plan.targets.length > 1 ? self : receiver, ...op.args.slice(1)];
    const text = unit.callFunction(fn, isOperator ? args.map((arg) => shared(unit, arg)) : args, result);
    return isOperator && unit.ownership.of(fn).lendsResult ? unit.call("share", text) : text;
  };
  const isOfType = (type: string): string => {
    const { text, fact } = receiver;
    if (!isOperator && !isOnly(fact, K.Record | K.None)) {
      return infix(unit.call("typeName", unit.convert(text, fact, ANYTHING)), "===", quote(type));
    }
    const layout = member(text, "layout", fact.kinds !== K.Record);
    const only = ofType(fact, type).layout;
    return only
      ? infix(layout, "===", unit.layout(only))
      : infix(member(layout, "type", true), "===", quote(type === "object" ? "" : type));
  };
  const last = rest.kinds === 0 ? plan.targets.at(-1) : undefined;
  const others = (): string => {
    const args = [{ operand: receiver.operand, text: receiver.text, fact: rest }, ...op.args.slice(1)];
    return defined({ ...op, args, overwrites: false, once: () => args });
  };
  const arms = plan.targets
    .filter((target) => target !== last)
    .map(([type, fn]) => `${isOfType(type)} ? ${call(fn)} : `);
  return arms.join("") + (last ? call(last[1]) : others());
}

function defined(op: Operation): string {
  const { unit, inst, plan, args } = op;
  const { candidates } = plan;

  const run = (code: (texts: string[]) => string, given: readonly Arg[] = args): string =>
    taken(op, code(given.map((arg, i) => passed(op, arg, i))), plan.source ?? ANYTHING);
  const direct = ({ definition }: Candidate, given?: readonly Arg[]): string =>
    run((texts) => invocation(op, definition, texts), given);
  if (inst.op === "builtin" && candidates.length === 0) return unit.call("unsupported", quote(`\`${inst.attr}\``));
  const isOne = inst.op !== "method" || (candidates.length === 1 && isOnly(args[0].fact, candidates[0].kinds));
  const slow = (): string => (isOne ? direct(candidates[0]) : run((texts) => `${dispatcher(op)}(${texts.join(", ")})`));
  const likely = candidates.filter(({ kinds }) => kinds !== K.None);
  const main = likely.length === 1 ? likely[0] : likely.find(({ kinds }) => kinds === K.Array);
  if (!main || !accepts(main.definition, args.length)) return slow();
  fastPaths ??= { ...numberPaths(), ...testPaths(), ...textPaths(), ...holderPaths() };
  // A fast path tests for the kinds that it handles, unless it handles all.
  const isOpen = isOne || !main.definition.dispatches.length;
  const fast = isOpen ? fastPaths[codeNameOf(main.definition)]?.(op, slow) : undefined;
  if (fast !== undefined) return fast;
  // Copying and showing an argument must not come before a later argument is computed.
  if (isOne) return direct(main, plan.passing.some((way) => way && way.how !== "stored") ? args : op.once());
  const tests = testsFor(unit, args[0], main.kinds);
  return tests ? choose(tests, direct(main), slow) : slow();
}

function invocation({ unit, inst }: Operation, definition: Definition, args: readonly string[]): string {
  const { minArgs, maxArgs } = definition;
  if (!accepts(definition, args.length)) {
    const counts = [minArgs, maxArgs, args.length].map((count) => `${inst.op === "method" ? count - 1 : count}`);
    return unit.call("wrongArity", quote(`${inst.attr}`), ...counts);
  }
  const slot = inst.op === "field" || inst.op === "set_field" ? [quote(slotOf(inst.attr))] : [];
  return unit.call(
    codeNameOf(definition),
    "host",
    ...(maxArgs === Infinity ? [`[${args.join(", ")}]`] : args),
    ...slot,
  );
}

/** A function that chooses among the built-in methods that the receiver may have. */
function dispatcher(op: Operation): string {
  const { unit, inst, args } = op;
  const name = inst.attr as string;
  const params = args.map((_, i) => `$${i}`);
  const cases = op.plan.candidates.map(({ kinds, definition }) => {
    const labels = kindNames(kinds).map((kind) => `case ${quote(kind)}:`);
    return `    ${labels.join(" ")} return ${invocation(op, definition, params)};\n`;
  });
  const refuse = `    default: return ${unit.call("noSuchMethod", "$0", quote(name))};\n`;
  const body = `  switch (${unit.call("kindOf", "$0")}) {\n${cases.join("")}${refuse}  }\n`;
  return unit.hoisted(name, `(${params.join(", ")}) => {\n${body}}`);
}

function kindNames(kinds: number): string[] {
  return Object.entries(BITS_OF_KIND).flatMap(([kind, bits]) => (kinds & bits ? [kind] : []));
}
