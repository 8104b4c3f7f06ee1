/** The common cases of reading and updating arrays, records, cells and maps, as JavaScript's own operations. */
import { type Layout, slotOf } from "@shapec/ir";
import { ANYTHING, everyLayout, isOnly, K, layoutsOf, partOf } from "@shapec/passes";
import { needsMark, passed } from "./copies.ts";
import { character, testsForNarrow } from "./fast-text.ts";
import {
  type Arg,
  choose,
  each,
  type FastPath,
  type FastPaths,
  guarded,
  type Operation,
  taken,
  testsForAll,
  unmixed,
} from "./operation.ts";
import { group, member } from "./syntax.ts";
import type { Unit } from "./unit.ts";

/** A property of the first operand, if that is of the kind. */
function property(kind: number, name: string): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, kind);
    return tests && guarded(op, tests, slow, ([holder]) => member(holder.text, name), "read");
  };
}

/** A negative constant counts from the end. */
function positionOf(array: Arg, { operand: { attr }, text }: Arg): string {
  return typeof attr === "number" && attr < 0
    ? `${member(array.text, "length", array.fact.kinds !== K.Array)} - ${-attr}`
    : text;
}

/** An element that is missing, None or at a negative index is left to the definition. */
const index: FastPath = (op, slow) => {
  const [array, at] = op.args;
  if (!(array.fact.kinds & K.Array && at.fact.kinds & K.Int)) return undefined;
  const items = partOf(array.fact, "items");
  if (op.plan.inBounds && array.fact.kinds === K.Array) {
    return guarded(op, [], slow, ([a, i]) => taken(op, `${group(a.text)}[${i.text}]`, items), "read");
  }
  if (items.bare !== op.result.bare) return undefined;
  const tests = [
    ...(isOnly(array.fact, K.Array | K.None) ? [] : [`Array.isArray(${array.text})`]),
    ...(isOnly(at.fact, K.Int | K.Float | K.None) ? [] : [`typeof ${at.text} === "number"`]),
  ];
  const read = `${group(array.text)}${array.fact.kinds & K.None ? "?." : ""}[${positionOf(array, at)}]`;
  return `${group(choose(tests, read, () => "null"))} ?? ${group(slow())}`;
};

/** The update gives the holder that it has changed. */
function inPlace(op: Operation, tests: readonly string[], update: string, slow: () => string): string {
  const [{ text }] = op.args;
  if (!op.overwrites) return choose(tests, `(${update}, ${text})`, slow);
  op.form = "statement";
  return `if (${tests.join(" && ")}) ${update}; else ${text} = ${slow()};`;
}

function updating(kinds: number[], update: (op: Operation, holder: string) => [string[], string]): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, ...kinds);
    const [{ text, operand }] = op.args;
    if (!tests || operand.op === "const") return undefined;
    const [conditions, statement] = update(op, text);
    return inPlace(op, [...tests, `!${text}.shared`, ...conditions], statement, slow);
  };
}

const setIndex = updating([K.Array, K.Int], (op, array) => {
  const [holder, at, value] = op.args;
  const position = positionOf(holder, at);
  const bounds = [
    ...(at.fact.low < 0 ? [`${position} >= 0`] : []),
    ...(position === at.text ? [`${position} < ${array}.length`] : []),
  ];
  return [op.plan.inBounds ? [] : bounds, `${array}[${position}] = ${passed(op, value, 2)}`];
});

const push = updating([K.Array], (op, array) => [
  [`${array}.length < ${op.unit.use("MAX_ITEMS")}`],
  `${array}.push(${passed(op, op.args[1], 1)})`,
]);

const field: FastPath = (op, slow) => {
  const [{ fact, text }] = op.args;
  const name = op.inst.attr as string;
  if (name === "length") {
    const length = property(K.Array, "length")(op, slow);
    if (length) return length;
    if (fact.kinds === K.String) return choose(testsForNarrow(op), `${text}.length`, slow);
  }
  if (!(fact.kinds & K.Record)) return undefined;
  const place = op.plan.source ?? ANYTHING;
  const read = (record: string, optional = false): string => taken(op, member(record, slotOf(name), optional), place);
  const tests = everyLayout(fact, ({ keys }) => keys.includes(name)) ? testsForAll(op, K.Record) : undefined;
  const readFrom = ([record]: readonly Arg[]): string =>
    read(place.kinds === K.Float ? unmixed(op, record) : record.text);
  if (tests) return guarded(op, tests, slow, readFrom, "read");
  return place.bare === op.result.bare ? `${read(text, (fact.kinds & K.None) !== 0)} ?? ${group(slow())}` : undefined;
};

/** The copy is a literal, so that it has the same shape in the JavaScript engine as the original. */
function copier(unit: Unit, layout: Layout): string {
  const fields = layout.slots.map((slot) => unit.call("share", member("$record", slot)));
  return unit.hoisted(`copy_${layout.type}`, `($record) => (${unit.record(layout, fields)})`);
}

