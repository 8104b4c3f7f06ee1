/** Which code runs at most a few times, however long the program does. It guides choices, and no result depends on it. */
import { type Block, type Func, MAIN, type Module, OPS } from "@shapec/ir";

/** By block index, whether it may lie in a loop. Blocks are in reverse postorder, so a loop lies between its ends. */
export function loopingBlocks({ blocks }: Func): boolean[] {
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
    const uses = new Map<string, number>();
    const count = (name: string, by: number): unknown => uses.set(name, (uses.get(name) ?? 0) + by);
    for (const { name } of entries) count(name, 1);
    for (const byType of module.methods.values()) for (const name of byType.values()) count(name, 1);
    for (const { blocks } of module.functions.values()) {
      for (const { insts } of blocks) {
        for (const { op, attr } of insts) if (OPS[op].attribute === "function") count(attr as string, 1);
      }
    }
    const pending = [MAIN];
    for (const name of pending) {
      const fn = module.functions.get(name) as Func;
      const looping = loopingBlocks(fn);
      this.rare.set(fn, looping);
      for (const { index, insts } of fn.blocks) {
        for (const inst of looping[index] ? [] : insts) {
          if (inst.op !== "call") continue;
          count(inst.attr, -1);
          if (uses.get(inst.attr) === 0) pending.push(inst.attr);
        }
      }
    }
  }

  runsOnce(fn: Func, { index }: Block): boolean {
    return this.rare.get(fn)?.[index] === false;
  }
}
