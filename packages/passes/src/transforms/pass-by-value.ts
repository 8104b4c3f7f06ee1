/**
 * Passes a value where every caller wraps one in a cell that it never looks at again, as for the accumulator in
 * `build(i + 1, acc.push(i))`. The callee then makes the cell, and `promote-cells` can take it away. Until then the
 * cell is a second holder of the collection, which each call would have to copy.
 *
 *   %2 = cell %1                                    %3 = call @f(%1)
 *   %3 = call @f(%2)                        =>
 *   fn @f(%0) { %1 = load %0; ... }                 fn @f(%0) { %2 = cell %0; %1 = load %2; ... }
 *
 * Sound because every call of the function is a direct call in this module, and each makes a cell for itself alone.
 */
import {
  callGraph,
  contents,
  type Func,
  type Inst,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
  useCounts,
} from "../plugin-interface.ts";

interface Site {
  readonly caller: Func;
  readonly call: Inst;
  /** The positions of the cells that are made for this call alone. */
  readonly cells: readonly number[];
}

export const passByValue: ModulePass = {
  name: "pass-by-value",
  description: "passes a value where no caller reads back the variable that it lends",
  runOnModule(module: Module, context: PassContext): void {
    const { analyses, editor } = context;
    const sites = new Map<string, Site[]>();
    for (const caller of module.functions.values()) {
      const found = analyses.of(contents, caller);
      if (found.has("cell") && found.calls.some(({ args }) => args.some(isCell))) findSites(caller, sites, context);
    }
    for (const [name, calls] of sites) {
      const node = analyses.get(callGraph).nodes.get(name);
      if (!node || node.isRoot || node.isTaken || node.callCount > calls.length) continue;
      const positions = calls[0].cells.filter((at) => calls.every(({ cells }) => cells.includes(at)));
      // A cache finds a result by the function's code and arguments.
      if (positions.length === 0 || node.fn.memoized || node.fn.hints.cacheable) continue;
      editor.rewrite(() => unwrap(node.fn, positions, calls, context));
    }
  },
};

function isCell({ op }: Operand): boolean {
  return op === "cell";
}

function findSites(caller: Func, sites: Map<string, Site[]>, { analyses }: PassContext): void {
  const uses = analyses.of(useCounts, caller);
  // A cell from another block may serve many turns of a loop.
  const madeIn = new Map<Operand, number>();
  for (const { index, insts } of caller.blocks) {
    for (const call of insts) {
      if (isCell(call) && uses[call.id] === 1) madeIn.set(call, index);
      if (call.op !== "call" || !call.args.some(isCell)) continue;
      const cells = call.args.flatMap((arg, at) => (madeIn.get(arg) === index ? [at] : []));
      const calls = sites.get(call.attr) ?? [];
      calls.push({ caller, call, cells });
      sites.set(call.attr, calls);
    }
  }
}

function unwrap(fn: Func, positions: readonly number[], calls: readonly Site[], { edit, editor }: PassContext): void {
  const byCaller = new Map<Func, Inst[]>(calls.map(({ caller }) => [caller, []]));
  for (const { caller, call } of calls) byCaller.get(caller)?.push(call);
  for (const [caller, own] of byCaller) {
    edit(caller, () => {
      editor.rewrite();
      for (const call of own) call.args = call.args.map((arg, at) => (positions.includes(at) ? arg.args[0] : arg));
    });
  }
  edit(fn, () => {
    editor.rewrite();
    const [entry] = fn.blocks;
    const old = [...entry.params];
    const values = positions.map((at) => editor.addParam(entry, old[at].span, old[at].name));
    entry.params = old.map((param, at) => values[positions.indexOf(at)] ?? param);
    const start = entry.insts.length > 0 ? editor.before(entry.insts[0]) : editor.atEnd(entry, entry.exit);
    positions.forEach((at, i) => void editor.replace(old[at], start.insert("cell", [values[i]])));
  });
}
