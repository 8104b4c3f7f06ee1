/** Which code runs at most a few times, however long the program does. It guides choices, and no result depends on it. */
import { type Block, type Func, forEachMention, MAIN, type Module, ResolvedCalls } from "@shapec/ir";

/** By block index, whether it may lie in a loop. Blocks are in reverse postorder, so a loop lies between its ends. */
function loopingBlocks({ blocks }: Func): boolean[] {
  const looping = blocks.map(() => false);
  let start = Infinity;
  for (let index = blocks.length - 1; index >= 0; index--) {
    for (const { target } of blocks[index].exit.edges) if (target.index <= index) start = Math.min(start, target.index);
    looping[index] = start <= index;
  }
  return looping;
}

export class Frequency {
  /** The functions that run once for each place that calls them, with their looping blocks. */
  private readonly rare = new Map<Func, boolean[]>();

  /** `entries` are called from outside. */
  constructor(module: Module, entries: Iterable<Func>) {
    const named = (name: string): Func => module.functions.get(name) as Func;
    const graph = new ResolvedCalls(module.functions.values(), (fn) => {
      const mentioned: Func[] = [];
      forEachMention(fn, (name) => mentioned.push(named(name)));
      return mentioned;
    });
    const methods = [...module.methods.values()].flatMap((byType) => Array.from(byType.values(), named));
    const roots = new Set([...entries, ...methods]);
    const rareCalls = new Map<Func, number>();
    const pending = [named(MAIN)];
    for (const fn of pending) {
      const looping = loopingBlocks(fn);
      this.rare.set(fn, looping);
      for (const { index, insts } of fn.blocks) {
        for (const inst of looping[index] ? [] : insts) {
          if (inst.op !== "call") continue;
          const callee = named(inst.attr);
          const count = (rareCalls.get(callee) ?? 0) + 1;
          rareCalls.set(callee, count);
          if (count === graph.nodeOf(callee).callCount && !roots.has(callee)) pending.push(callee);
        }
      }
    }
  }

  runsOnce(fn: Func, { index }: Block): boolean {
    return this.rare.get(fn)?.[index] === false;
  }
}
