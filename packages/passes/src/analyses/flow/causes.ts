/** How each effect is told to the user, with what would mend it. */
import type { Inst, Operand } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";
import { CALLS_ARGUMENT, IMPURE } from "../effects/summary.ts";
import type { Cause } from "./solver.ts";
import type { Tag } from "./value-set.ts";

function cause({ span }: Inst, effects: Effects, action: string, advice?: string): Cause {
  return { span, effects, action, advice };
}

function quoted(operand: Operand | undefined, otherwise: string): string {
  const name = operand?.name ?? (operand?.op === "field" ? operand.attr : undefined);
  return name ? `\`${name}\`` : otherwise;
}

export function readsGlobal(inst: Inst, name: string): Cause {
  const advice = `pass \`${name}\` as an argument, or make it a constant`;
  return cause(inst, Effect.ReadsState, `reads \`${name}\`, a module variable that can change`, advice);
}

export function writesGlobal(inst: Inst, name: string): Cause {
  const advice = `return the new value, and let the caller assign it to \`${name}\``;
  return cause(inst, Effect.WritesState, `writes to the module variable \`${name}\``, advice);
}

export function readsCell(inst: Inst): Cause {
  const name = quoted(inst.args[0], "a variable");
  return cause(inst, Effect.ReadsState, `reads ${name}, which others can change`, "pass its value as an argument");
}

export function writesCell(inst: Inst, owner: Tag["owner"]): Cause {
  const advice =
    owner === "caller"
      ? "a parameter with a declared type and no `&` is a copy: change that, and return it"
      : "keep the value in a variable of the function's own, and return it";
  return cause(
    inst,
    Effect.WritesState,
    `writes to ${quoted(inst.args[0], "a variable")}, which is not its own`,
    advice,
  );
}

/** The function is `callee`, or without one a field or a stage of an iterator. */
export function callsArgument(inst: Inst, callee: Operand | string | undefined): Cause {
  if (callee === undefined)
    return cause(inst, CALLS_ARGUMENT, "runs the functions of a lazy iterator that it was given");
  if (typeof callee === "string")
    return cause(inst, CALLS_ARGUMENT, `calls \`${callee}\`, a function in a field of what it was given`);
  const name = quoted(callee, "");
  return cause(inst, CALLS_ARGUMENT, `calls ${name && `${name}, `}a function that it was given`);
}

export function callsUnknownMethod(inst: Inst, name: string): Cause {
  const action = `calls \`${name}\` on ${quoted(inst.args[0], "a value")}, whose type is not known`;
  return cause(inst, Effect.Unknown, action, "declare the type of the parameter that it comes from");
}

export function callsLostCode(inst: Inst): Cause {
  const advice = "call a named function, or declare the types of the parameters";
  return cause(inst, Effect.Unknown, "calls one of too many different functions to follow", advice);
}

export function runsOpaqueCode(inst: Inst): Cause {
  return cause(inst, Effect.Unknown, `uses code that cannot be analyzed (${inst.attr})`);
}

export function usesBuiltin(inst: Inst, irName: string, effects: Effects): Cause {
  if (irName === "print") return cause(inst, effects, "prints", "return the text, and let the caller print it");
  const name = `\`${irName.startsWith(".") ? irName.slice(irName.lastIndexOf(".") + 1) : irName}\``;
  if (!(effects & IMPURE)) return cause(inst, Effect.Unknown, `uses ${name}, which cannot be analyzed`);
  const writes = (effects & (Effect.WritesWorld | Effect.WritesState)) !== 0;
  const what = effects & (Effect.WritesWorld | Effect.ReadsWorld) ? "the world outside" : "a value that others share";
  const advice = writes
    ? `leave ${name} to the caller`
    : `let the caller use ${name}, and pass the result as an argument`;
  return cause(inst, effects, `uses ${name}, which ${writes ? "changes" : "reads"} ${what}`, advice);
}
