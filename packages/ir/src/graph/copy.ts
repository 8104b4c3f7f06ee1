/** Copies a whole module, id for id, so that passes may edit the copy and leave the original as it was. */
import { type Block, type Func, type Inst, newEdge, type Operand, type Param } from "./function.ts";
import type { Module } from "./module.ts";

/** Constants, spans and layouts never change, so both modules share them. */
export function copyModule(module: Module): Module {
  return {
    ...module,
    functions: new Map(Array.from(module.functions, ([name, fn]) => [name, copyFunction(fn)])),
    globals: new Map(Array.from(module.globals, ([name, global]) => [name, { ...global }])),
    methods: new Map(Array.from(module.methods, ([name, byType]) => [name, new Map(byType)])),
    fieldNames: new Set(module.fieldNames),
  };
}

export function copyFunction(fn: Func): Func {
  const values = new Array<Operand>(fn.valueCount);
  const copyOf = (operand: Operand): Operand => (operand.op === "const" ? operand : values[operand.id]);
  const define = <T extends Param | Inst>(value: T): T => {
    // In reverse postorder, a value is copied before its uses.
    const copy = { ...value, args: value.args.map(copyOf) };
    values[value.id] = copy;
    return copy;
  };
  const blocks = fn.blocks.map(
    (block): Block => ({ ...block, params: block.params.map(define), insts: block.insts.map(define) }),
  );
  for (const block of blocks) {
    const edges = block.exit.edges.map(({ target, args }) => newEdge(blocks[target.index], args.map(copyOf)));
    block.exit = { ...block.exit, value: copyOf(block.exit.value), edges };
  }
  return { ...fn, blocks };
}
