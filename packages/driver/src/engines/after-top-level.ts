import { Builder, type Func } from "@shapec/ir";

/** A builder at a new block, to which the top level now jumps wherever it would have returned. */
export function afterTopLevel(main: Func): Builder {
  const b = new Builder(main);
  const ends = main.blocks.filter(({ exit }) => exit.op === "return");
  const after = b.newBlock();
  for (const block of ends) {
    b.block = block;
    b.jump(after, [], block.exit.span);
  }
  b.block = after;
  return b;
}
