/** The back end's kinds: the ranges and heap classes of values, and the blocks, functions and methods that are reached. */
import { Closure, type Func, isRecord, type Value } from "@shapec/ir";
import { BITS_OF_KIND, type FunctionKinds, fieldPart, type Heap, K, type KindFact } from "@shapec/passes";
import { Cell, Collection, kindOf, Series } from "@shapec/runtime";
import { type Audit, type Auditor, everySampled, falseClaim, MAX_DEPTH, wrongValue } from "../audit.ts";

interface KindsAudit extends Audit {
  readonly version: FunctionKinds;
}

export const kinds: Auditor<KindsAudit> = {
  name: "kinds",
  covers: [],
  start(subject) {
    const callees = new Map<Func, Set<Func>>();
    const calleesOf = (fn: Func): Set<Func> => {
      if (!callees.has(fn)) callees.set(fn, new Set(subject.kinds.callees(fn)));
      return callees.get(fn) as Set<Func>;
    };
    return (call, above) => {
      const { fn, caller } = call;
      const direct = caller?.inst?.op === "call" ? above?.version.planOf(caller.inst)?.callee : undefined;
      const version = direct ?? subject.kinds.functions.get(fn) ?? falseClaim("nothing calls it", "it is called");
      if (caller && !calleesOf(caller.fn).has(fn)) falseClaim(`@${caller.fn.name} does not call it`, "it does");
      let from = fn.blocks[0];
      return {
        version,
        enter(block, edge) {
          if (edge && !version.takes(from, edge)) falseClaim(`b${from.id} never goes to b${block.id}`, "it does");
          from = block;
        },
        defined: (operand, value) => expectWithin(version.of(operand), value, `%${operand.id}`),
        before(inst) {
          const plan = version.planOf(inst) ?? falseClaim("it never runs", "it does");
          for (const arg of inst.args) {
            if (arg.op === "const") continue;
            const fact = version.at(arg, call.block, call.position);
            if (fact !== version.of(arg)) expectWithin(fact, call.valueOf(arg), `here %${arg.id}`, 0);
          }
          if (!plan.inBounds) return;
          const [list, index] = inst.args.map((arg) => call.valueOf(arg));
          const length = list instanceof Series ? list.values.length : (list as Value[] | null)?.length;
          if (length !== undefined && !((index as number) >= 0 && (index as number) < length))
            wrongValue(`the index lies within the length ${length}`, index);
        },
        returns: (value) => expectWithin(version.result, value, "the result", 0),
      };
    };
  },
};

function expectWithin(fact: KindFact, value: Value, subject: string, depth = MAX_DEPTH): void {
  if (!allows(fact, value, depth)) wrongValue(`${subject} is ${spelling(fact, depth)}`, value);
}

function bitOf(value: Value): number {
  if (typeof value === "number") return K.Int;
  if (typeof value === "bigint") return K.Big;
  if (value instanceof Series) return value.holds === "number" ? K.FloatSeries : K.WholeSeries;
  return BITS_OF_KIND[kindOf(value)];
}

function allows(fact: KindFact, value: Value, depth: number): boolean {
  const bit = bitOf(value);
  if (bit === K.Int && (fact.origin ?? fact).isWidened) return true;
  if (!(fact.kinds & bit)) return false;
  if (typeof value === "number") return fact.low <= value && value <= fact.high;
  if (isRecord(value) && fact.layout && fact.layout !== value.layout) return false;
  return !fact.heap || depth === 0 || !(bit & K.Container) || holds(fact.heap, value, depth - 1);
}

function holds(heap: Heap, value: Value, depth: number): boolean {
  const within = (key: Parameters<Heap["part"]>[0], part: Value): boolean => allows(heap.part(key), part, depth);
  if (Array.isArray(value)) {
    const isTuple = heap.length > 0;
    if (isTuple && (value.length !== heap.length || !value.every((part, i) => within(`#${i}`, part)))) return false;
    return everySampled(value, (part) => within("items", part));
  }
  if (isRecord(value)) {
    const { layout } = value;
    return heap.layouts.includes(layout) && layout.slots.every((slot) => within(fieldPart(layout, slot), value[slot]));
  }
  if (value instanceof Closure) return heap.targets.some(({ fn }) => fn.name === value.name);
  if (value instanceof Cell) return within("items", value.value);
  if (!(value instanceof Collection) || value.size > 64) return true;
  const isKey = (i: number): boolean => value.type === "Set" || (value.type === "HashMap" && i % 2 === 0);
  return everySampled(value.parts(), (part, i) => within(isKey(i) ? "keys" : "items", part));
}

const NAMES = Object.entries(K).filter(([, bits]) => (bits & (bits - 1)) === 0);

function spelling({ kinds, low, high, heap }: KindFact, depth: number): string {
  if (kinds === 0 || kinds === K.Any) return kinds ? "anything" : "nothing";
  const inner = (key: Parameters<Heap["part"]>[0]): string =>
    heap && depth > 2 ? spelling(heap.part(key), depth - 1) : "…";
  const spell = ([name, bit]: [string, number]): string => {
    if (bit === K.Int) return `Int ${low}..=${high}`;
    if (bit !== K.Record || !heap) return bit & (K.Collection | K.Cell) ? `${name}<${inner("items")}>` : name;
    const records = Array.from(heap.layouts, (layout) => {
      const fields = layout.slots.map((slot, i) => `${layout.keys[i]}: ${inner(fieldPart(layout, slot))}`);
      return `${layout.variant || layout.type}{${fields.join(", ")}}`;
    });
    return records.join(" | ");
  };
  return NAMES.filter(([, bit]) => kinds & bit)
    .map(spell)
    .join(" | ");
}
