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
  type Constants,
  contents,
  edgeTaken,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  type Inst,
  MAIN,
  newInst,
  OPS,
  type Operand,
  type PassContext,
  shortText,
  useCounts,
} from "../plugin-interface.ts";

export const sccp: FunctionPass = {
  name: "sccp",
  description: "propagates constants, folds operators and evaluates pure calls",
  preserves: [effects],
  isBottomUp: true,
  run(fn: Func, context: PassContext): void {
    if (ignoresArguments(fn, context)) foldBody(fn, context);
    const constants = context.analyses.get(evaluator).constantsOf(fn);
    if (context.remarks) explain(fn, constants, context);
    for (const block of fn.blocks) if (constants.isReached(block)) patch(fn, block, constants, context);
    if (constants.sharpensResult) context.revisitCallers();
  },
};

function ignoresArguments(fn: Func, { analyses }: PassContext): boolean {
  const found = analyses.of(contents, fn);
  return fn.name !== MAIN && found.size > 1 && !fn.blocks[0].params.some((param) => found.mayUse(param));
}

/** Every call of such a function is a call on constants, so its loops and maps can be run even if it has no caller. */
function foldBody(fn: Func, { analyses, editor, remarks }: PassContext): void {
  const [entry] = fn.blocks;
  const args = entry.params.map(() => editor.constant(null));
  const value = analyses.get(evaluator).evaluate(newInst(fn, "call", fn.name, args, fn.span), args);
  if (!value || !editor.setExit(entry, { op: "return", value, span: fn.span })) return;
  entry.insts = [];
  editor.sweep();
  remarks?.applied(fn.span, `folded the body of \`${fn.label}\` to ${brief(value)}`);
}

function patch(fn: Func, block: Block, constants: Constants, context: PassContext): void {
  const { editor, analyses } = context;
  for (const param of block.params) {
    const literal = literalOf(param, constants, context);
    if (literal) editor.replace(param, literal);
  }
  for (const inst of block.insts) {
    const literal = literalOf(inst, constants, context);
    if (!literal) continue;
    if (!constants.mustRun(inst)) editor.replace(inst, literal);
    else if (analyses.of(useCounts, fn)[inst.id] > 0) editor.replaceUses(inst, literal);
  }
  const condition = block.exit.op === "branch" ? constants.valueOf(block.exit.value) : undefined;
  if (condition) editor.setExit(block, { op: "jump", edges: [edgeTaken(block.exit, condition)] });
}

/** A large constant stays in the one place where it is, rather than being written out at each use. */
function literalOf(value: Operand, constants: Constants, { analyses }: PassContext): Const | undefined {
  const known = constants.valueOf(value);
  if (!known || typeof known.attr === "number") return known;
  const found = analyses.get(evaluator);
  return found.isSmall(known) && !found.isBlank(known) ? known : undefined;
}

function explain(fn: Func, constants: Constants, { module, analyses, remarks }: PassContext): void {
  for (const inst of fn.blocks.flatMap((block) => (constants.isReached(block) ? block.insts : []))) {
    const value = constants.valueOf(inst);
    if (isLiteral(inst) || (value && analyses.get(evaluator).isBlank(value))) continue;
    const refusal = constants.refusalOf(inst);
    const callee = inst.op === "call" ? module.functions.get(inst.attr) : undefined;
    const what = callee ? `the call of \`${callee.label}\`` : quoted(inst);
    if (value && !constants.mustRun(inst)) remarks?.applied(inst.span, `folded ${what} to ${brief(value)}`);
    else if (refusal) {
      if (callee || refusal.fails) remarks?.missed(inst.span, `did not fold ${what}: ${refusal.reason}`);
    } else if (callee?.hints.pure) {
      remarks?.missed(inst.span, `did not fold ${what}: not all its arguments are constant`);
    }
  }
}

/** To fold one of these computes nothing that is worth a remark. */
function isLiteral({ op }: Inst): boolean {
  return op === "get_global" || op === "closure" || (OPS[op].allocates && !OPS[op].updates);
}

function brief(value: Const): string {
  const text = shortText(value);
  return text !== undefined && text.length <= 60 ? text : "a constant";
}

/** The instruction's source, on one line. */
function quoted({ op, span: { file, start, end } }: Inst): string {
  const text = file.text.slice(start, Math.min(end, start + 200)).replace(/\s+/g, " ");
  return `\`${text.length > 40 ? `${text.slice(0, 37)}...` : text || op}\``;
}
