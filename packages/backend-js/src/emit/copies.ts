/** How values are handed to code that expects every `number` in a box, and to methods that the runtime would call. */
import { ANYTHING, type Fact, fieldPart, K, layoutsOf, partOf } from "@shapec/passes";
import type { Arg, Operation } from "./operation.ts";
import { key } from "./syntax.ts";
import type { Unit } from "./unit.ts";

/** The `Packing` of a value as text, or undefined if it has no bare number. The analysis has bounded its depth. */
function packingOf(fact: Fact): string | undefined {
  const parts = fact.bare ? ["bare: true"] : [];
  if (fact.heap && !fact.heap.exposed) {
    const slots = new Set(
      Array.from(layoutsOf(fact) ?? [], (layout) => layout.slots.map((slot) => fieldPart(layout, slot))).flat(),
    );
    for (const part of [...(fact.kinds & K.Array ? (["items"] as const) : []), ...slots]) {
      const packing = packingOf(partOf(fact, part));
      if (packing) parts.push(`${key(`${part}`)}: ${packing}`);
    }
  }
  return parts.length > 0 ? `{ ${parts.join(", ")} }` : undefined;
}

/** The value with every `number` within it boxed. */
export function boxedCopy(unit: Unit, text: string, fact: Fact): string {
  const packing = fact.kinds & K.Holder ? packingOf(fact) : undefined;
  if (!packing) return unit.convert(text, fact, ANYTHING);
  return unit.call("boxAll", text, unit.hoisted("packing", packing));
}

const MARKABLE = K.Array | K.Record | K.HashMap | K.Set | K.Deque | K.PriorityQueue;

/** A mark only matters to an update, of the value or of something within it. */
export function needsMark({ kinds, heap }: Fact): boolean {
  return (kinds & MARKABLE) !== 0 && (heap?.mayChange ?? true);
}

/** A statement, without its semicolon, that marks the value as shared. */
export function marking(unit: Unit, { text, fact }: Pick<Arg, "text" | "fact">): string {
  if (fact.kinds & ~(MARKABLE | K.None)) return unit.call("share", text);
  return `${fact.kinds & K.None ? `if (${text} !== null) ` : ""}${text}.shared = true`;
}

/** The same as an expression that gives the value. */
export function shared(unit: Unit, { text, fact }: Pick<Arg, "text" | "fact">): Pick<Arg, "text" | "fact"> {
  if (!needsMark(fact)) return { text, fact };
  const isVariable = fact.kinds === K.Record && /^[\w$]+$/.test(text);
  return { text: isVariable ? `(${text}.shared = true, ${text})` : unit.call("share", text), fact };
}

/** The argument as the plan says that a definition gets it. */
export function passed({ unit, plan }: Operation, arg: Arg, position: number): string {
  const passing = plan.passing[position];
  if (passing?.how === "copied") return boxedCopy(unit, arg.text, arg.fact);
  if (passing?.how !== "displayed") return unit.convert(arg.text, arg.fact, passing?.place ?? ANYTHING);
  return unit.call("showPlainly", "host", unit.callFunction(passing.by, [shared(unit, arg)], ANYTHING));
}
