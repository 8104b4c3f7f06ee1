/**
 * The common cases of reading, updating and copying arrays, as JavaScript's own operations. An array whose elements need
 * no marks is also copied here: code that has met arrays of every sort makes V8 box the doubles of those that it reads.
 */

import { slotOf } from "@shapec/ir";
import { ANY_KIND, isOnly, K, type KindFact, partOf } from "@shapec/passes";
import { MAX_ITEMS } from "@shapec/runtime/code";
import { MAX_FILLED } from "../../support/numbers.ts";
import * as js from "../../tree/index.ts";
import { filledArray } from "../fills.ts";
import { isShared, needsMark } from "../marks.ts";
import {
  type Arg,
  choose,
  double,
  each,
  type FastPath,
  type FastPaths,
  floatResult,
  int,
  isFloat,
  type Operation,
  passed,
  type Slow,
  type Tests,
  taken,
  testsFor,
  testsForAll,
} from "../operation.ts";
import { HOST, type RuntimeName } from "../unit.ts";
import { isWriteBack } from "../write-backs.ts";
import { setEntry } from "./maps.ts";
import { checked } from "./ranges.ts";
import { character } from "./text.ts";

const POSITION: KindFact = { ...ANY_KIND, kinds: K.Int, low: 0, high: MAX_ITEMS };

const MOST_ITEMS = js.literal(MAX_ITEMS);

function lengthOf(array: js.Expression): js.Expression {
  return js.member(array, "length");
}

function valuesOf({ args }: Operation): js.Expression {
  return js.fixedMember(args[0].value, "values");
}

/** Tries one more path before the slow one. */
function before(slow: Slow, path: FastPath, op: Operation): Slow {
  return () => path(op, slow) ?? slow();
}

/** For an array, a series, or either. */
function onList(ofArray: FastPath, ofSeries: FastPath): FastPath {
  return (op, slow) => {
    const { fact } = op.args[0];
    const mayBeEither = fact.kinds & K.Series && isOnly(fact, K.List | K.None);
    return ofArray(op, mayBeEither ? before(slow, ofSeries, op) : slow) ?? ofSeries(op, slow);
  };
}

function total(kind: number, read: (op: Operation) => js.Expression): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, kind);
    return tests && choose(tests, read(op), slow);
  };
}

export const listLength: FastPath = onList(
  total(K.Array, ({ args }) => lengthOf(args[0].value)),
  total(K.Series, (op) => lengthOf(valuesOf(op))),
);

/** A negative constant counts from the end. */
function positionOf(array: js.Expression, at: Arg): js.Expression {
  const { attr } = at.operand;
  return typeof attr === "number" && attr < 0 ? js.infix(lengthOf(array), "-", js.literal(-attr)) : int(at);
}

function testsForBounds({ plan, args: [{ value }, at] }: Operation, array = value): js.Expression {
  if (plan.inBounds) return js.TRUE;
  const position = positionOf(array, at);
  const tests = at.fact.low < 0 ? js.compare(position, ">=", js.ZERO) : js.TRUE;
  return at.operand.op === "const" && at.fact.low < 0
    ? tests
    : js.and(tests, js.compare(position, "<", lengthOf(array)));
}

/** V8 boxes a double that passes through `?.`, so a value that may be no array is tested apart. */
const arrayIndex: FastPath = (op, slow) => {
  const [{ value, fact }, at] = op.args;
  const tests = testsForAll(op, K.Array, K.Int);
  if (!tests) return undefined;
  const items = partOf(fact, "items");
  const read = js.element(value, positionOf(value, at));
  if (tests === js.TRUE && !op.plan.inBounds && items.unboxed === op.result.unboxed)
    return js.logical(read, "??", slow());
  return choose(js.and(tests, testsForBounds(op)), taken(op, read, items), slow);
};

const seriesIndex: FastPath = (op, slow) => {
  const tests = testsForAll(op, K.FloatSeries, K.Int);
  if (!tests) return undefined;
  const values = valuesOf(op);
  return choose(
    js.and(tests, testsForBounds(op, values)),
    floatResult(op, js.element(values, positionOf(values, op.args[1]))),
    slow,
  );
};

/** `floor`, `min`, `indexOf` and JSON give a `number`, whose fraction an index or a count drops. */
function alsoAtNumber(path: FastPath, position = 1): FastPath {
  return (op, slow) => {
    const at = op.args[position];
    if (!isFloat(at)) return path(op, slow);
    const tests = testsFor(op.unit, at, K.Float);
    const number = double(op.unit, at);
    const whole = { operand: at.operand, value: js.infix(number, "|", js.ZERO), fact: POSITION };
    const fast =
      tests && at.operand.op !== "const" ? path({ ...op, args: op.args.with(position, whole) }, slow) : undefined;
    const bounds = js.and(js.infix(number, ">=", js.ZERO), js.infix(number, "<", js.literal(POSITION.high)));
    return tests && fast && choose(js.and(tests, bounds), fast, slow);
  };
}

