/** The common cases of equality, truth, text and access to collections, as JavaScript's own operations. */
import { Char, ERR, isRecord, type Layout, OK, slotOf } from "@shapec/ir";
import { ANYTHING, everyLayout, type Fact, isOnly, K, layoutsOf, partOf } from "@shapec/passes";
import { passed, shared } from "./copies.ts";
import { double, isFloat, testsForDoubles } from "./fast-numbers.ts";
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
import { group, infix, member, quote, quoteInTemplate } from "./syntax.ts";
import type { Unit } from "./unit.ts";

const TEXT = K.String | K.Char;

/** Something that JavaScript takes for true just when Shape takes the value for true. */
export function truthOf(unit: Unit, { fact, text }: Pick<Arg, "fact" | "text">): string {
  const alike = K.None | K.Bool | K.Int | K.Big | TEXT | K.Closure | (fact.bare ? K.Float : 0);
  return isOnly(fact, alike) ? text : unit.call("isTruthy", text);
}

/** Whether `a` may equal `b` without being identical to it. */
function isLoose(a: Fact, b: Fact): boolean {
  const boxed = a.kinds & (K.Big | K.Decimal | (a.bare ? 0 : K.Float));
  if ((boxed && b.kinds & K.Numeric) || (a.kinds & K.Char && b.kinds & TEXT)) return true;
  return (a.kinds & b.kinds & (K.Holder | K.Range | K.Unit)) !== 0;
}

/** The value and the constant as two things that are identical just when those are equal. */
function againstConstant(unit: Unit, { fact, text }: Arg, { operand }: Arg): [string, string] | undefined {
  if (operand.op !== "const") return undefined;
  const { attr } = operand;
  const optional = (fact.kinds & K.None) !== 0;
  if (isRecord(attr) && attr.layout.type !== "" && attr.layout.keys.length === 0) {
    return [member(text, "layout", optional), unit.layout(attr.layout)];
  }
  const wanted = attr instanceof Char ? attr.text : attr;
  if (typeof wanted !== "string") return undefined;
  if (isOnly(fact, K.Char | K.None)) return [member(text, "text", optional), quote(wanted)];
  return fact.kinds & K.Char ? undefined : [text, quote(wanted)];
}

function equality(symbol: "===" | "!=="): FastPath {
  return (op, slow) => {
    const { unit, args } = op;
    const [a, b] = args;
    const compare = ([x, y]: readonly Arg[]): string => infix(x.text, symbol, y.text);
    if (!isLoose(a.fact, b.fact) && !isLoose(b.fact, a.fact)) return guarded(op, [], slow, compare);
    const pair = againstConstant(unit, a, b) ?? againstConstant(unit, b, a);
    if (pair) {
      op.form = "pure";
      return infix(pair[0], symbol, pair[1]);
    }
    if (args.some(isFloat)) {
      const tests = testsForDoubles(op);
      return tests && guarded(op, tests, slow, ([x, y]) => infix(double(unit, x), symbol, double(unit, y)));
    }
    const chars = isOnly(a.fact, K.Char | K.None) ? testsForAll(op, K.Char, K.Char) : undefined;
    if (chars)
      return guarded(op, chars, slow, ([x, y]) => infix(member(x.text, "text"), symbol, member(y.text, "text")));
    const tests = testsForAll(op, K.Int, K.Int) ?? testsForAll(op, K.String, K.String);
    return tests && guarded(op, tests, slow, compare);
  };
}

function total(compute: (arg: Arg, unit: Unit) => string): FastPath {
  return (op, slow) => guarded(op, [], slow, ([arg]) => compute(arg, op.unit));
}

function shown(op: Operation, arg: Arg, position: number): string {
  const { unit, plan } = op;
  const { fact, text } = arg;
  if (plan.passing[position]?.how === "copied") {
    if (isOnly(fact, K.String | K.Int | K.Big | K.Bool)) return text;
    if (fact.kinds === K.Float) return unit.call("formatFloat", double(unit, arg));
    if (fact.kinds === K.Char) return member(text, "text");
  }
  const general = unit.call("show", "host", passed(op, arg, position));
  return fact.kinds & K.Int ? `typeof ${text} === "number" ? ${text} : ${general}` : general;
}

