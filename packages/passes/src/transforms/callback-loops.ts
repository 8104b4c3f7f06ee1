/**
 * Turns the array methods that call a function for each element into loops, so that their callbacks can be inlined.
 *
 *   %2 = method reduce(%0, @plus, 0)    =>      %3 = builtin isArray(%0)
 *                                               branch %3, b1, b4
 *                                             b2(%i, %sum):   ...
 *                                               %x = item %0, %i
 *                                               %next = apply @plus, %sum, %x
 *                                             b4:
 *                                               %2 = method reduce(%0, @plus, 0)
 *
 * Sound because the loop runs only on an array, the module has no method of that name for arrays, and the loop makes the
 * calls that the built-in would, in order and at the same place in the source. The guard is left out where the receiver
 * is evidently an array, and the back end drops it where its kinds show one. Only a known callback is worth a loop.
 */

import {
  type Block,
  contents,
  type Editor,
  edgesInto,
  effects,
  evidentFunction,
  evidentKind,
  type Func,
  type Incoming,
  type Inst,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";
import { Expander, type Expansion, expandAll, isBuiltIn } from "./shared/expansion.ts";
import { isStage } from "./shared/iterator-stages.ts";

type Method = "map" | "filter" | "reduce" | "forEach" | "count" | "some" | "every" | "find" | "findIndex";

const ALIASES: Readonly<Record<Method, readonly string[]>> = {
  map: ["map", "select"],
  filter: ["filter", "where"],
  reduce: ["reduce", "fold"],
  forEach: ["forEach"],
  count: ["count"],
  some: ["some", "any"],
  every: ["every", "all"],
  find: ["find"],
  findIndex: ["findIndex"],
};

const METHODS: ReadonlyMap<Inst["attr"], Method> = new Map(
  Object.entries(ALIASES).flatMap(([method, names]) => names.map((name) => [name, method as Method] as const)),
);

const NAMES = Object.values(ALIASES).flat();

const GUARD = "isArray";

/** How many definitions are followed to show that a receiver is an array. */
const MAX_SOURCES = 32;

export const callbackLoops: ModulePass = {
  name: "callback-loops",
  description: "turns array methods with known callbacks into loops",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const arrays = new EvidentArrays(module);
    /** All are judged before any is edited, since a loop behind a guard hides what its method gives. */
    const plans = new Map<Func, Map<Inst, boolean>>();
    for (const fn of module.functions.values()) {
      const found = context.analyses.of(contents, fn);
      if (found.closures.length === 0 || !context.isDirty(fn) || !NAMES.some(found.hasMethod, found)) continue;
      const needsGuard = new Map<Inst, boolean>();
      for (const block of fn.blocks) {
        for (const call of block.insts) {
          if (!isCandidate(call, module) || isFallback(call, context.analyses.of(edgesInto, fn).of(block))) continue;
          needsGuard.set(call, !arrays.has(call.args[0], fn));
        }
      }
      if (needsGuard.size > 0) plans.set(fn, needsGuard);
    }
    for (const [fn, needsGuard] of plans) context.edit(fn, () => expand(fn, needsGuard, context));
  },
};

function expand(fn: Func, needsGuard: ReadonlyMap<Inst, boolean>, { editor, remarks }: PassContext): void {
  const expansions = new Map<Inst, Expansion>();
  for (const [call, guarded] of needsGuard)
    expansions.set(call, (start) => new CallbackLoop(call, editor).build(start, guarded));
  for (const call of expandAll(fn, expansions, editor)) {
    const condition = needsGuard.get(call) ? ", for when it is given an array" : "";
    remarks?.applied(call.span, `turned \`${call.attr}\` into a loop${condition}`);
  }
}

function isCandidate(inst: Inst, module: Module): boolean {
  if (inst.op !== "method") return false;
  const method = METHODS.get(inst.attr);
  if (!method || inst.args.length !== (method === "reduce" ? 3 : 2)) return false;
  if (!evidentFunction(inst.args[1]) || !isBuiltIn(module, inst.attr, "array") || !isBuiltIn(module, "some", "array"))
    return false;
  return (evidentKind(inst.args[0]) ?? "array") === "array" && !isIteratorStage(inst);
}

/** Whether the instruction would become a loop, if `callback` were known. */
export function loopsOver(inst: Inst, callback: Operand): boolean {
  return inst.op === "method" && METHODS.has(inst.attr) && inst.args[1] === callback;
}

/** A guess, which only saves a loop that would never run. */
function isIteratorStage(call: Inst): boolean {
  let source = call.args[0];
  for (let i = 0; i < MAX_SOURCES && source.op === "method" && isStage(source); i++) source = source.args[0];
  return source.op === "method" && source.attr === "iter";
}

/** Whether an earlier run has left this call for what is no array. */
function isFallback(call: Inst, incoming: readonly Incoming[]): boolean {
  return incoming.some(({ from: { exit }, edge }) => {
    const test = exit.value;
    return edge === exit.edges[1] && test.op === "builtin" && test.attr === GUARD && test.args[0] === call.args[0];
  });
}

/** Follows a value back through joins, updates and the results of calls, to see whether it can only be an array. */
class EvidentArrays {
  /** What each block parameter of a function is given, and under the function itself, what it returns. */
  private readonly sources = new Map<Operand | Func, Operand[]>();

  constructor(private readonly module: Module) {}

