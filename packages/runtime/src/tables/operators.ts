import type { PlainOp } from "@shapec/ir";
import { accessOps } from "../operators/access.ts";
import { arithmeticOps } from "../operators/arithmetic.ts";
import { bitwiseOps } from "../operators/bitwise.ts";
import { comparisonOps } from "../operators/comparison.ts";
import { structureOps } from "../operators/structure.ts";
import { byName, type Definition } from "./definition.ts";

/** The other operations are about the module itself, and belong to the engines. */
export type DefinedOp = PlainOp | "field" | "set_field";

let operators: Map<string, Definition> | undefined;

export function opDefinition(op: DefinedOp): Definition {
  operators ??= byName([arithmeticOps(), bitwiseOps(), comparisonOps(), accessOps(), structureOps()]);
  return operators.get(op) as Definition;
}
