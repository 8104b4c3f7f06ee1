import {
  evaluator,
  evidentFunction,
  type Func,
  type Inst,
  type Operand,
  type PassContext,
} from "../../plugin-interface.ts";

export interface Target {
  readonly callee: Func;
  /** One for each of its parameters. */
  readonly args: readonly Operand[];
}

/** The function of the module that the instruction calls on these operands, if they show which. */
export function targetOf(
  inst: Inst,
  args: readonly Operand[],
  { module, analyses, editor }: PassContext,
): Target | undefined {
  let name: string | undefined;
  let given = args;
  if (inst.op === "call") name = inst.attr;
  else if (inst.op === "apply") {
    const known = evidentFunction(args[0]);
    name = known?.name;
    given = [...(known?.captures ?? []), ...args.slice(1)];
  } else if (inst.op === "method" && module.methods.has(inst.attr)) {
    const layout = analyses.get(evaluator).aggregateOf(args[0])?.shape;
    // A field of that name would come first.
    if (typeof layout === "object" && !layout.keys.includes(inst.attr))
      name = module.methods.get(inst.attr)?.get(layout.type);
  }
  const callee = name === undefined ? undefined : module.functions.get(name);
  return callee && { callee, args: callee.blocks[0].params.map((_, i) => given[i] ?? editor.constant(null)) };
}