/** Only where showing runs none of the program's code may the operands be computed in between. */
const formatting: FastPath = (op) => {
  const isPlain = op.args.every(({ fact }, i) => op.plan.passing[i]?.how === "copied" && !(fact.kinds & K.Holder));
  const isSimple = op.args.every(({ fact }) => !(fact.kinds & K.Int) || fact.kinds === K.Int);
  const pieces = (isPlain && isSimple ? op.once() : op.args).map((arg, i) =>
    arg.operand.op === "const" && typeof arg.operand.attr === "string"
      ? quoteInTemplate(arg.operand.attr)
      : `\${${shown(op, arg, i)}}`,
  );
  if (isPlain) op.form = "pure";
  return `\`${pieces.join("")}\``;
};

/** A property of the first operand, if that is of the kind. */
function property(kind: number, name: string): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, kind);
    return tests && guarded(op, tests, slow, ([holder]) => member(holder.text, name), "read");
  };
}

function stored({ unit }: Operation, { text, fact }: Arg, place: Fact): string {
  return unit.convert(text, fact, place);
}

/** Whether each UTF-16 unit of the first operand is a code point. A loop finds that out once. */
function isNarrow({ unit, args: [{ operand, text }], noteOn }: Operation): string {
  const test = `${unit.call("codePointsOf", "host", text)} === undefined`;
  const note = noteOn(operand);
  return note ? `(${note} ??= ${test})` : test;
}

function atPosition(result: (codePoint: string, op: Operation) => string): FastPath {
  return (op, slow) => {
    const [{ text }, at] = op.args;
    const tests = testsForAll(op, K.String, K.Int);
    const bounds = [...(at.fact.low < 0 ? [`${at.text} >= 0`] : []), `${at.text} < ${text}.length`];
    return tests && choose([...tests, isNarrow(op), ...bounds], result(`${text}.charCodeAt(${at.text})`, op), slow);
  };
}

const character = atPosition((codePoint, { unit }) => unit.call("charOf", codePoint));

/** An element that is missing, None or at a negative index is left to the definition. */
const index: FastPath = (op, slow) => {
  const [array, at] = op.args;
  if (!(array.fact.kinds & K.Array && at.fact.kinds & K.Int)) return undefined;
  const items = partOf(array.fact, "items");
  if (op.plan.inBounds && array.fact.kinds === K.Array) {
    return guarded(op, [], slow, ([a, i]) => taken(op, `${group(a.text)}[${i.text}]`, items), "read");
  }
  if (at.fact.high < 0 || items.bare !== op.result.bare) return undefined;
  const tests = [
    ...(isOnly(array.fact, K.Array | K.None) ? [] : [`Array.isArray(${array.text})`]),
    ...(isOnly(at.fact, K.Int | K.Float | K.None) ? [] : [`typeof ${at.text} === "number"`]),
  ];
  const read = `${group(array.text)}${array.fact.kinds & K.None ? "?." : ""}[${at.text}]`;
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
  const bounds = [...(at.fact.low < 0 ? [`${at.text} >= 0`] : []), `${at.text} < ${array}.length`];
  return [op.plan.inBounds ? [] : bounds, `${array}[${at.text}] = ${stored(op, value, partOf(holder.fact, "items"))}`];
});

const push = updating([K.Array], (op, array) => [
  [`${array}.length < ${op.unit.use("MAX_ITEMS")}`],
  `${array}.push(${stored(op, op.args[1], partOf(op.args[0].fact, "items"))})`,
]);

