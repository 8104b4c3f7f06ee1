import { type Evaluator, OPS, type Operand, type Sketch } from "../../plugin-interface.ts";

/**
 * Joins the constant pieces that a template or a format appends one by one: `(t + "a") + "b"` becomes `t + "ab"`.
 * Sound because `t` is a string, so the first step can only run out of memory, and nothing else reads its result.
 */
export function joinTexts({ fn }: Sketch, evaluator: Evaluator): void {
  const texts = new Set<Operand>();
  const isPiece = ({ op, attr }: Operand): boolean => op === "const" && typeof attr === "string";
  const isText = (value: Operand): boolean => value.op === "format" || isPiece(value) || texts.has(value);
  const uses = new Uint32Array(fn.valueCount);
  for (const { insts, exit } of fn.blocks) {
    for (const { args } of [...insts, ...exit.edges, { args: [exit.value] }])
      for (const { id } of args) if (id >= 0) uses[id]++;
  }
  const joined = new Set<Operand>();
  for (const { insts } of fn.blocks) {
    for (const inst of insts) {
      const { operator, typed } = OPS[inst.op];
      if (operator !== "add" || typed === "number" || !isText(inst.args[0])) continue;
      texts.add(inst);
      const [inner, last] = inst.args;
      if (!texts.has(inner) || uses[inner.id] > 1 || !isPiece(last) || !isPiece(inner.args[1])) continue;
      const both = evaluator.evaluate(inst, [inner.args[1], last]);
      if (!both) continue;
      inst.args = [inner.args[0], both];
      joined.add(inner);
    }
  }
  if (joined.size > 0) for (const block of fn.blocks) block.insts = block.insts.filter((inst) => !joined.has(inst));
}
