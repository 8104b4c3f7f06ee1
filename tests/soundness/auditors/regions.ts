/** What the loops and chains that read only constants were found to give. */
import { type Operand, printConstant, sameConstant, type Value } from "@shapec/ir";
import { evaluator } from "../../../packages/passes/src/analyses/evaluator.ts";
import { type Auditor, falseClaim, wrongValue } from "../audit.ts";

export const regions: Auditor = {
  name: "regions",
  covers: [evaluator],
  start({ module, analyses }) {
    const all = new Map([...module.functions.values()].map((fn) => [fn, analyses.get(evaluator).regionsOf(fn)]));
    return (call) => {
      const found = all.get(call.fn);
      if (!found || found.isEmpty) return undefined;
      const loops = [...found.solved.values()];
      /** The values whose latest definition differs from the claim. In a loop, only that of the last turn counts. */
      const differing = new Map<Operand, Value>();
      const check = (operand: Operand): void => {
        const value = differing.get(operand);
        const literal = found.literalOf(operand);
        if (literal && value !== undefined) wrongValue(`%${operand.id} is ${printConstant(literal.attr)}`, value);
      };
      return {
        defined(operand, value) {
          const literal = found.literalOf(operand);
          if (!literal || sameConstant(literal.attr, value)) return void differing.delete(operand);
          differing.set(operand, value);
          if (operand.op !== "param" && !loops.some(({ loop }) => loop.blocks.includes(call.block))) check(operand);
        },
        enter(block, edge) {
          for (const { loop, exit, results } of loops) {
            if (loop.blocks.includes(block) || !loop.blocks.some((each) => each.exit.edges.includes(edge as never)))
              continue;
            if (edge !== exit) falseClaim(`the loop is left for b${exit.target.id}`, `it is left for b${block.id}`);
            results.forEach(check);
          }
        },
      };
    };
  },
};