const index = alsoAtNumber(onList(arrayIndex, seriesIndex));

const rangeItem: FastPath = (op, slow) => {
  const [{ value, fact }, at] = op.args;
  const tests = fact.kinds === K.Range ? testsFor(op.unit, at, K.Int) : undefined;
  return tests && checked(op, tests, js.infix(js.fixedMember(value, "first"), "+", int(at)), slow);
};

function isFlat({ args: [{ fact }] }: Operation): boolean {
  return !needsMark(partOf(fact, "items"));
}

function slice({ unit }: Operation, array: js.Expression, ends?: js.Expression): js.Expression {
  return unit.invoke("copyFlat", HOST, array, ends);
}

/** An update gives the array that it has changed, which is a copy if the operand is shared. `second` is the kind that the second operand must be. */
function updating(
  second: number | undefined,
  conditions: (op: Operation) => js.Expression,
  update: (array: js.Expression, op: Operation) => js.Expression,
): FastPath {
  return (op, slow) => {
    let tests = testsForAll(op, K.Array, second);
    if (!tests) return undefined;
    const [{ value, operand }] = op.args;
    tests = js.and(tests, conditions(op));
    if (op.isOwned) return choose(tests, js.sequence(update(value, op), value), slow);
    if (!isFlat(op)) {
      if (operand.op === "const") return undefined;
      return choose(js.and(tests, js.prefix("!", isShared(value))), js.sequence(update(value, op), value), slow);
    }
    const own = op.overwritten ?? op.temporary;
    const owned = operand.op === "const" ? slice(op, value) : js.conditional(isShared(value), slice(op, value), value);
    return choose(tests, js.sequence(js.set(own, owned), update(own, op), own), slow);
  };
}

const setIndex = alsoAtNumber(
  updating(K.Int, testsForBounds, (array, op) =>
    js.assign(js.element(array, positionOf(array, op.args[1])), passed(op, 2)),
  ),
);

const writeBack: FastPath = (op, slow) => {
  const [{ value }, at, row] = op.args;
  const tests = isWriteBack(op.inst) && isOnly(row.fact, K.Container) ? testsForAll(op, K.Array, K.Int) : undefined;
  return tests && choose(js.and(tests, js.compare(js.element(value, int(at)), "===", row.value)), value, slow);
};

const push = updating(
  undefined,
  ({ args }) => js.compare(lengthOf(args[0].value), "<", MOST_ITEMS),
  (array, op) => js.method(array, "push", js.Does.Act, passed(op, 1)),
);

const pop = updating(
  undefined,
  () => js.TRUE,
  (array) => js.method(array, "pop", js.Does.Act),
);

/** For ends that are ints and do not count from the end. */
function slicing(...leading: js.Expression[]): FastPath {
  return (op, slow) => {
    const [{ value }, ...ends] = op.args;
    const tests = isFlat(op) ? testsForAll(op, K.Array, K.Int, op.args.length) : undefined;
    const signs = ends.filter(({ fact }) => fact.low < 0).map((end) => js.compare(int(end), ">=", js.ZERO));
    return (
      tests && choose(signs.reduce(js.and, tests), slice(op, value, js.list([...leading, ...ends.map(int)])), slow)
    );
  };
}

function itemAt(position: (array: js.Expression) => js.Expression): FastPath {
  return (op, slow) => {
    const [{ value, fact }] = op.args;
    const tests = testsForNonEmpty(op);
    const item = taken(op, js.element(value, position(value)), partOf(fact, "items"));
    return tests && choose(tests, item, slow);
  };
}

function testsForNonEmpty(op: Operation): Tests {
  const tests = testsForAll(op, K.Array);
  return tests && js.and(tests, js.compare(lengthOf(op.args[0].value), ">", js.ZERO));
}

/**
 * That the array has elements, all of this kind. Any store by index might have padded it with None, which V8 rules out at
 * once for an array that it keeps as numbers.
 */
function testsForItems(op: Operation, kind: number): Tests {
  const [{ value, fact }] = op.args;
  const { kinds } = partOf(fact, "items");
  const tests = (kinds & ~K.None) === kind ? testsForNonEmpty(op) : undefined;
  if (!tests || !(kinds & K.None)) return tests;
  return js.and(tests, js.prefix("!", js.method(value, "includes", js.Does.ReadHeap, js.NULL)));
}

