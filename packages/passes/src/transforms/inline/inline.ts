/**
 * Turns calls of known closures into direct calls, and replaces the calls that cost.ts picks by the callee's body.
 *
 *   %1 = closure @times(%0)
 *   %2 = apply %1, 10         =>   %3 = mul 10, %0
 *
 * Sound because the arguments are values already, and the body runs where the call did. Each copied instruction
 * remembers the call, so a failure shows the same stack. Callees are done first and functions in a cycle are never
 * inlined; the growth of each caller and of the module is bounded.
 */

import {
  addParam,
  type Block,
  blocksInLoops,
  type Func,
  type Inst,
  jumpExit,
  type Module,
  mapped,
  NONE,
  newBlock,
  newInst,
  paramsOf,
  resolve,
} from "@shapec/ir";
import { evidentFunction } from "../../analyses/behaviour.ts";
import { type CallGraph, type CallNode, callGraph } from "../../analyses/call-graph.ts";
import { census } from "../../analyses/census.ts";
import { localFolder } from "../../analyses/constants/folder.ts";
import { effects } from "../../analyses/effects/effects.ts";
import type { Analysis, ModulePass, PassContext } from "../../api/pass.ts";
import { copyBody } from "./copy.ts";
import { decide } from "./cost.ts";

/** The instructions that all runs of the pass together may still copy. */
const growth: Analysis<{ room: number }> = {
  name: "growth",
  compute(module: Module, { analyses }: PassContext): { room: number } {
    let size = 0;
    for (const fn of module.functions.values()) size += analyses.of(census, fn).size;
    return { room: 10_000 + 2 * size };
  },
  update: () => {},
};

export const inline: ModulePass = {
  name: "inline",
  description: "makes calls of known closures direct, and inlines the calls that pay",
  preserves: [effects],
  runOnModule(_module: Module, context: PassContext): void {
    const graph = context.analyses.get(callGraph);
    for (const { fn, mentions } of graph.bottomUp) {
      if (mentions.length === 0) continue;
      if (context.isFresh(fn) || mentions.some((callee) => callee.callCount === 1 || context.isFresh(callee.fn))) {
        context.edit(fn, () => new Inliner(fn, graph, context).run());
      }
    }
  },
};

class Inliner {
  private size: number;
  /** The blocks still to look through, the next one last. */
  private readonly pending: { readonly block: Block; readonly isInLoop: boolean }[];

  constructor(
    private readonly fn: Func,
    private readonly graph: CallGraph,
    private readonly context: PassContext,
  ) {
    this.size = context.analyses.of(census, fn).size;
    const looping = blocksInLoops(fn);
    this.pending = mapped(fn.blocks, (block) => ({ block, isInLoop: looping[block.index] })).reverse();
  }

  run(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      if (next.block.insts.some(({ op }) => op === "call" || op === "apply")) this.rebuild(next.block, next.isInLoop);
    }
  }

  /** Streams the instructions into the block and its continuations, so that many calls in one block cost no more each. */
  private rebuild(start: Block, isInLoop: boolean): void {
    const { fn } = this;
    const { exit } = start;
    const rest = start.insts.reverse();
    let block = start;
    block.insts = [];
    for (let next = rest.pop(); next; next = rest.pop()) {
      const inst = next.op === "apply" ? this.makeDirect(next) : next;
      const callee = inst.op === "call" ? this.choose(inst, inst.attr, isInLoop) : undefined;
      if (!callee) {
        block.insts.push(inst);
        continue;
      }
      const { blocks: body, origins } = copyBody(fn, callee, inst, this.context.analyses.get(localFolder));
      if (body.length === 1 && body[0].exit.op === "return") {
        inst.replacement = body[0].exit.value;
        for (const copy of body[0].insts.reverse()) rest.push(copy);
        continue;
      }
      block.exit = jumpExit(body[0], [], inst.span);
      block = newBlock(fn);
      inst.replacement = addParam(fn, block, inst.span, inst.name);
      const looping = blocksInLoops(callee);
      for (let i = body.length - 1; i >= 0; i--) {
        const { op, value, span } = body[i].exit;
        if (op === "return") body[i].exit = jumpExit(block, [value], span);
        this.pending.push({ block: body[i], isInLoop: isInLoop || looping[origins[i]] });
      }
    }
    block.exit = exit;
  }

  private makeDirect(apply: Inst): Inst {
    const known = evidentFunction(resolve(apply.args[0]));
    const callee = known && this.graph.nodes.get(known.name);
    if (!callee || !this.context.editor.rewrite()) return apply;
    const given = [...known.captures, ...apply.args.slice(1)];
    const args = paramsOf(callee.fn).map((_, i) => given[i] ?? NONE);
    const call = newInst(this.fn, "call", callee.fn.name, args, apply.span);
    call.inlinedAt = apply.inlinedAt;
    call.name = apply.name;
    apply.replacement = call;
    callee.callCount++;
    // The summaries are still true, but knowing the callee makes new ones sharper.
    this.context.analyses.discard(effects);
    return call;
  }

  private choose(call: Inst, name: string, isInLoop: boolean): Func | undefined {
    const { analyses, editor, remarks } = this.context;
    const callee = this.graph.nodes.get(name) as CallNode;
    const { fn } = callee;
    if (fn === this.fn && !callee.recursive) return undefined;
    const budget = analyses.get(growth);
    const body = analyses.of(census, fn);
    const { inline, reason } = decide({ call, callee, body, callerSize: this.size, isInLoop, room: budget.room });
    if (!inline) remarks?.missed(call.span, `did not inline \`${fn.label}\`: ${reason}`);
    if (!inline || !editor.rewrite()) return undefined;
    remarks?.applied(call.span, `inlined \`${fn.label}\`: ${reason}`);
    this.size += body.size;
    budget.room -= body.size;
    return fn;
  }
}
