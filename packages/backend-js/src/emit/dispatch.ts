/** Calls whose target is chosen at run time, among those that the instruction's plan has left. */
import { type Func, paramsOf, slotOf } from "@shapec/ir";
import { type ClosureTarget, isOnly, K, ofType, partOf, restrict } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { defined, definitionCall } from "./definitions.ts";
import { needsMark } from "./marks.ts";
import { choose, type Operation, testsFor, unmixed } from "./operation.ts";
import { HOST } from "./unit.ts";
import { boxed, callFunction, convert, entryOf, type Held } from "./values.ts";

/** A JavaScript engine can inline direct calls, which makes up for testing this many candidates. */
const MAX_DIRECT_TARGETS = 6;

/** A method or an operator: first a callable field, then the module's methods, then the built-in definition. */
export function dispatched(op: Operation): js.Expression {
  const { unit, inst, plan, args, temporary } = op;
  if (!plan.field) return plan.isLookedUp || plan.targets.length > 0 ? declared(op) : defined(op);
  const field = js.member(args[0].value, slotOf(inst.attr as string), (args[0].fact.kinds & K.None) !== 0);
  const call = application(op, { value: temporary, fact: restrict(plan.field, K.Closure) });
  if (plan.alwaysField) return js.sequence(js.set(temporary, field), call);
  return js.conditional(js.infix(js.set(temporary, field), "instanceof", unit.runtime("Closure")), call, declared(op));
}

/** Calls `fn` on the operands after the first. */
export function application(op: Operation, fn: Held): js.Expression {
  const { unit, result } = op;
  const args = op.args.slice(1);
  const tests = testsFor(unit, fn, K.Closure);
  const refuse = (): js.Expression => unit.invoke("notCallable", boxed(unit, fn));
  if (!tests) return refuse();
  const [entry, captures] = [js.fixedMember(fn.value, "entry"), js.fixedMember(fn.value, "captures")];
  const direct = ({ fn: target, captures: count }: ClosureTarget): js.Expression => {
    const captured = paramsOf(target)
      .slice(0, count)
      .map((param, i) => ({ value: js.element(captures, js.literal(i)), fact: unit.kindsOf(target).of(param) }));
    return callFunction(unit, target, [...captured, ...args], result);
  };
  const targets = fn.fact.heap?.targets;
  let call: js.Expression;
  if (targets && targets.length <= MAX_DIRECT_TARGETS) {
    call = direct(targets[0]);
    for (const target of targets.slice(1)) {
      call = js.conditional(js.compare(entry, "===", entryOf(unit, target)), direct(target), call);
    }
  } else {
    const given = args.map((arg, i) => convert(unit, arg, partOf(fn.fact, i)));
    const value = js.call(js.fixedMember(entry, "code"), [captures, ...given]);
    call = convert(unit, { value, fact: partOf(fn.fact, "result") }, result);
  }
  const lends =
    op.claims.has(op.inst) &&
    needsMark(result) &&
    (targets?.some(({ fn }) => unit.ownership.of(fn).lendsResult) ?? true);
  return choose(tests, lends ? unit.invoke("claim", fn.value, call) : call, refuse);
}

/** The module's methods, and then the definition. */
function declared(op: Operation): js.Expression {
  const { unit, inst, plan, result, temporary } = op;
  const [receiver, ...others] = op.args;
  const isOperator = inst.op !== "method";
  if (plan.isLookedUp && !isOperator) {
    const args = js.array(op.args.map((arg) => boxed(unit, arg)));
    const call = unit.invoke("callDeclared", HOST, js.literal(inst.attr as string), args);
    return js.conditional(js.compare(js.set(temporary, call), "!==", js.UNDEFINED), temporary, defined(op));
  }
  if (plan.targets.length === 0) return defined(op);
  const call = (fn: Func): js.Expression => {
    const args = [
      plan.targets.length > 1 ? { value: unmixed(op, receiver), fact: receiver.fact } : receiver,
      ...others,
    ];
    return callFunction(unit, fn, args, result);
  };
  const rest = restrict(receiver.fact, plan.rest);
  const targets = [...plan.targets];
  const last = rest.kinds === 0 ? targets.pop() : undefined;
  const remaining = { operand: receiver.operand, value: receiver.value, fact: rest };
  const narrowed: Operation = { ...op, args: [remaining, ...others], slow: () => definitionCall(narrowed) };
  const layout = js.fixedMember(receiver.value, "layout", receiver.fact.kinds !== K.Record);
  const isByName = !isOperator && !isOnly(receiver.fact, K.Record | K.None);
  const selector = isByName ? unit.compute("typeName", boxed(unit, receiver)) : layout;
  // Records of many shapes make each read of their layout a search.
  const isReadOnce = targets.length > 2;
  const found = isReadOnce ? temporary : selector;
  const chain = targets.reduceRight(
    (otherwise, [type, fn]) =>
      js.conditional(
        isByName ? js.compare(found, "===", js.literal(type)) : isOfType(op, found, type),
        call(fn),
        otherwise,
      ),
    last ? call(last[1]) : defined(narrowed),
  );
  return isReadOnce ? js.sequence(js.set(temporary, selector), chain) : chain;
}

function isOfType({ unit, args: [{ fact }] }: Operation, layout: js.Expression, type: string): js.Expression {
  const only = ofType(fact, type).layout;
  if (only) return js.compare(layout, "===", unit.layout(only).name);
  return js.compare(js.fixedMember(layout, "type", true), "===", js.literal(type === "object" ? "" : type));
}
