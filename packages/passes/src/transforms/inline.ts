/**
 * Turns calls of known closures into direct calls, and replaces the calls that pay by the callee's body.
 *
 *   %1 = closure @times(%0)
 *   %2 = apply %1, 10         =>   %3 = mul 10, %0
 *
 * Sound because the arguments are values already, and the body runs where the call did. Each copied instruction
 * remembers the call, so a failure shows the same stack. Callees are done first and functions in a cycle are never
 * inlined; the growth of each caller and of the module is bounded.
 */

import {
  type Analysis,
  type Block,
  type CallGraph,
  type CallNode,
  type Clone,
  type Const,
  callGraph,
  contents,
  effects,
  evaluator,
  evidentFunction,
  type Func,
  type Inst,
  loops,
  MAIN,
  type Module,
  type ModulePass,
  newInst,
  OPS,
  type Operand,
  type PassContext,
  resolve,
} from "../plugin-interface.ts";
import { OUT_OF_ROOM, sizeOfModule } from "./shared/growth.ts";

// Sizes count instructions and exits.

/** No larger than the call that it replaces, give or take. */
const TINY = 6;
const BASE = 10;
/** A pure body can be folded and merged piece by piece. */
const PURE_BONUS = 4;
const CONSTANT_BONUS = 6;
/** Inlining turns the callee's calls of the closure into direct ones, and lets cells and records be taken apart. */
const CLOSURE_BONUS = 50;
const AGGREGATE_BONUS = 12;
const LOOP_BONUS = 20;
/** The body moves, or is copied just once. */
const SINGLE_CALLER = 120;
const MAX_CALLER = 2_000;
/** Each inlined call is kept for failures' call stacks, so their nesting is bounded too. */
const MAX_DEPTH = 12;

/** The instructions that all runs of the pass together may still copy. */
const growth: Analysis<{ room: number }> = {
  name: "growth",
  compute: (_module, context) => ({ room: 10_000 + 2 * sizeOfModule(context) }),
  update: () => {},
};

export const inline: ModulePass = {
  name: "inline",
  description: "makes calls of known closures direct, and inlines the calls that pay",
  preserves: [effects],
  runOnModule(_module: Module, context: PassContext): void {
    const graph = context.analyses.get(callGraph);
    const sharpened: Func[] = [];
    for (const { fn, mentions } of graph.bottomUp) {
      if (mentions.length === 0) continue;
      if (!context.isDirty(fn) && !mentions.some((callee) => callee.callCount === 1 || context.isDirty(callee.fn)))
        continue;
      if (!context.remarks && !hasCandidate(fn, graph, context)) continue;
      context.edit(fn, () => {
        const inliner = new Inliner(fn, graph, context);
        inliner.run();
        if (inliner.hasMadeDirect) sharpened.push(fn);
      });
    }
    // Effects are still true, but where they were unknown, knowing the callee may make new ones sharper.
    const wasUnknown = (fn: Func): boolean => context.analyses.get(effects).of(fn).includes("unknown");
    if (sharpened.some((fn) => fn.name !== MAIN && wasUnknown(fn))) context.analyses.discard(effects);
  },
};

/** A call, with what is known of the code around it. */
interface Site {
  readonly call: Inst;
  readonly callCount: number;
  readonly callerSize: number;
  readonly isInLoop: boolean;
  /** Whether its block goes on to test which variant it has given. */
  readonly isMatched: boolean;
}

interface Decision {
  readonly inline: boolean;
  readonly reason: string;
}

const yes = (reason: string): Decision => ({ inline: true, reason });
const no = (reason: string): Decision => ({ inline: false, reason });

/** Whether any call would be inlined in the best of places. That takes no look at the function's blocks. */
function hasCandidate(fn: Func, graph: CallGraph, context: PassContext): boolean {
  const found = context.analyses.of(contents, fn);
  if (found.has("apply") && found.closures.length > 0) return true;
  const isMatched = found.has("is") || found.has("is_none");
  return found.calls.some((call) => {
    const node = graph.nodes.get(call.attr) as CallNode;
    const site = { call, callCount: node.callCount, callerSize: found.size, isInLoop: found.hasLoop, isMatched };
    return decide(site, node, context).inline;
  });
}