const field: FastPath = (op, slow) => {
  const [{ fact, text }] = op.args;
  const name = op.inst.attr as string;
  if (name === "length") {
    const length = property(K.Array, "length")(op, slow);
    if (length) return length;
    if (fact.kinds === K.String) return `${isNarrow(op)} ? ${text}.length : ${slow()}`;
  }
  if (!(fact.kinds & K.Record)) return undefined;
  const place = op.plan.source ?? ANYTHING;
  const read = (record: string, optional = false): string => taken(op, member(record, slotOf(name), optional), place);
  const tests = everyLayout(fact, ({ keys }) => keys.includes(name)) ? testsForAll(op, K.Record) : undefined;
  if (tests)
    return guarded(
      op,
      tests,
      slow,
      ([record]) => read(place.kinds === K.Float ? unmixed(op, record) : record.text),
      "read",
    );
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
  const assign = (record: string): string =>
    `${member(record, slotOf(name))} = ${stored(op, value, partOf(fact, slotOf(name)))}`;
  const [layout, other] = layoutsOf(fact) ?? [];
  if (!layout?.keys.includes(name) || other) {
    return inPlace(
      op,
      [...tests, `!${text}.shared`, `${member(text, slotOf(name))} !== undefined`],
      assign(text),
      slow,
    );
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

/** What a map gives out is marked, unless it holds nothing that could be. */
function lookup(op: Operation, text: string): string {
  const items = partOf(op.args[0].fact, "items");
  return taken(op, items.kinds & K.Holder ? op.unit.call("share", text) : text, items);
}

const setEntry: FastPath = (op, slow) =>
  updating([K.HashMap, op.args[1].fact.kinds & K.String ? K.String : K.Int], (_, map) => [
    [`${map}.entries.size < ${op.unit.use("MAX_ENTRIES")}`],
    `${map}.entries.set(${op.args[1].text}, ${stored(op, op.args[2], partOf(op.args[0].fact, "items"))})`,
  ])(op, slow);

const resultTest: FastPath = (op, slow) => {
  const { unit, inst, args } = op;
  const isResult =
    args[0].fact.kinds === K.Record && everyLayout(args[0].fact, (layout) => layout === OK || layout === ERR);
  if (!isResult) return undefined;
  return guarded(op, [], slow, ([{ text }]) =>
    infix(member(text, "layout"), "===", unit.layout(inst.attr === "isOk" ? OK : ERR)),
  );
};

function identityFor(kinds: number): FastPath {
  return (op, slow) => (isOnly(op.args[0].fact, kinds) ? guarded(op, [], slow, ([{ text }]) => text) : undefined);
}

export function valuePaths(): FastPaths {
  return {
    equals: equality("==="),
    opNe: equality("!=="),
    opNot: total((arg, unit) => `!${group(truthOf(unit, arg))}`),
    opTruthy: total((arg, unit) => (arg.fact.kinds === K.Bool ? arg.text : `!!${group(truthOf(unit, arg))}`)),
    opIsNone: total(({ text }) => infix(text, "===", "null")),
    ...each(["opFormat", "show"], formatting),
    numberToString: (op, slow) => {
      const tests = testsForAll(op, K.Int);
      return tests && guarded(op, tests, slow, ([{ text }]) => `\`\${${text}}\``);
    },
    ...each(["arrayLen", "opCount", "freeLen"], property(K.Array, "length")),
    opItems: identityFor(K.Array),
    opItem: (op, slow) => (op.args[1].fact.low >= 0 ? index(op, slow) : undefined),
    opIndex: (op, slow) => index(op, slow) ?? character(op, slow),
    stringCharAt: character,
    stringCodePointAt: atPosition((codePoint) => codePoint),
    arraySum: (op) => {
      const [{ fact, text }] = op.args;
      const items = partOf(fact, "items");
      return fact.kinds === K.Array && items.kinds === K.Float && items.bare
        ? op.unit.call("sumOfBare", text)
        : undefined;
    },
    opSetIndex: (op, slow) => setIndex(op, slow) ?? setEntry(op, slow),
    ...each(["opPush", "arrayPush"], push),
    opField: field,
    opSetField: setField,
    ...each(["isFailure", "anyIsOk", "anyIsErr"], resultTest),
    failureOf: (op) =>
      op.args[0].fact.layout === ERR && op.args[0].fact.kinds === K.Record
        ? shared(op.unit, op.args[0]).text
        : undefined,
    anyIsSome: total(({ text }) => infix(text, "!==", "null")),
    unwrapSuccess: (op) => {
      const [{ fact, text }] = op.args;
      return fact.kinds === K.Record && op.plan.source ? taken(op, member(text, "$0"), op.plan.source) : undefined;
    },
    opLoad: (op, slow) => {
      const tests = testsForAll(op, K.Cell);
      const place = partOf(op.args[0].fact, "items");
      return tests && guarded(op, tests, slow, ([cell]) => taken(op, member(cell.text, "value"), place), "read");
    },
    opStore: (op, slow) => {
      const [cell, value] = op.args;
      const tests = testsForAll(op, K.Cell);
      return (
        tests && choose(tests, `(${cell.text}.value = ${stored(op, value, partOf(cell.fact, "items"))}, null)`, slow)
      );
    },
    mapGet: keyed(K.HashMap, (op, table, key) => lookup(op, `${table}.get(${key}) ?? null`)),
    mapGetOrDefault: keyed(K.HashMap, (op, table, key) => {
      const otherwise = stored(op, op.args[2], partOf(op.args[0].fact, "items"));
      return lookup(op, `(${op.temporary()} = ${table}.get(${key})) === undefined ? ${otherwise} : ${op.temporary()}`);
    }),
    mapHas: keyed(K.HashMap, (_, table, key) => `${table}.has(${key})`),
    setHas: keyed(K.Set, (_, table, key) => `${table}.has(${key})`),
    mapSet: setEntry,
  };
}
