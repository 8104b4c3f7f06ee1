/**
 * Says where a loop copies a collection on every turn. It changes nothing, and does nothing unless remarks are read.
 *
 *   for i in 0..n { history.push(xs); xs.push(i) }      copies `xs` on every turn: it is also stored here
 *
 * Ownership knows of a marked value that goes on to be updated. A mark can also reach an update through a variable or
 * another collection, or be set by a built-in. The kinds show that: the marked and the updated value are of one class.
 */

import {
  type Block,
  type Edge,
  type Exit,
  type Func,
  findLoops,
  type Inst,
  type Module,
  OPS,
  type Operand,
  paramsOf,
  ResolvedCalls,
  type Span,
} from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";
import { useOf } from "@shapec/runtime";
import type { HeapClass } from "../analyses/kinds/constraints.ts";
import type { KindFact } from "../analyses/kinds/fact.ts";
import { inferKinds, K, type Kinds, ownershipWith } from "../analyses/kinds/index.ts";
import type { FunctionKinds, Plan } from "../analyses/kinds/plan.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";
import { findRebuilds } from "./rebuilds.ts";

/** Code that runs again and again: one outermost loop, or all functions that loops call. */
type Region = object;

const CALLED: Region = {};

/** How far into a collection a built-in is taken to hand out parts. */
const MAX_DEPTH = 2;

export const explainCopies: ModulePass = {
  name: "explain-copies",
  description: "remarks on the collections that loops copy on every turn",
  runOnModule(module: Module, context: PassContext): void {
    const { remarks } = context;
    if (!remarks) return;
    const exported = [...module.functions.values()].filter((fn) => fn.exported);
    const kinds = inferKinds(module, new Map(exported.map((fn) => [fn, paramsOf(fn).map(() => ({ kinds: K.Any }))])));
    const ownership = ownershipWith(kinds, module);
    const regions = regionsOf(module, kinds);
    const updated = updatedClasses(kinds, regions);
    const say = (fn: Func, span: Span, message: string): void =>
      void context.edit(fn, () => remarks.missed(span, message));
    for (const fn of kinds.functions.keys()) {
      for (const { value, block, span, reason } of ownership.copiesIn(fn)) {
        const facts = kinds.versionsOf(fn).flatMap((version) => (version.reaches(block) ? [version.of(value)] : []));
        if (!regions.has(block) || !facts.some((fact) => fact.kinds & (K.Collection | K.Record))) continue;
        say(fn, span, `copies ${nameOf(value)} on every turn of a loop: ${reason}`);
        for (const fact of facts) updated.delete(classOf(fact));
      }
    }
    const rebuilt = new Set<Span>();
    for (const { fn, inst, value, reason } of findRebuilds(module, kinds, (block) => regions.has(block))) {
      if (!rebuilt.has(inst.span)) say(fn, inst.span, `may copy ${nameOf(value)} on every turn of a loop: ${reason}`);
      rebuilt.add(inst.span);
    }
    for (const [fn, version] of kinds.functions) {
      for (const block of fn.blocks) {
        const region = regions.get(block);
        if (!region || !version.reaches(block)) continue;
        for (const { heap, span, reason } of marksIn(block, version, ownership.of(fn))) {
          const update = updated.get(heap)?.find((each) => [region, CALLED].includes(each.region) || region === CALLED);
          if (!update || rebuilt.has(span)) continue;
          say(fn, span, `may copy ${nameOf(update.value)} on every turn of a loop: ${reason}`);
          updated.delete(heap);
        }
      }
    }
  },
};

function nameOf({ name, op, attr }: Operand): string {
  if (name !== undefined) return `\`${name}\``;
  return op === "field" && !/^\d/.test(attr) ? `the field \`${attr}\`` : "a collection";
}

function classOf({ heap }: KindFact): HeapClass | undefined {
  return (heap as HeapClass | undefined)?.root();
}