function decide(
  site: Site,
  { fn, recursive, isRoot, isTaken }: CallNode,
  { analyses, remarks }: PassContext,
): Decision {
  const { call, isInLoop } = site;
  const { size, inlineDepth, hasLoop } = analyses.of(contents, fn);
  if (fn.hints.inline === false) return no("its metadata says `inline: false`");
  if (recursive) return no("it is recursive");
  if (inlineDepth + depthOf(call) >= MAX_DEPTH) return no("inlined calls are nested too deeply here");
  if (size > analyses.get(growth).room) return no(OUT_OF_ROOM);
  if (fn.hints.inline) return yes("its metadata says `inline: true`");
  if (hasLoop && fn.hints.specialize === false) return no("its loop is not to be specialized");
  if (fn.memoized) return no("it is cached");
  if (size <= TINY) return yes("it is tiny");
  if (site.callerSize + size > MAX_CALLER) return no("the caller is too large");
  // V8 compiles a function again for each loop in it that it comes to with no feedback. That is worth it to free a
  // variable from its cell, or to lead a variant straight to its match.
  if (hasLoop && !site.isMatched && !call.args.some((arg) => holdsCell(resolve(arg))))
    return no("it has a loop, which is faster in a function of its own");
  const isOnlyCall = site.callCount === 1 && !isRoot && (!isTaken || isInLoop);
  if (isOnlyCall && size <= SINGLE_CALLER) return yes("this is its only call");
  let bonus = 0;
  for (const arg of call.args) bonus = Math.max(bonus, bonusOf(resolve(arg)));
  const allowed = BASE + bonus + (fn.hints.pure ? PURE_BONUS : 0) + (isInLoop ? LOOP_BONUS : 0);
  const inline = size <= allowed;
  return { inline, reason: remarks ? `its size, ${size}, is ${inline ? "within" : "over"} ${allowed}` : "" };
}

/** The instructions of the block that is being rebuilt. Empty between blocks. */
const kept: (Inst | undefined)[] = [];

class Inliner {
  hasMadeDirect = false;
  private size: number;
  /** The blocks still to look through, the next one last. */
  private readonly pending: { readonly block: Block; readonly isInLoop: boolean }[] = [];
  /** Where the instructions that are being looked through go. */
  private block: Block;
  private isInLoop = false;
  /** How many instructions have been kept for it. */
  private count = 0;

  constructor(
    private readonly fn: Func,
    private readonly graph: CallGraph,
    private readonly context: PassContext,
  ) {
    const { size, hasLoop } = context.analyses.of(contents, fn);
    this.size = size;
    this.block = fn.blocks[0];
    const nest = hasLoop ? context.analyses.of(loops, fn) : undefined;
    for (const block of fn.blocks)
      if (hasCall(block)) this.pending.push({ block, isInLoop: nest?.of(block) !== undefined });
    this.pending.reverse();
  }

