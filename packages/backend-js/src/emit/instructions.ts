/** The expression for each instruction. */
import { paramsOf } from "@shapec/ir";
import { fieldPart, isParallelCall, type KindFact, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { application, dispatched } from "./dispatch.ts";
import type { Operation } from "./operation.ts";
import { callFunction, closure, convert, hasLayout, record } from "./values.ts";

export function expressionOf(op: Operation): js.Expression {
  const { unit, inst, args, result } = op;
  switch (inst.op) {
    case "call":
      return callFunction(unit, unit.functionNamed(inst.attr), args, result, op.plan.callee);
    case "closure": {
      const fn = unit.functionNamed(inst.attr);
      const captures = args.map((arg, i) => convert(unit, arg, unit.kindsOf(fn).of(paramsOf(fn)[i])));
      return closure(unit, fn, captures);
    }
    case "apply":
      return application(op, args[0]);
    case "array":
      return js.array(args.map((arg) => convert(unit, arg, partOf(result, "items"))));
    case "record": {
      const fields = args.map((arg, i) => convert(unit, arg, partOf(result, fieldPart(inst.attr, inst.attr.slots[i]))));
      return record(unit, inst.attr, fields);
    }
    case "is":
      return hasLayout(unit, args[0], inst.attr);
    case "get_global":
    case "set_global": {
      const value = js.name(unit.globalNames.get(inst.attr) as string, js.Does.ReadHeap);
      const fact = unit.kinds.globals.get(inst.attr) as KindFact;
      if (inst.op === "set_global") return js.sequence(js.assign(value, convert(unit, args[0], fact)), js.NULL);
      const held = convert(unit, { value, fact }, result);
      if (unit.module.globals.get(inst.attr)?.initial) return held;
      return js.conditional(
        js.compare(value, "!==", js.UNDEFINED),
        held,
        unit.invoke("unsetGlobal", js.literal(inst.attr)),
      );
    }
    case "opaque":
      return unit.invoke("opaqueReached", js.literal(inst.attr));
    default:
      unit.hasParallelCall ||= isParallelCall(inst);
      return dispatched(op);
  }
}
