/** Puts blocks in the place of one instruction. All that is added has its place in the source, for failures' call stacks. */
import type { Block, Edge, Editor, Func, Inst, Module, Operand } from "../../plugin-interface.ts";

export class Expander {
  constructor(
    protected readonly call: Inst,
    protected readonly editor: Editor,
  ) {}

  protected at(block: Block): ReturnType<Editor["atEnd"]> {
    return this.editor.atEnd(block, this.call);
  }

  protected fork(
    block: Block,
    condition: Operand,
    otherwise = this.editor.addBlock(),
  ): [then: Block, otherwise: Block] {
    const arms: [Block, Block] = [this.editor.addBlock(), otherwise];
    const edges = arms.map((target): Edge => ({ target, args: [] }));
    this.editor.setExit(block, { op: "branch", value: condition, edges, span: this.call.span });
    return arms;
  }

  protected jump(block: Block, target: Block, ...args: Operand[]): void {
    this.editor.setExit(block, { op: "jump", edges: [{ target, args }], span: this.call.span });
  }
}

/** Ends the block that it is given, and gives the one that goes on after the instruction. */
export type Expansion = (start: Block) => Block;

/** Replaces each of the instructions. With `editor` each is one rewrite; gives those that were made. */
export function expandAll(fn: Func, expansions: ReadonlyMap<Inst, Expansion>, editor?: Editor): Inst[] {
  const expanded: Inst[] = [];
  for (const start of fn.blocks.filter(({ insts }) => insts.some((inst) => expansions.has(inst)))) {
    const { insts, exit } = start;
    let block = start;
    block.insts = [];
    for (const inst of insts) {
      const expansion = expansions.get(inst);
      const next = expansion && expandOne(expansion, block, editor);
      if (next) expanded.push(inst);
      else block.insts.push(inst);
      block = next ?? block;
    }
    block.exit = exit;
  }
  return expanded;
}

/** Whether a call of the method can only be that of a built-in, on a value of this type. */
export function isBuiltIn(module: Module, name: string, type: string): boolean {
  return !module.methods.get(name)?.has(type);
}

/** Apart from the loop, which would otherwise allocate the arrow's scope for every instruction. */
function expandOne(expansion: Expansion, block: Block, editor: Editor | undefined): Block | undefined {
  if (!editor) return expansion(block);
  let next: Block | undefined;
  editor.rewrite(() => {
    next = expansion(block);
  });
  return next;
}