  run(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      this.block = next.block;
      this.isInLoop = next.isInLoop;
      this.rebuild();
    }
  }

  /** Streams the instructions into the block and its continuations, so that many calls in one block cost no more each. */
  private rebuild(): void {
    const { exit, insts } = this.block;
    const rest = insts.reverse();
    for (let next = rest.pop(); next; next = rest.pop()) {
      const inst = next.op === "apply" ? this.makeDirect(next) : next;
      if (inst.op !== "call" || !this.tryInline(inst, inst.attr, inst !== next, rest)) kept[this.count++] = inst;
    }
    this.close();
    this.block.exit = exit;
  }

  /** Gives the block a list that is made to measure. */
  private close(): void {
    this.block.insts = kept.slice(0, this.count) as Inst[];
    while (this.count > 0) kept[--this.count] = undefined;
  }

  private makeDirect(apply: Inst): Inst {
    const { module, editor } = this.context;
    const known = evidentFunction(resolve(apply.args[0]));
    const callee = known && module.functions.get(known.name);
    if (!callee) return apply;
    const given = [...known.captures, ...apply.args.slice(1)];
    const args = callee.blocks[0].params.map((_, i) => given[i] ?? editor.constant(null));
    const call = newInst(this.fn, "call", callee.name, args, apply.span);
    call.inlinedAt = apply.inlinedAt;
    call.name = apply.name;
    if (!editor.replace(apply, call)) return apply;
    this.hasMadeDirect = true;
    return call;
  }

  /** `isNew` is for a call that the call graph has not counted. `rest` is what follows the call, the next one last. */
  private tryInline(call: Inst, name: string, isNew: boolean, rest: Inst[]): boolean {
    const { editor, remarks } = this.context;
    const node = this.graph.nodes.get(name) as CallNode;
    const callee = node.fn;
    if (callee === this.fn && !node.recursive) return false;
    const { size: callerSize, isInLoop } = this;
    const callCount = isNew ? node.callCount + 1 : node.callCount;
    const site = { call, callCount, callerSize, isInLoop, isMatched: isMatchOn(call, rest[0]) };
    const { inline, reason } = decide(site, node, this.context);
    if (!inline) remarks?.missed(call.span, `did not inline \`${callee.label}\`: ${reason}`);
    if (!inline || !editor.rewrite(() => this.splice(call, callee, rest))) return false;
    remarks?.applied(call.span, `inlined \`${callee.label}\`: ${reason}`, callee);
    return true;
  }

  private splice(call: Inst, callee: Func, rest: Inst[]): void {
    const { analyses, editor } = this.context;
    const { size } = analyses.of(contents, callee);
    this.size += size;
    analyses.get(growth).room -= size;
    const { span, inlinedAt } = call;
    const body = editor.cloneBlocks(callee.blocks, {
      args: call.args,
      inlinedAt: { callee: callee.label, span, inlinedAt },
      settle: this.settle,
    });
    const [entry] = body.blocks;
    if (entry.exit.op === "return") {
      editor.replace(call, entry.exit.value);
      for (const copy of entry.insts.reverse()) rest.push(copy);
      return;
    }
    this.close();
    editor.setExit(this.block, { op: "jump", edges: [{ target: entry, args: [] }], span });
    this.block = editor.addBlock();
    editor.replace(call, editor.addParam(this.block, span, call.name));
    for (const block of body.blocks) {
      const { op, value } = block.exit;
      if (op === "return") editor.setExit(block, { op: "jump", edges: [{ target: this.block, args: [value] }] });
    }
    if (body.blocks.some(hasCall)) this.lookThrough(body, callee);
  }

  private lookThrough(body: Clone, callee: Func): void {
    const { analyses } = this.context;
    const all = analyses.of(contents, callee).hasLoop ? analyses.of(loops, callee).all : [];
    const looping = new Set(
      all.flatMap(({ parent, blocks }) => (parent ? [] : blocks.map((block) => body.blockFor(block)))),
    );
    for (const block of body.blocks.filter(hasCall).reverse()) {
      this.pending.push({ block, isInLoop: this.isInLoop || looping.has(block) });
    }
  }

  private readonly settle = (test: Inst, args: readonly Operand[]): Const | undefined =>
    OPS[test.op].tests ? this.context.analyses.get(evaluator).evaluate(test, args) : undefined;
}

function hasCall({ insts }: Block): boolean {
  for (const { op } of insts) if (op === "call" || op === "apply") return true;
  return false;
}

function holdsCell({ op, args }: Operand): boolean {
  return op === "cell" || (op === "closure" && args.some(holdsCell));
}

function isMatchOn(call: Inst, test: Inst | undefined): boolean {
  return test !== undefined && (test.op === "is" || test.op === "is_none") && resolve(test.args[0]) === call;
}

function depthOf({ inlinedAt }: Inst): number {
  let depth = 0;
  for (let call = inlinedAt; call; call = call.inlinedAt) depth++;
  return depth;
}

function bonusOf(arg: Operand): number {
  if (evidentFunction(arg)) return CLOSURE_BONUS;
  if (arg.op === "const") return CONSTANT_BONUS;
  return arg.op === "record" || arg.op === "cell" ? AGGREGATE_BONUS : 0;
}
