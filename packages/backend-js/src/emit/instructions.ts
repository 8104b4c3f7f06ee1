/** The expression for each instruction. */
import { paramsOf } from "@shapec/ir";
import { type Fact, fieldPart, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { application, dispatched } from "./dispatch.ts";
import { choose, type Operation } from "./operation.ts";
import { callFunction, closure, convert, hasLayout, record } from "./values.ts";

/** `claims` says that the result must be marked if the function value that is called turns out to lend it. */
export function expressionOf(op: Operation, claims: boolean): js.Expression {
  const { unit, inst, args, result } = op;
  const held = (place: (position: number) => Fact): js.Expression[] =>
    args.map((arg, i) => convert(unit, arg, place(i)));
  switch (inst.op) {
    case "call":
      return callFunction(unit, unit.functionNamed(inst.attr), args, result, op.plan.callee);
    case "closure": {
      const fn = unit.functionNamed(inst.attr);
      const captures = held((i) => unit.kindsOf(fn).of(paramsOf(fn)[i]));
      return closure(unit, fn, captures);
    }
    case "apply":
      return application(op, args[0], claims);
    case "array":
      return js.array(held(() => partOf(result, "items")));
    case "record": {
      const fields = held((i) => partOf(result, fieldPart(inst.attr, inst.attr.slots[i])));
      return record(unit, inst.attr, fields);
    }
    case "is":
      return hasLayout(unit, args[0], inst.attr);
    case "get_global":
    case "set_global": {
      const value = js.name(unit.globalNames.get(inst.attr) as string, js.Does.ReadHeap);
      const fact = unit.kinds.globals.get(inst.attr) as Fact;
      if (inst.op === "set_global") return js.sequence(js.assign(value, convert(unit, args[0], fact)), js.NULL);
      const tests = unit.module.globals.get(inst.attr)?.initial ? [] : [js.compare(value, "!==", js.UNDEFINED)];
      return choose(tests, convert(unit, { value, fact }, result), () =>
        unit.invoke("unsetGlobal", js.literal(inst.attr)),
      );
    }
    case "opaque":
      return unit.invoke("opaqueReached", js.literal(inst.attr));
    default:
      return dispatched(op, claims);
  }
}
