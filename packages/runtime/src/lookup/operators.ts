import type { PlainOp } from "@shapec/ir";
import { byName, type Definition } from "../core/definition.ts";
import { accessOps } from "../operators/access.ts";
import { arithmeticOps } from "../operators/arithmetic.ts";
import { bitwiseOps } from "../operators/bitwise.ts";
import { comparisonOps } from "../operators/comparison.ts";
import { structureOps } from "../operators/structure.ts";

/** The other operations are about the module itself, and belong to the engines. */
export type DefinedOp = PlainOp | "field" | "set_field";

let operators: Map<string, Definition> | undefined;

export function opDefinition(op: DefinedOp): Definition {
  operators ??= new Map(
    [arithmeticOps, bitwiseOps, comparisonOps, accessOps, structureOps].flatMap((table) => [...byName(table)]),
  );
  return operators.get(op) as Definition;
}
