/** The transfer function: what one instruction gives, and what it does to places and to the functions that it calls. */

import type { Inst } from "@shapec/ir";
import { inferDefined } from "./builtins.ts";
import type { HeapClass } from "./constraints.ts";
import type { RuleContext } from "./context.ts";
import { ELEMENTS, factOf, fieldPartsOf, K, type KindFact, NO_VALUE, NONE } from "./fact.ts";
import type { FunctionState } from "./function-state.ts";
import { planWith } from "./plan.ts";
import { noteMixedUses } from "./widen-to-doubles.ts";

const BOOL = factOf(K.Bool);
const PLAIN = planWith([]);

export function inferInst(at: RuleContext): void {
  const { program, state, inst, plan } = at;
  if (!plan.isShared) plan.reset();
  if (inst.op === "call") {
    call(at, inst.attr);
    return;
  }
  const fact = ofOwnOperation(at, inst);
  if (!fact) inferDefined(at, state.slot(inst));
  else {
    at.choose(PLAIN);
    program.graph.join(state.slot(inst), fact);
  }
  noteMixedUses(at);
}

function call(at: RuleContext, name: string): void {
  const { program, state, inst, args } = at;
  const { graph, versions } = program;
  const plan = at.ownPlan();
  plan.callee ??= versions.forCall(program.functionNamed(name), at);
  const callee = plan.callee as FunctionState | undefined;
  if (!callee) return;
  program.pass(callee, args);
  // This solves the callee, and so moves `at` elsewhere.
  graph.work.catchUp();
  graph.join(state.slot(inst), graph.work.read(callee.result));
}

/** The operations that are about the module itself, and have no definition in the runtime. */
function ofOwnOperation(at: RuleContext, inst: Inst): KindFact | undefined {
  const { program, args } = at;
  const { graph } = program;
  switch (inst.op) {
    case "closure":
      return program.close(inst.attr, args);
    case "apply":
      return at.apply(args[0], args.slice(1));
    case "array": {
      const isTuple = args.length > 1 && args.length <= ELEMENTS.length;
      const made = isTuple ? at.tuple(args, 0) : at.fresh(K.Array);
      for (const arg of args) graph.join((made.heap as HeapClass).slot("items"), arg);
      return made;
    }
    case "record": {
      const made = at.record(inst.attr);
      const parts = fieldPartsOf(inst.attr);
      for (let i = 0; i < args.length; i++) graph.join((made.heap as HeapClass).slot(parts[i]), args[i]);
      return made;
    }
    case "is":
      return BOOL;
    case "get_global":
      return graph.work.read(program.globalOf(inst.attr));
    case "set_global":
      graph.join(program.globalOf(inst.attr), args[0]);
      return NONE;
    case "opaque":
      return NO_VALUE;
    default:
      return undefined;
  }
}
