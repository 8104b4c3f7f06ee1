/**
 * Propagates constants, folds operators, and runs calls whose arguments are constant.
 *
 *   %0 = call @triangle(100)
 *   %1 = gt %0, 40                 =>   return 5050
 *   branch %1, b1, b2  ...
 *
 * It solves first and patches after. Sound because an instruction goes only if the machine ran it to its end without an
 * effect; what fails, or runs out of budget, stays. A call that always gives the same result stays too, but its uses
 * take the constant. Functions are done callees first; within a cycle, results are unknown.
 */

import {
  type Block,
  type Const,
  copyInst,
  type Func,
  type Inst,
  literalSize,
  MAIN,
  type Module,
  NONE,
  newExit,
  newInst,
  type Operand,
  type Param,
  printConstant,
  returnExit,
} from "@shapec/ir";
import { Effect } from "@shapec/runtime";
import { edgeTaken } from "../analyses/behaviour.ts";
import { callGraph } from "../analyses/call-graph.ts";
import { folder } from "../analyses/constants/folder.ts";
import { type Fact, factEq, VARYING } from "../analyses/constants/lattice.ts";
import { type Calls, constantsOf, Rules } from "../analyses/constants/rules.ts";
import { Solution } from "../analyses/constants/solver.ts";
import { effects, type ModuleEffects } from "../analyses/effects/effects.ts";
import { IMPURE } from "../analyses/effects/summary.ts";
import { useCounts } from "../analyses/uses.ts";
import type { Analysis, ModulePass, PassContext } from "../api/pass.ts";

/** What each function returns. That is a truth about the program, so it outlives every edit. */
const results: Analysis<Map<string, Fact>> = { name: "results", compute: () => new Map(), update: () => {} };

export const sccp: ModulePass = {
  name: "sccp",
  description: "propagates constants, folds operators and evaluates pure calls",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { analyses } = context;
    const known = analyses.get(results);
    const moduleEffects = analyses.get(effects);
    const calls: Calls = {
      isWorthRunning: (inst) => !hasEffect(inst, moduleEffects),
      resultOf: (callee) => known.get(callee) ?? VARYING,
    };
    const { bottomUp } = analyses.get(callGraph);
    const improved = new Uint8Array(bottomUp.length);
    for (const { fn, index, mentions } of bottomUp) {
      if (!context.isFresh(fn) && !mentions.some((callee) => improved[callee.index])) continue;
      if (ignoresArguments(fn)) context.edit(fn, () => foldBody(fn, calls, context));
      context.edit(fn, () => {
        const rules = new Rules(module, analyses.get(folder), calls);
        const solution = new Solution(fn, rules);
        const { result = VARYING } = solution;
        if (result !== VARYING && !factEq.equals(result, calls.resultOf(fn.name))) {
          known.set(fn.name, result);
          improved[index] = 1;
        }
        if (context.remarks) explain(solution, rules, context);
        for (const block of fn.blocks) if (solution.isReached(block)) patch(block, solution, rules, context);
      });
    }
  },
};

function ignoresArguments({ name, blocks }: Func): boolean {
  if (name === MAIN || (blocks.length === 1 && blocks[0].insts.length === 0)) return false;
  const { params } = blocks[0];
  for (const { insts, exit } of blocks) {
    for (const { args } of insts) if (mentionsAny(args, params)) return false;
    for (const { args } of exit.edges) if (mentionsAny(args, params)) return false;
    if (mentionsAny([exit.value], params)) return false;
  }
  return true;
}

function mentionsAny(operands: readonly Operand[], params: readonly Param[]): boolean {
  for (const operand of operands) if (operand.op === "param" && params.includes(operand)) return true;
  return false;
}

/** Every call of such a function is a call on constants, so its loops and maps can be run even if it has no caller. */
function foldBody(fn: Func, calls: Calls, { analyses, editor, remarks }: PassContext): void {
  const [entry] = fn.blocks;
  const call = newInst(
    fn,
    "call",
    fn.name,
    entry.params.map(() => NONE),
    fn.span,
  );
  const result = calls.isWorthRunning(call)
    ? analyses.get(folder).fold(
        call,
        call.args.map(() => null),
      )
    : undefined;
  if (result?.op !== "const" || !editor.rewrite()) return;
  entry.insts = [];
  entry.exit = returnExit(result, fn.span);
  remarks?.applied(fn.span, `folded the body of \`${fn.label}\` to ${brief(result)}`);
}

/** Unknown code is worth a try: the machine stops at the first effect. */
function hasEffect(inst: Inst, moduleEffects: ModuleEffects): boolean {
  if (inst.op !== "call" && inst.op !== "builtin" && inst.op !== "method" && inst.op !== "apply") return false;
  return (moduleEffects.of(inst) & (IMPURE | Effect.Identity)) !== 0;
}

function patch(block: Block, solution: Solution, rules: Rules, context: PassContext): void {
  const { editor, analyses } = context;
  const { fn } = solution;
  for (const param of block.params) {
    const fact = literalOf(param, solution, context);
    if (fact) editor.replace(param, fact);
  }
  for (let i = 0; i < block.insts.length; i++) {
    const inst = block.insts[i];
    const fact = literalOf(inst, solution, context);
    if (!fact) continue;
    if (!rules.unproven?.has(inst)) editor.replace(inst, fact);
    else if (isUsed(inst, fn, analyses) && editor.replace(inst, fact)) block.insts[i] = copyInst(fn, inst, inst.args);
  }
  const { op, value, span } = block.exit;
  const condition = solution.of(value);
  if (op === "branch" && condition.op === "const" && editor.rewrite()) {
    block.exit = newExit("jump", NONE, [edgeTaken(block.exit, condition)], span);
  }
}

/** A large constant stays in the one place where it is, rather than being written out at each use. */
function literalOf(value: Operand, solution: Solution, { settings }: PassContext): Const | undefined {
  const fact = solution.of(value);
  return fact.op === "const" && literalSize(fact.attr, settings.foldBudgets.result) < Infinity ? fact : undefined;
}

function isUsed(inst: Inst, fn: Func, analyses: PassContext["analyses"]): boolean {
  return analyses.of(useCounts, fn)[inst.id] > 0;
}

function explain(solution: Solution, rules: Rules, { module, analyses, remarks }: PassContext): void {
  for (const block of solution.fn.blocks.filter((candidate) => solution.isReached(candidate))) {
    for (const inst of block.insts) {
      if (inst.op === "get_global" || inst.op === "record" || inst.op === "array" || inst.op === "closure") continue;
      const fact = solution.of(inst);
      const callee = inst.op === "call" ? module.functions.get(inst.attr) : undefined;
      const what = callee ? `the call of \`${callee.label}\`` : "this";
      if (fact.op === "const" && !rules.unproven?.has(inst)) {
        remarks?.applied(inst.span, `folded ${what} to ${brief(fact)}`);
      } else if (constantsOf(inst.args, solution).includes(undefined)) {
        if (callee?.hints.pure) remarks?.missed(inst.span, `did not fold ${what}: not all its arguments are constant`);
      } else if (callee || rules.refusals?.get(inst)?.fails) {
        const why = callee && analyses.get(effects).functionNamed(callee.name).summary.whyImpure;
        const reason = rules.refusals?.get(inst)?.reason ?? `it ${(why?.last ?? why)?.action ?? "has effects"}`;
        remarks?.missed(inst.span, `did not fold ${what}: ${reason}`);
      }
    }
  }
}

function brief({ attr }: Const): string {
  const text = literalSize(attr, 16) < Infinity ? printConstant(attr) : "";
  return text !== "" && text.length <= 60 ? text : "a constant";
}