/** The blocks that are in a loop, or in a function that recurses or that a loop or a built-in calls. */
function regionsOf(module: Module, kinds: Kinds): Map<Block, Region> {
  const regions = new Map<Block, Region>();
  const called = new Set<Func>();
  for (const [fn, version] of kinds.functions) {
    const loops = findLoops(fn);
    for (const block of fn.blocks) {
      let loop = loops.of(block);
      while (loop?.parent) loop = loop.parent;
      if (loop) regions.set(block, loop);
      for (const inst of block.insts) {
        if (loop && inst.op === "call") called.add(module.functions.get(inst.attr) as Func);
        const plan = version.planOf(inst);
        const callbacks = plan?.candidates.flatMap(({ definition }) => definition.callbacks) ?? [];
        for (const arg of inst.args.filter((_, at) => callbacks.includes(at)))
          for (const target of version.of(arg).heap?.targets ?? []) called.add(target.fn);
        if (loop) for (const [, target] of plan?.targets ?? []) called.add(target);
      }
    }
  }
  const calls = new ResolvedCalls([...kinds.functions.keys(), ...called], (fn) => kinds.callees(fn));
  for (const { fn, recursive } of calls.bottomUp) if (recursive) called.add(fn);
  for (const fn of calls.reachedFrom([...called])) for (const block of fn.blocks) regions.set(block, CALLED);
  return regions;
}

interface Update {
  readonly value: Operand;
  readonly region: Region;
}

function updatedClasses(kinds: Kinds, regions: ReadonlyMap<Block, Region>): Map<HeapClass | undefined, Update[]> {
  const updated = new Map<HeapClass | undefined, Update[]>();
  for (const [fn, version] of kinds.functions) {
    for (const block of fn.blocks) {
      const region = regions.get(block);
      if (!region) continue;
      for (const inst of block.insts) {
        const plan = version.planOf(inst);
        if (!plan?.candidates.some(({ definition }) => useOf(definition, 0) === "updates")) continue;
        const receiver = version.of(inst.args[0]);
        const heap = receiver.kinds & K.Collection ? classOf(receiver) : undefined;
        const updates = updated.get(heap) ?? [];
        if (heap && updates.at(-1)?.region !== region) updated.set(heap, [...updates, { value: inst.args[0], region }]);
      }
    }
  }
  return updated;
}

interface Marked {
  readonly heap: HeapClass | undefined;
  readonly span: Span;
  readonly reason: string;
}

function marksIn(
  { params, insts, exit }: Block,
  version: FunctionKinds,
  { born, before }: FunctionOwnership,
): Marked[] {
  const marked = (point: Inst | Edge | Exit): Operand[] =>
    (before.get(point) ?? []).flatMap(({ value, within }) => (within.length === 0 ? [value] : []));
  const atJoins = [...params.filter((param) => born.has(param)), ...exit.edges.flatMap(marked)].map((value) => ({
    heap: classOf(version.of(value)),
    span: exit.span,
    reason: "another variable goes on holding it",
  }));
  const atInsts = insts.flatMap((inst): Marked[] => {
    const { span } = inst;
    const own = [...marked(inst), ...(born.has(inst) ? [inst] : [])];
    const plan = version.planOf(inst);
    const name =
      inst.op === "method" || (inst.op === "builtin" && inst.attr[0] !== ".") ? `\`${inst.attr}\`` : "this expression";
    return [
      ...own.map((value) => ({ heap: classOf(version.of(value)), span, reason: "it gets a second holder here" })),
      ...(plan ? handedOut(inst, plan, version) : []).map((heap) => ({
        heap,
        span,
        reason: `${name} hands it out, and the original goes on holding it`,
      })),
    ];
  });
  return [...atInsts, ...atJoins];
}

/** A built-in marks what it takes from an argument that it only reads, for its result or for a callback. */
function handedOut(inst: Inst, { candidates }: Plan, version: FunctionKinds): HeapClass[] {
  const [result, args] = [version.of(inst), inst.args.map((arg) => version.of(arg))];
  const given = within(result);
  // A loop borrows an array, but gets the items of anything else as a built-in's result.
  const isCollected = inst.op === "items" && !(args[0].kinds & K.List);
  return candidates.flatMap(({ definition }) =>
    args.flatMap((arg, at) => {
      const use = useOf(definition, at);
      const isMerged = use === "updates" && arg.kinds & K.Record && OPS[inst.op].operator;
      if (use !== "reads" && !isCollected && !isMerged) return [];
      const parts = within(arg);
      if (definition.makesIterator) return parts;
      if (definition.callbacks.length > 0 || (!result.heap && result.kinds & K.Container)) return parts.slice(1);
      // A fresh array of the same elements may be of the same class.
      return parts.slice(definition.keepsElements ? 1 : 0).filter((part) => given.includes(part));
    }),
  );
}

/** The value's class, and then those of its parts. */
function within(fact: KindFact, depth = MAX_DEPTH): HeapClass[] {
  const heap = classOf(fact);
  if (!heap) return [];
  return [heap, ...(depth === 0 ? [] : heap.slots().flatMap((part) => within(part, depth - 1)))];
}