export function aggregateOfDoubles(name: RuntimeName): FastPath {
  return (op, slow) => {
    const [{ value, fact }] = op.args;
    const tests = partOf(fact, "items").unboxed ? testsForItems(op, K.Float) : undefined;
    return tests && choose(tests, floatResult(op, js.invocation(op.unit.use(name), js.Does.ReadHeap, value)), slow);
  };
}

/** Ints get code of their own, since V8 would turn them into doubles in code that has met those. */
function aggregate(ofDoubles: RuntimeName, combine: (a: js.Expression, b: js.Expression) => js.Expression): FastPath {
  return (op, slow) => {
    const [{ value }] = op.args;
    const tests = testsForItems(op, K.Int);
    if (!tests) return aggregateOfDoubles(ofDoubles)(op, slow);
    const step = js.arrow(["$a", "$b"], combine(js.name("$a"), js.name("$b")));
    return checked(op, tests, js.method(value, "reduce", js.Does.ReadHeap, step), slow);
  };
}

const filled: FastPath = (op, slow) => {
  const [count, { fact }] = op.args;
  const tests = needsMark(fact) ? undefined : testsForAll(op, K.Int);
  if (!tests) return undefined;
  return choose(
    js.and(tests, testsForWithin(count, MAX_FILLED)),
    filledArray(op.unit, int(count), op.args[1], op.result),
    slow,
  );
};

function testsForWithin(count: Arg, most: number): js.Expression {
  const tests = count.fact.low < 0 ? js.compare(int(count), ">=", js.ZERO) : js.TRUE;
  return count.fact.high > most ? js.and(tests, js.compare(int(count), "<=", js.literal(most))) : tests;
}

const sort: FastPath = (op, slow) => {
  const [{ value, fact }] = op.args;
  const items = partOf(fact, "items");
  const tests =
    op.args.length === 1 && items.unboxed && isOnly(items, K.Float | K.None) ? testsForAll(op, K.Array) : undefined;
  return tests && choose(tests, op.unit.invoke("sortDoubles", HOST, value), slow);
};

/** `row["price"]`, as unfolding leaves it. A record that is read by index holds its fields as the definition gives them. */
const namedPart: FastPath = ({ inst, args: [{ fact, value }], result }, slow) => {
  const { op, attr } = inst.args[1];
  if (op !== "const" || typeof attr !== "string" || !/^[a-z_]\w*$/i.test(attr)) return undefined;
  return isOnly(fact, K.Record) && !result.unboxed
    ? js.logical(js.member(value, slotOf(attr)), "??", slow())
    : undefined;
};

export function arrayPaths(): FastPaths {
  return {
    ...each(["arrayLen", "seriesLen", "freeLen"], listLength),
    opCount: (op, slow) =>
      op.args[0].fact.kinds === K.Range ? js.fixedMember(op.args[0].value, "count") : listLength(op, slow),
    arrayIsEmpty: total(K.Array, ({ args }) => js.compare(lengthOf(args[0].value), "===", js.ZERO)),
    freeIsArray: ({ unit, args: [{ fact, value }] }) =>
      isOnly(fact, K.List | K.None) ? js.compare(value, "!==", js.NULL) : unit.compute("freeIsArray", HOST, value),
    opItems: total(K.Array, ({ args }) => args[0].value),
    opItem: (op, slow) => (op.args[1].fact.low >= 0 ? (rangeItem(op, slow) ?? index(op, slow)) : undefined),
    opIndex: (op, slow) => index(op, slow) ?? character(op, slow) ?? namedPart(op, slow),
    opSetIndex: (op, slow) => {
      const store = (): js.Expression => setIndex(op, slow) ?? setEntry(op, slow) ?? slow();
      return writeBack(op, store) ?? store();
    },
    ...each(["opPush", "arrayPush"], (op, slow) =>
      op.args[0].value.kind === "array" ? js.array([passed(op, 1)]) : push(op, slow),
    ),
    arrayPop: pop,
    arrayFirst: itemAt(() => js.ZERO),
    arrayLast: itemAt((array) => js.infix(lengthOf(array), "-", js.literal(1))),
    ...each(["arrayClone", "arraySlice", "arraySkip"], slicing()),
    arrayTake: slicing(js.ZERO),
    arraySum: aggregate("sumOfDoubles", (a, b) => js.infix(a, "+", b)),
    arrayMin: aggregate("minOfDoubles", (a, b) => js.math("min", a, b)),
    arrayMax: aggregate("maxOfDoubles", (a, b) => js.math("max", a, b)),
    arraySort: sort,
    freeFilled: alsoAtNumber(filled, 0),
    expectShape: ({ args: [{ fact, value }, shape] }) =>
      fact.kinds === (shape.operand.attr === "array" ? K.Array : K.Record) && shape.operand.op === "const"
        ? value
        : undefined,
  };
}
