import type { PlainOp } from "@shapec/ir";
import { byName, type Definition, parsedOf } from "../core/definition.ts";
import { accessOps } from "../operators/access.ts";
import { arithmeticOps } from "../operators/arithmetic.ts";
import { bitwiseOps } from "../operators/bitwise.ts";
import { comparisonOps } from "../operators/comparison.ts";
import { structureOps } from "../operators/structure.ts";

/** The other operations are about the module itself, and belong to the engines. */
export type DefinedOp = PlainOp | "field" | "set_field";

/** With what its signature says as plain fields: analyses read these for nearly every instruction. */
type OpDefinition = Pick<Definition, keyof Definition>;

const asked = /* @__PURE__ */ new Map<DefinedOp, OpDefinition>();

export function opDefinition(op: DefinedOp): OpDefinition {
  let plain = asked.get(op);
  if (plain) return plain;
  const tables = [arithmeticOps, comparisonOps, accessOps, structureOps, bitwiseOps];
  const definition = tables.map((table) => byName(table).get(op)).find(Boolean) as Definition;
  plain = { ...definition, ...parsedOf(definition), keepsElements: false };
  asked.set(op, plain);
  return plain;
}
