/**
 * Gives each module constant its value before the program starts.
 *
 *   global @K                      global @K = 42
 *   %0 = mul 6, 7            =>    %0 = mul 6, 7
 *   %1 = set_global @K(%0)
 *
 * This is a rule of the language, not an optimization: it runs at every level, so a function that is called before the
 * declaration sees the constant at every level. An initializer that calls a function, or makes a map, a date or the
 * like, is left to run time; metadata computes it for itself.
 */

import {
  type Block,
  Dominators,
  type Func,
  holdsNamedLiteral,
  type Inst,
  MAIN,
  type Module,
  type Operand,
  type Value,
} from "@shapec/ir";
import { type Folder, localFolder } from "../analyses/constants/folder.ts";
import { type ConstantFact, VARYING } from "../analyses/constants/lattice.ts";
import { ModuleValues, OnDemand } from "../analyses/constants/module-values.ts";
import { ConstantRules } from "../analyses/constants/rules.ts";
import { Solution } from "../analyses/dataflow.ts";
import type { Facts } from "../api/facts.ts";
import type { ModulePass, PassContext, Settings } from "../api/pass.ts";

export const moduleConstants: ModulePass = {
  name: "module-constants",
  description: "gives module constants with constant initializers their values",
  runOnModule(module: Module, context: PassContext): void {
    const main = module.functions.get(MAIN);
    if (main && module.globals.size > 0) {
      context.edit(main, () => forwardReads(main, context));
      context.edit(main, () => hoist(main, context));
    }
    const isSettled = [...module.globals.values()].every(({ mutable, initial }) => mutable || initial);
    const { settings, facts } = context;
    context.learn({
      constants: isSettled
        ? valuesOf(module, settings, facts)
        : new OnDemand(() => valuesOf(settings.asWritten(), settings, facts)),
    });
  },
};

function valuesOf(module: Module, { foldBudgets }: Settings, { annotated }: Facts): Map<string, Value> {
  const found = new Map<string, Value>();
  const hidden = new Set(annotated.described?.values());
  let computed: ModuleValues | undefined;
  for (const { name, mutable, initial } of module.globals.values()) {
    if (mutable || hidden.has(name)) continue;
    if (!initial) computed ??= new ModuleValues(module, foldBudgets);
    const value = initial ?? computed?.of(name);
    if (value) found.set(name, value.attr);
  }
  return found;
}

/** The top level reads what it has set itself without the global, so one constant can be made from another. */
function forwardReads(main: Func, { module, editor }: PassContext): void {
  const dominators = new Dominators(main);
  const sets = new Map<string, { readonly inst: Inst; readonly block: number }>();
  for (const block of main.blocks) {
    for (const inst of block.insts) {
      if (inst.op === "set_global" && !module.globals.get(inst.attr)?.mutable)
        sets.set(inst.attr, { inst, block: block.index });
      const set = inst.op === "get_global" ? sets.get(inst.attr) : undefined;
      if (set && dominators.dominates(set.block, block.index)) editor.replace(inst, set.inst.args[0]);
    }
  }
}

/** Computes only what the initializers need, and no value that the language leaves to run time. */
class InitializerRules extends ConstantRules {
  constructor(
    module: Module,
    folder: Folder,
    private readonly needed: ReadonlySet<Operand>,
  ) {
    super(module, folder, undefined);
  }

  override transfer(inst: Inst, block: Block, solution: Solution<ConstantFact>): ConstantFact {
    const fact = this.needed.has(inst) ? super.transfer(inst, block, solution) : VARYING;
    return fact.op === "const" && holdsNamedLiteral(fact.attr) ? VARYING : fact;
  }
}

function hoist(main: Func, { module, analyses, editor }: PassContext): void {
  const solution = new Solution(
    main,
    new InitializerRules(module, analyses.get(localFolder), neededForConstants(main, module)),
  );
  for (const block of main.blocks) {
    for (const inst of block.insts) {
      if (inst.op !== "set_global") continue;
      const global = module.globals.get(inst.attr);
      const fact = solution.of(inst.args[0]);
      if (!global || global.mutable || fact.op !== "const" || holdsNamedLiteral(fact.attr)) continue;
      if (editor.remove(inst)) global.initial = fact;
    }
  }
}

/** What the initializers are made of. The rest of the top level is often far more, and need not be folded. */
function neededForConstants(main: Func, { globals }: Module): Set<Operand> {
  const needed = new Set<Operand>();
  for (const { insts } of main.blocks)
    for (const inst of insts)
      if (inst.op === "set_global" && !globals.get(inst.attr)?.mutable) needed.add(inst.args[0]);
  let hasChoice = false;
  for (const { op, args } of needed) {
    if (op !== "call") for (const arg of args) needed.add(arg);
    if (op !== "param" || hasChoice) continue;
    hasChoice = true;
    for (const { exit } of main.blocks)
      for (const used of [exit.value, ...exit.edges.flatMap((edge) => edge.args)]) needed.add(used);
  }
  return needed;
}
