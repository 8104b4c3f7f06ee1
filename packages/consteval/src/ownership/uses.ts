/** How an instruction treats its operands by itself, apart from any function of the module that it calls. */
import type { Inst, Operand } from "@shapec/ir";
import { type Kind, type Use, useOf } from "../runtime/index.ts";
import type { Site } from "./call-graph.ts";

export function hasUse(site: Site, position: number, use: Use): boolean {
  for (const builtin of site.builtins) if (useOf(builtin, position) === use) return true;
  return false;
}

/** Whether the operand goes into a collection, a cell or a module variable, or is updated. */
export function keepsOperand(inst: Inst, site: Site, position: number): boolean {
  switch (inst.op) {
    case "record":
    case "cell":
    case "set_global":
      return true;
    case "store":
      return position === 1;
    default:
      return hasUse(site, position, "retains") || hasUse(site, position, "updates");
  }
}

/** What a `store` or `set_global` writes. */
export function storedBy(inst: Inst): Operand | undefined {
  return inst.op === "store" ? inst.args[1] : inst.op === "set_global" ? inst.args[0] : undefined;
}

export function isLoad(inst: Operand): boolean {
  return inst.op === "load" || inst.op === "get_global";
}

const SCALARS: ReadonlySet<Kind | undefined> = new Set<Kind>([
  "none",
  "unit",
  "bool",
  "int",
  "number",
  "decimal",
  "char",
  "string",
]);

/** Whether the result is certainly nothing that can be marked. */
export function givesUnmarkable(inst: Inst, site: Site): boolean {
  if (inst.op === "is" || inst.op === "cell" || inst.op === "closure" || storedBy(inst)) return true;
  return site.callees.length === 0 && site.builtins.length > 0 && site.builtins.every((b) => SCALARS.has(b.returns));
}