const setField: FastPath = (op, slow) => {
  const [{ fact, text }, value] = op.args;
  const name = op.inst.attr as string;
  const tests = testsForAll(op, K.Record);
  if (!tests) return undefined;
  const assign = (record: string): string => `${member(record, slotOf(name))} = ${passed(op, value, 1)}`;
  const [layout, other] = layoutsOf(fact) ?? [];
  if (!layout?.keys.includes(name) || other) {
    const isPresent = `${member(text, slotOf(name))} !== undefined`;
    return inPlace(op, [...tests, `!${text}.shared`, isPresent], assign(text), slow);
  }
  const copy = `${copier(op.unit, layout)}(${text})`;
  if (op.overwrites && tests.length === 0) {
    op.form = "statement";
    return `if (${text}.shared) ${text} = ${copy}; ${assign(text)};`;
  }
  const own = op.temporary();
  return choose(tests, `(${own} = ${text}.shared ? ${copy} : ${text}, ${assign(own)}, ${own})`, slow);
};

/** Ints and strings are their own keys in the JavaScript collection inside a map or a set. */
function keyed(kind: number, access: (op: Operation, table: string, key: string) => string | undefined): FastPath {
  return (op, slow) => {
    const [holder, key] = op.args;
    const tests = testsForAll(op, kind, key.fact.kinds & K.String ? K.String : K.Int);
    const fast = tests && access(op, member(holder.text, kind === K.Set ? "members" : "entries"), key.text);
    return fast && choose(tests as string[], fast, slow);
  };
}

/** An element as it lies in its collection, unmarked: right only for a definition that lends. */
function lookup(op: Operation, text: string): string {
  return taken(op, text, partOf(op.args[0].fact, "items"));
}

const setEntry: FastPath = (op, slow) =>
  updating([K.HashMap, op.args[1].fact.kinds & K.String ? K.String : K.Int], (_, map) => [
    [`${map}.entries.size < ${op.unit.use("MAX_ENTRIES")}`],
    `${map}.entries.set(${op.args[1].text}, ${passed(op, op.args[2], 2)})`,
  ])(op, slow);

function identityFor(kinds: number): FastPath {
  return (op, slow) => (isOnly(op.args[0].fact, kinds) ? guarded(op, [], slow, ([{ text }]) => text) : undefined);
}

export function holderPaths(): FastPaths {
  return {
    ...each(["arrayLen", "opCount", "freeLen"], property(K.Array, "length")),
    opItems: identityFor(K.Array),
    opItem: (op, slow) => (op.args[1].fact.low >= 0 ? index(op, slow) : undefined),
    opIndex: (op, slow) => index(op, slow) ?? character(op, slow),
    arraySum: (op) => {
      const [{ fact, text }] = op.args;
      const items = partOf(fact, "items");
      return fact.kinds === K.Array && items.kinds === K.Float && items.bare
        ? op.unit.call("sumOfBare", text)
        : undefined;
    },
    opSetIndex: (op, slow) => setIndex(op, slow) ?? setEntry(op, slow),
    ...each(["opPush", "arrayPush"], push),
    arrayPop: updating([K.Array], (_, array) => [[], `${array}.pop()`]),
    arrayLast: (op, slow) => {
      const [{ text }] = op.args;
      const tests = testsForAll(op, K.Array);
      const last = lookup(op, `${text}[${text}.length - 1]`);
      const given = needsMark(op.result) ? op.unit.call("share", last) : last;
      return tests && choose([...tests, `${text}.length > 0`], given, slow);
    },
    opField: field,
    opSetField: setField,
    opLoad: (op, slow) => {
      const tests = testsForAll(op, K.Cell);
      const place = partOf(op.args[0].fact, "items");
      return tests && guarded(op, tests, slow, ([cell]) => taken(op, member(cell.text, "value"), place), "read");
    },
    opStore: (op, slow) => {
      const [cell, value] = op.args;
      const tests = testsForAll(op, K.Cell);
      return tests && choose(tests, `(${cell.text}.value = ${passed(op, value, 1)}, null)`, slow);
    },
    mapGet: keyed(K.HashMap, (op, table, key) => lookup(op, `${table}.get(${key}) ?? null`)),
    mapGetOrDefault: keyed(K.HashMap, (op, table, key) => {
      const given = passed(op, op.args[2], 2);
      const otherwise = needsMark(op.args[2].fact) ? op.unit.call("share", given) : given;
      return lookup(op, `(${op.temporary()} = ${table}.get(${key})) === undefined ? ${otherwise} : ${op.temporary()}`);
    }),
    mapHas: keyed(K.HashMap, (_, table, key) => `${table}.has(${key})`),
    setHas: keyed(K.Set, (_, table, key) => `${table}.has(${key})`),
    mapSet: setEntry,
  };
}
