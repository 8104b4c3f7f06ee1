/** The lattice of constants, as far as one function settles it. */
import { isRecord, partsOf, printConstant, sameConstant, type Value } from "@shapec/ir";
import type { ConstantFact } from "../../../packages/passes/src/analyses/constants/lattice.ts";
import { localConstants } from "../../../packages/passes/src/analyses/constants/rules.ts";
import { type Auditor, wrongValue } from "../audit.ts";

export const constants: Auditor = {
  name: "constants",
  covers: [localConstants],
  start:
    ({ analyses }) =>
    ({ fn }) => {
      const { solution } = analyses.of(localConstants, fn);
      return {
        defined(operand, value) {
          const fact = solution.of(operand);
          if (!allows(fact, value)) wrongValue(`%${operand.id} is ${spelling(fact)}`, value);
        },
      };
    },
};

function allows(fact: ConstantFact | undefined, value: Value): boolean {
  if (fact?.op !== "aggregate") return fact?.op === "const" ? sameConstant(fact.attr, value) : fact !== undefined;
  const shape = isRecord(value) ? value.layout : Array.isArray(value) && value.length;
  const parts = partsOf(value) ?? [];
  return fact.cases.some((one) => one.shape === shape && one.parts.every((part, i) => allows(part, parts[i])));
}

function spelling(fact: ConstantFact | undefined): string {
  if (fact?.op === "aggregate") return fact.cases.map(({ parts }) => `(${parts.map(spelling).join(", ")})`).join(" | ");
  return fact?.op === "const" ? printConstant(fact.attr) : fact ? "anything" : "never computed";
}
