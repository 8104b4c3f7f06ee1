/** How an instruction treats its operands by itself, apart from any function of the module that it calls. */
import type { Inst, Operand } from "@shapec/ir";
import { type Kind, kindOf, type Use, useOf } from "@shapec/runtime";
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

/** What an assignment of any kind writes, which is also the assignment's value in Shape. */
export function assignedBy(inst: Inst): Operand | undefined {
  return inst.op === "set_field" || inst.op === "set_index" ? inst.args.at(-1) : storedBy(inst);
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

/** Arithmetic that runs no overload gives some kind of number. */
const NUMERIC_OPS: ReadonlySet<string> = new Set(["isub", "imul", "idiv", "ineg", "rem", "pow"]);

/** Whether the value is certainly no collection. `site` is that of its instruction, if it has one. */
export function isScalar(value: Operand, site: Site | undefined): boolean {
  if (value.op === "const") return SCALARS.has(kindOf(value.attr));
  return NUMERIC_OPS.has(value.op) || returns(site, (kind) => SCALARS.has(kind));
}

export function isArray(value: Operand, site: Site | undefined): boolean {
  return value.op === "const" ? Array.isArray(value.attr) : returns(site, (kind) => kind === "array");
}

export function givesUnmarkable(inst: Inst, site: Site): boolean {
  return inst.op === "is" || inst.op === "cell" || inst.op === "closure" || !!storedBy(inst) || isScalar(inst, site);
}

function returns(site: Site | undefined, test: (kind: Kind | undefined) => boolean): boolean {
  return site?.callees.length === 0 && site.builtins.length > 0 && site.builtins.every((b) => test(b.returns));
}
