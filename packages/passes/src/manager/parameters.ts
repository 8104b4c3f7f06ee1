/** Changes the parameters of functions, and the arguments of all their calls. */
import { type Func, paramsOf } from "@shapec/ir";
import { callGraph } from "../analyses/call-graph.ts";
import { contents } from "../analyses/contents.ts";
import { effects } from "../analyses/effects/effects.ts";
import type { Editor, ParamChange } from "../api/editor.ts";
import type { PassContext } from "../api/pass.ts";

type Context = Pick<PassContext, "module" | "analyses" | "edit">;

export function expectOnlyCalled(fn: Func, { analyses }: Context): void {
  const node = analyses.get(callGraph).nodes.get(fn.name);
  if (node && !node.isRoot && !node.isTaken) return;
  throw new Error(`the parameters of \`${fn.name}\` cannot change: it is exported, a method or used as a value`);
}

/** Runs within a rewrite, so no edit is refused. `noteEdit` is for a change of lists of operands alone. */
export function changeParams(
  changes: ReadonlyMap<Func, ParamChange>,
  context: Context,
  editor: Editor,
  noteEdit: (isTidying: boolean) => void,
): void {
  const { module, analyses, edit } = context;
  const plans = new Map<string, { readonly stays: readonly boolean[] } & Required<Pick<ParamChange, "add">>>();
  let spoilsEffects = false;
  for (const [fn, { remove = [], add = [] }] of changes) {
    plans.set(fn.name, { stays: paramsOf(fn).map((param) => !remove.includes(param)), add });
    // A summary names parameters by their positions.
    const { readsCells, writesCells, callsParams } = analyses.get(effects).summaryOf(fn.name);
    spoilsEffects ||= add.length > 0 || (readsCells | writesCells | callsParams) !== 0;
  }
  // New parameters come first, so that a recursive call can pass them on.
  for (const [fn, { add = [] }] of changes) {
    if (add.length === 0) continue;
    edit(fn, () => {
      for (const { name } of add) editor.addParam(fn.blocks[0], fn.span, name);
    });
  }
  for (const caller of module.functions.values()) {
    const { calls } = analyses.of(contents, caller);
    if (!changes.has(caller) && !calls.some(({ attr }) => plans.has(attr))) continue;
    edit(caller, () => {
      // To pass a constant less gives no pass anything new to do.
      let isTidying = !changes.has(caller);
      for (const call of calls) {
        const plan = plans.get(call.attr);
        if (!plan) continue;
        const added = plan.add.map(({ argument }) => argument(call, caller));
        isTidying &&= added.length === 0 && call.args.every(({ op }, at) => plan.stays[at] || op === "const");
        call.args = call.args.filter((_, at) => plan.stays[at]).concat(added);
      }
      noteEdit(isTidying);
      const { remove = [] } = changes.get(caller) ?? {};
      caller.blocks[0].params = paramsOf(caller).filter((param) => !remove.includes(param));
    });
  }
  if (spoilsEffects) analyses.discard(effects);
}