  /** A value that only comes round again adds nothing, so each is looked at once. */
  has(value: Operand, fn: Func): boolean {
    if (evidentKind(value) === "array") return true;
    const seen = new Set([value]);
    for (const each of seen) {
      if (evidentKind(each) === "array") continue;
      if (each.op === "param") this.index(fn);
      const callee = each.op === "call" ? this.index(this.module.functions.get(each.attr) as Func) : undefined;
      const sources = this.keepsArray(each) ? [each.args[0]] : this.sources.get(callee ?? each);
      if (!sources || seen.size > MAX_SOURCES) return false;
      for (const source of sources) seen.add(source);
    }
    return true;
  }

  private index(fn: Func): Func {
    const { sources } = this;
    if (sources.has(fn)) return fn;
    sources.set(fn, []);
    for (const { exit } of fn.blocks) {
      if (exit.op === "return") sources.get(fn)?.push(exit.value);
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          const given = sources.get(target.params[i]);
          // Most have two, and the first `push` would make room for 17.
          if (given && given.length > 1) given.push(args[i]);
          else sources.set(target.params[i], given ? [given[0], args[i]] : [args[i]]);
        }
      }
    }
    return fn;
  }

  private keepsArray({ op, attr }: Operand): boolean {
    if (op !== "method") return op === "push" || op === "set_index";
    const method = METHODS.get(attr);
    return (
      (attr === "push" || attr === "zip" || attr === "enumerate" || method === "map" || method === "filter") &&
      isBuiltIn(this.module, attr, "array")
    );
  }
}

/** The loop for one call. */
class CallbackLoop extends Expander {
  private readonly method: Method;
  /** Goes on after the call, with its result as a parameter. */
  private readonly after: Block;

  constructor(call: Inst, editor: Editor) {
    super(call, editor);
    this.method = METHODS.get(call.attr) as Method;
    this.after = editor.addBlock();
  }

  /** Ends `start`, and gives the block that follows the call. */
  build(start: Block, guarded: boolean): Block {
    const { call, editor, after } = this;
    editor.replace(call, editor.addParam(after, call.span, call.name));
    const [receiver, callback, ...rest] = call.args;
    if (!guarded) this.loop(start, receiver);
    else {
      const [array, other] = this.fork(start, this.at(start).insert("builtin", GUARD, [receiver]));
      // A series passes the guard too, and `items` gives its elements.
      this.loop(array, this.at(array).insert("items", [receiver]));
      const { insert } = this.at(other);
      // Made anew, so that on the way to the loop no closure holds the captures.
      const closure = callback.op === "closure" ? insert("closure", callback.attr, callback.args) : callback;
      this.jump(other, after, insert("method", call.attr as string, [receiver, closure, ...rest]));
    }
    return after;
  }

  private loop(start: Block, array: Operand): void {
    const { call, editor, method } = this;
    const [header, latch] = [editor.addBlock(), editor.addBlock()];
    const count = this.at(start).insert("count", [array]);
    this.jump(start, header, editor.constant(0), this.initial(start));
    const i = editor.addParam(header, call.span, "i");
    const result = editor.addParam(header, call.span, call.name);
    const [body, done] = this.fork(header, this.at(header).insert("lt", [i, count]));
    this.jump(done, this.after, result);
    const next = editor.addParam(latch, call.span, call.name);
    this.jump(latch, header, this.at(latch).insert("iadd", [i, editor.constant(1)]), next);

    const { insert } = this.at(body);
    const item = insert("item", [array, i]);
    const given = insert("apply", method === "reduce" ? [call.args[1], result, item] : [call.args[1], item, i]);
    if (method === "map") this.jump(body, latch, insert("push", [result, given]));
    else if (method === "reduce" || method === "forEach") this.jump(body, latch, method === "reduce" ? given : result);
    else if (method === "filter" || method === "count") {
      const [kept, dropped] = this.fork(body, given);
      const add = this.at(kept).insert;
      this.jump(
        kept,
        latch,
        method === "filter" ? add("push", [result, item]) : add("iadd", [result, editor.constant(1)]),
      );
      this.jump(dropped, latch, result);
    } else {
      const [passed, failed] = this.fork(this.expectBool(body, given), given);
      this.jump(method === "every" ? failed : passed, this.after, this.found(passed, item, i));
      this.jump(method === "every" ? passed : failed, latch, result);
    }
  }

  /** The result where the search stops at an element. */
  private found(block: Block, item: Operand, i: Operand): Operand {
    const { method, editor } = this;
    if (method === "findIndex") return this.asNumber(block, i);
    return method === "find" ? item : editor.constant(method === "some");
  }

  private asNumber(block: Block, int: Operand): Operand {
    return this.at(block).insert("fadd", [int, this.editor.constant(0)]);
  }

  /** The result for an empty array. */
  private initial(start: Block): Operand {
    const { method, editor } = this;
    if (method === "map" || method === "filter") return this.at(start).insert("array", []);
    if (method === "reduce") return this.call.args[2];
    if (method === "some" || method === "every") return editor.constant(method === "every");
    if (method === "findIndex") return this.asNumber(start, editor.constant(-1));
    return editor.constant(method === "count" ? 0 : null);
  }

  /** Anything else goes to the built-in, as the one element of an array, so that it fails in the built-in's words. */
  private expectBool(block: Block, verdict: Operand): Block {
    const { editor, call } = this;
    const [good, bad] = this.fork(
      block,
      this.at(block).insert("builtin", ".is_type", [verdict, editor.constant("bool")]),
    );
    const { insert } = this.at(bad);
    const value = insert("method", "some", [insert("array", [verdict])]);
    editor.setExit(bad, { op: "fail", value, span: call.span, inlinedAt: call.inlinedAt });
    return good;
  }
}
