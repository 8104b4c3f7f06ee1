/**
 * Gives a read the value that was just stored there: in a module variable, a cell, a field or an element.
 *
 *   %1 = set_global @latest(%0)        %1 = set_global @latest(%0)
 *   %2 = get_global @latest       =>   return %0
 *   return %2
 *
 * Sound because all is forgotten at whatever may write, and where paths join. A store to a cell forgets the other cells,
 * which may be the same one. A collection that is used after it was stored has two holders, and its next update copies
 * it; so a value that may be one is forwarded only to a `return`, which gives it a second holder anyway.
 */

import {
  contents,
  effects,
  evidentKind,
  type Func,
  type FunctionPass,
  type Inst,
  OPS,
  type Operand,
  type PassContext,
  ranges,
  resolve,
  sameOperand,
  useCounts,
} from "../plugin-interface.ts";
import { entriesOf } from "./shared/entries.ts";

/** The latest first. */
interface Held {
  /** A module variable's name, or a cell. */
  readonly place: string | Operand;
  readonly value: Operand;
  readonly earlier: Held | undefined;
}

/** How far back a read looks. */
const MAX_HELD = 8;

export const forwardStores: FunctionPass = {
  name: "forward-stores",
  description: "gives a read the value that was just stored",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const { analyses, editor } = context;
    const found = analyses.of(contents, fn);
    const hasState = (found.has("get_global") && found.has("set_global")) || (found.has("load") && found.has("store"));
    if (!hasState && !(found.has("set_field") && found.has("field")) && !(found.has("set_index") && found.has("index")))
      return;
    const entries = entriesOf(fn, context);
    const atStart = context.scratch.table<Held>(fn.blocks.length);
    for (const { index, insts, exit } of fn.blocks) {
      let held = atStart[index];
      for (const inst of insts) {
        const value = storedPart(inst, fn, context) ?? (held && heldFor(inst, held));
        const isReturned =
          value && exit.op === "return" && exit.value === inst && analyses.of(useCounts, fn)[inst.id] === 1;
        if (value && (isReturned || isNoCollection(value))) editor.replace(inst, value);
        else if (hasState) held = after(inst, held, context);
      }
      for (const { target } of exit.edges) if (entries[target.index] === 1) atStart[target.index] = held;
    }
  },
};

/** Of a record, an array or a map that the instruction's operand has just updated. */
function storedPart({ op, attr, args }: Inst, fn: Func, { analyses }: PassContext): Operand | undefined {
  if (op !== "field" && op !== "index") return undefined;
  const update = resolve(args[0]);
  // A map's `length` is its size, whatever it holds, and NaN is a key that finds nothing.
  if (op === "field")
    return update.op === "set_field" && update.attr === attr && attr !== "length" ? update.args[1] : undefined;
  if (update.op !== "set_index" || !sameOperand(resolve(update.args[1]), resolve(args[1]))) return undefined;
  if (!isNoCollection(update.args[2])) return undefined;
  const key = analyses.of(ranges, fn).of(args[1]);
  return key.is("int") || key.is("string") ? update.args[2] : undefined;
}

function heldFor({ op, attr, args }: Inst, latest: Held): Operand | undefined {
  if (op !== "get_global" && op !== "load") return undefined;
  const place = op === "load" ? resolve(args[0]) : attr;
  let held: Held | undefined = latest;
  for (let depth = 0; held && depth < MAX_HELD; depth++, held = held.earlier) {
    if (held.place === place) return held.value;
    if (op === "load" && typeof held.place !== "string") break;
  }
  return undefined;
}

function after(inst: Inst, earlier: Held | undefined, { analyses }: PassContext): Held | undefined {
  if (inst.op === "set_global") return { place: inst.attr, value: inst.args[0], earlier };
  if (inst.op === "store") return { place: resolve(inst.args[0]), value: inst.args[1], earlier };
  if (!earlier || OPS[inst.op].stateful) return earlier;
  const queries = analyses.get(effects);
  return queries.isRepeatable(inst) || queries.isRemovable(inst) ? earlier : undefined;
}

/** A guess, which is about speed alone. Only `+` joins collections, and then both operands are such. */
function isNoCollection(given: Operand): boolean {
  const value = resolve(given);
  const { operator, tests } = OPS[value.op];
  if (value.op === "const" || tests) return true;
  if (operator) return operator !== "add" || value.op === "fadd" || value.args.some(isScalar);
  return isScalar(value);
}

function isScalar(value: Operand): boolean {
  const kind = evidentKind(value);
  return (
    kind === "int" || kind === "number" || kind === "bool" || kind === "string" || kind === "char" || kind === "none"
  );
}
