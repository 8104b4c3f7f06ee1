/**
 * Turns `map`, `filter`, `reduce` and `forEach` into loops, so that their callbacks can be inlined.
 *
 *   %2 = method reduce(%0, @plus, 0)    =>    b1(%i, %sum):   ...
 *                                               %x = item %0, %i
 *                                               %next = apply @plus, %sum, %x
 *
 * Sound because the receiver is proven to be an array, the module has no method of that name for arrays, and the loop
 * makes the calls that the built-in would, in order and at the same place in the source. It pays only where the
 * callback is known, so other calls are left.
 */

import {
  type Block,
  Builder,
  constant,
  type Func,
  type Inst,
  type Module,
  NONE,
  type Operand,
  paramsOf,
} from "@shapec/ir";
import { evidentFunction } from "../analyses/behaviour.ts";
import { census } from "../analyses/census.ts";
import { effects } from "../analyses/effects/effects.ts";
import { type FunctionKinds, inferKinds, K } from "../analyses/kinds/index.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

/** With their numbers of operands. */
const METHODS: ReadonlyMap<string, number> = new Map(Object.entries({ map: 2, filter: 2, forEach: 2, reduce: 3 }));

export const callbackLoops: ModulePass = {
  name: "callback-loops",
  description: "turns map, filter, reduce and forEach with known callbacks into loops",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const functions = [...module.functions.values()];
    const wanting = functions.filter(
      (fn) =>
        context.isFresh(fn) &&
        context.analyses.of(census, fn).hasMethod &&
        fn.blocks.some((block) => block.insts.some((inst) => isCandidate(inst, module))),
    );
    if (wanting.length === 0) return;
    const exported = functions.filter((fn) => fn.exported);
    const kinds = inferKinds(module, new Map(exported.map((fn) => [fn, paramsOf(fn).map(() => ({ kinds: K.Any }))])));
    // All are chosen before any is edited, while the kinds still describe the code.
    const chosen = wanting.map((fn) => onArrays(fn, kinds.functions.get(fn), context));
    for (const [i, fn] of wanting.entries()) context.edit(fn, () => expandAll(fn, chosen[i], context));
  },
};

function isCandidate({ op, attr, args }: Inst, module: Module): boolean {
  if (op !== "method" || METHODS.get(attr) !== args.length || module.methods.get(attr)?.has("array")) return false;
  return evidentFunction(args[1]) !== undefined;
}

function onArrays(fn: Func, kinds: FunctionKinds | undefined, { module, remarks }: PassContext): Set<Inst> {
  const found = new Set<Inst>();
  for (const block of kinds ? fn.blocks : []) {
    for (const [position, inst] of block.insts.entries()) {
      if (!isCandidate(inst, module)) continue;
      if (kinds?.at(inst.args[0], block, position).kinds === K.Array) found.add(inst);
      else remarks?.missed(inst.span, `did not turn \`${inst.attr}\` into a loop: its receiver may not be an array`);
    }
  }
  return found;
}

/** Puts what it builds at the place of the call that it replaces, for failures' call stacks. */
class LoopBuilder extends Builder {
  call: Inst | undefined = undefined;

  protected override append(inst: Inst): Inst {
    inst.inlinedAt = this.call?.inlinedAt;
    return super.append(inst);
  }
}

function expandAll(fn: Func, calls: ReadonlySet<Inst>, { editor, remarks }: PassContext): void {
  const b = new LoopBuilder(fn);
  for (const block of fn.blocks) {
    const { insts, exit } = block;
    b.block = block;
    block.insts = [];
    for (const inst of insts) {
      if (calls.has(inst) && editor.rewrite()) {
        b.call = inst;
        inst.replacement = expand(b, inst);
        remarks?.applied(inst.span, `turned \`${inst.attr}\` into a loop`);
      } else b.block.insts.push(inst);
    }
    b.block.exit = exit;
  }
}

/** Leaves the builder behind the loop, and gives the method's result. */
function expand(b: Builder, { attr: method, args: [array, callback, initial], span, name }: Inst): Operand {
  const [header, body, done]: Block[] = [b.newBlock(), b.newBlock(), b.newBlock()];
  const count = b.op("count", [array], span);
  b.jump(header, [constant(0), method === "forEach" ? NONE : (initial ?? b.op("array", [], span))], span);

  b.block = header;
  const i = b.param(header, span, "i");
  const result = b.param(header, span, name);
  b.branch(b.op("lt", [i, count], span), body, done, span);

  b.block = body;
  const item = b.op("item", [array, i], span);
  const given = b.op("apply", method === "reduce" ? [callback, result, item] : [callback, item, i], span);
  let next: Operand = method === "reduce" ? given : method === "map" ? b.op("push", [result, given], span) : result;
  if (method === "filter") {
    const [keep, join] = [b.newBlock(), b.newBlock()];
    b.branch(given, keep, join, span)[1].args = [result];
    b.block = keep;
    b.jump(join, [b.op("push", [result, item], span)], span);
    b.block = join;
    next = b.param(join, span, name);
  }
  b.jump(header, [b.op("iadd", [i, constant(1)], span), next], span);

  b.block = done;
  return result;
}
