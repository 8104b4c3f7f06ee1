import { type Func, type Operand, reachedFrom } from "@shapec/ir";

/**
 * The values that something reads, directly or through block parameters. Any other parameter is no holder, so what it
 * was given may have been updated in place since. A `drop` does not count, since most types have none.
 */
export function usedValuesOf({ blocks }: Func): ReadonlySet<Operand> {
  const read: Operand[] = [];
  const given = new Map<Operand, Operand[]>(blocks.flatMap(({ params }) => params.map((param) => [param, []])));
  for (const { insts, exit } of blocks) {
    for (const { attr, args } of insts) if (attr !== ".drop") for (const arg of args) read.push(arg);
    read.push(exit.value);
    for (const { target, args } of exit.edges)
      for (const [at, arg] of args.entries()) given.get(target.params[at])?.push(arg);
  }
  return reachedFrom(read, (value) => given.get(value) ?? []);
}
