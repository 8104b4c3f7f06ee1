// Every operator, built-in and method, on awkward operands, must do in JavaScript what it does in the interpreter.
// Operands come alone, so that their kinds are known exactly, or with decoys that never arrive but widen what is inferred.
import { runModule } from "@shapec/consteval";
import {
  Builder,
  Char,
  Closure,
  constant,
  Decimal,
  ERR,
  FALSE,
  Float,
  layoutOf,
  MAIN,
  makeRecord,
  NO_SPAN,
  newFunction,
  newModule,
  OK,
  PLAIN_OPS,
  printModule,
  UNIT,
} from "@shapec/ir";
import { accepts, opDefinition, toJson } from "@shapec/runtime";
import { isKind } from "@shapec/runtime/code";
import { registry } from "@shapec/stdlib";
import { expect, test } from "vitest";
import { execute } from "../../packages/driver/src/engines/execute.ts";

const { allBuiltins, allMethods } = registry();
const runJs = (module, { print }) => execute(module, "js", print);

const ROUNDS = Number(process.env.ROUNDS ?? 1);

const float = (x) => new Float(x);
const point = (x, y) => makeRecord(layoutOf("Point", "", ["x", "y"]), [x, y]);
const literals = (...values) => values.map((value) => () => constant(value));
const filled =
  (type, method, ...entries) =>
  (b) =>
    entries.reduce(
      (holder, args) => b.named("method", method, [holder, ...args.map(constant)], NO_SPAN),
      b.named("builtin", type, [], NO_SPAN),
    );

const INTS = literals(
  0,
  1,
  -1,
  2,
  3,
  -7,
  8,
  31,
  40,
  65537,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 32 - 1,
  2 ** 47 - 1,
  -(2 ** 47),
);
const FLOATS = literals(...[0, -0, 1, 2, -2.5, 0.5, 1e15, 1e30, Number.NaN, -Infinity].map(float));
const TEXTS = literals(
  "",
  "a",
  "x",
  "u8",
  "i32",
  "u32",
  "i64",
  "12",
  "né😀",
  "a,b",
  new Char("a"),
  new Char("😀"),
  new Char("\uffee"),
);
const ARRAYS = literals(
  [],
  [3, 1, 2],
  [1.5, 1, -0].map(float),
  [1, float(2), null],
  ["b", "a"],
  [[float(1)], [float(2), float(1)]],
  [point(float(1), 2), point(float(0.5), 1)],
);
const HOLDERS = [
  ...literals(
    point(float(1), 2),
    makeRecord(layoutOf("", "", ["x"]), [float(2)]),
    makeRecord(layoutOf("E", "A", []), []),
  ),
  ...literals(makeRecord(OK, [float(1)]), makeRecord(OK, [1]), makeRecord(ERR, [float(3)])),
  filled("HashMap", "set", ["a", float(1)], ["x", float(2)]),
  filled("HashMap", "set", [1, 2], [float(2), null]),
  filled("Set", "add", [float(1)], ["a"]),
  filled("Deque", "pushBack", [float(1)], [float(2)]),
  filled("PriorityQueue", "push", [float(2)], [float(1)]),
  (b) => b.named("builtin", ".range", [constant(1), constant(3), FALSE], NO_SPAN),
  (b) => b.op("fmul", [constant([float(1), 3, float(-2)]), constant(2)], NO_SPAN),
  (b) => b.op("imul", [constant([1, 3, -2]), constant(2)], NO_SPAN),
  (b) => b.op("lt", [constant([1, 3, -2]), constant(2)], NO_SPAN),
  (b) => b.named("builtin", ".duration", [constant(float(5000))], NO_SPAN),
  (b) => b.named("method", "iter", [constant([float(1), float(2)])], NO_SPAN),
];
const CALLBACKS = {
  first: (_, [a]) => a,
  second: (_, [, b]) => b,
  plus: (b, args) => b.op("add", args, NO_SPAN),
  large: (b, [a]) => b.op("gt", [a, constant(1)], NO_SPAN),
  scaled: (b, [a]) => b.op("fmul", [a, constant(2)], NO_SPAN),
  twice: (b, [a]) => b.op("array", [a, a], NO_SPAN),
};
const FUNCTIONS = literals(...Object.keys(CALLBACKS).map((name) => new Closure(name, [])));
const OTHERS = literals(null, true, false, UNIT, 2n ** 60n, -(2n ** 50n), new Decimal(15n, 1));
const GROUPS = [INTS, INTS, FLOATS, FLOATS, TEXTS, ARRAYS, ARRAYS, HOLDERS, HOLDERS, FUNCTIONS, OTHERS];

function generator(seed) {
  let state = seed;
  return (choices) => {
    state = (state * 48271) % 2147483647;
    return choices[state % choices.length];
  };
}

/** `operands` and `decoys` are lists of makers. A decoy call stands behind a branch that is never taken. */
function moduleOf(emit, operands, decoys, inPlace) {
  const module = newModule();
  const define = (name, count, body) => {
    const b = new Builder(newFunction(name, name, NO_SPAN));
    b.return(
      body(
        b,
        Array.from({ length: count }, () => b.param(b.block, NO_SPAN)),
      ),
      NO_SPAN,
    );
    module.functions.set(name, b.finish());
  };
  for (const [name, body] of Object.entries(CALLBACKS)) define(name, 2, body);
  define("subject", operands.length, (b, params) => {
    const result = emit(
      b,
      params.map((param, i) => (inPlace[i] ? operands[i](b) : param)),
    );
    const print = (value) => b.named("builtin", "print", [value], NO_SPAN);
    print(
      b.op("array", [result, b.op("is_none", [result], NO_SPAN), b.op("eq", [result, constant(1)], NO_SPAN)], NO_SPAN),
    );
    print(b.op("format", [result, ...params], NO_SPAN));
    return result;
  });
  define(MAIN, 0, (b) => {
    const call = (makers) =>
      b.named(
        "call",
        "subject",
        makers.map((make) => make(b)),
        NO_SPAN,
      );
    const [never, always] = [b.newBlock(), b.newBlock()];
    b.branch(FALSE, never, always, NO_SPAN);
    b.block = never;
    for (const decoy of decoys) call(decoy);
    b.jump(always, [], NO_SPAN);
    b.block = always;
    const result = call(operands);
    b.named("builtin", "print", [result], NO_SPAN);
    // This is wrong, or crashes, if the result's range was inferred too narrow.
    return b.op("imul", [result, constant(1 << 17)], NO_SPAN);
  });
  return module;
}

function observe(engine, module) {
  const lines = [];
  const result = engine(module, { print: (line) => lines.push(line) });
  return { lines, ending: result._tag === "Left" ? result.left.message : toJson(result.right) };
}

function check(seed, trials, counts, emit, likely = GROUPS) {
  const pick = generator(seed * 7919 + ROUNDS);
  const unknown = (b) => b.named("builtin", ".merge", [constant(point(1, 1)), constant(point(1, 1))], NO_SPAN);
  const anything = (b) => b.named("field", "x", [unknown(b)], NO_SPAN);
  for (let trial = 0; trial < trials * ROUNDS; trial++) {
    let operands = [];
    // Most random operands make a definition fail at once, so look a little for some that do not.
    for (let tries = pick([1, 40, 40, 40]); tries > 0; tries--) {
      operands = Array.from({ length: pick(counts) }, () => pick(pick(likely)));
      const isHuge = operands.some((make) => [...INTS.slice(9), ...FLOATS.slice(6), ...OTHERS.slice(4)].includes(make));
      if (isHuge && likely === GROUPS) tries++;
      else if (observe(runModule, moduleOf(emit, operands, [], [])).lines.length > 0) break;
    }
    const decoys = Array.from({ length: pick([0, 1, 1, 2]) }, () =>
      operands.map((make) => pick([make, make, OTHERS[0], anything, pick(INTS), pick(pick(GROUPS))])),
    );
    const module = moduleOf(
      emit,
      operands,
      decoys,
      operands.map(() => pick([true, false, false])),
    );
    const [expected, actual] = [observe(runModule, module), observe(runJs, module)];
    if (JSON.stringify(expected) !== JSON.stringify(actual)) expect(actual, printModule(module)).toEqual(expected);
  }
}

const countsOf = (definition) => [0, 1, 2, 3, 4, 5].filter((count) => accepts(definition, count));
const NUMERIC = [INTS, INTS, INTS, FLOATS, OTHERS];
const isArithmetic = (name) => /^(?:[if]?(?:add|sub|mul|div|rem|pow|neg|[lg][te])|bit_.*|sh[lr]|eq|ne)$/.test(name);

test.each(Object.keys(PLAIN_OPS).filter((op) => !["load", "store"].includes(op)))("the operator %s", (op) => {
  const emit = (b, args) => b.op(op, args, NO_SPAN);
  check(1, 40, countsOf(opDefinition(op)), emit);
  if (isArithmetic(op)) check(2, 60, countsOf(opDefinition(op)), emit, NUMERIC);
});

test.each(["x", "0", "length", "missing"])("the field %s", (name) => {
  check(3, 40, [1], (b, args) => b.named("field", name, args, NO_SPAN));
  check(4, 40, [2], (b, args) => b.named("set_field", name, args, NO_SPAN));
});

test.each([".as_int", ".field_int", ".field_number", "abs", "min", "round", "sign", "clamp", "atan2"])(
  "%s of extreme numbers",
  (name) => {
    check(5, 40, countsOf(allBuiltins().get(name)), (b, args) => b.named("builtin", name, args, NO_SPAN), NUMERIC);
  },
);

test("the method clamp of extreme numbers", () => {
  check(9, 60, [3], (b, args) => b.named("method", "clamp", args, NO_SPAN), [INTS, FLOATS, FLOATS]);
});

const SEARCHED = literals(
  [float(0.5), null, float(2)],
  [2, null, 0],
  [float(Number.NaN), null, float(0), float(-1)],
  ["a", "12", null],
);

test.each(["index", "set_index"])("%s at a `number`", (op) => {
  check(7, 150, countsOf(opDefinition(op)), (b, args) => b.op(op, args, NO_SPAN), [ARRAYS, SEARCHED, FLOATS]);
});

test.each(["indexOf", "includes", "sum", "min", "max", "sort", "enumerate", "flatten"])(
  "%s of arrays that may hold None",
  (name) => {
    const likely = [SEARCHED, ARRAYS, literals(0, 2, float(2), float(0.5), float(-0), null, "a", new Char("a"))];
    check(8, 60, [/^in/.test(name) ? 2 : 1], (b, args) => b.named("method", name, args, NO_SPAN), likely);
  },
);

test.each(["i8", "u8", "i16", "u16", "i32", "u32", "u64"])("wrapping to %s", (type) => {
  for (const name of [".wrap", ".wrap_add", ".wrap_sub", ".wrap_mul"]) {
    const emit = (b, args) => b.named("builtin", name, [...args, constant(type)], NO_SPAN);
    check(6, 8, [name === ".wrap" ? 1 : 2], emit, NUMERIC);
  }
});

const SHARES = [0, 1, 2, 3];

test.each(SHARES)("the built-in functions, part %i", (share) => {
  for (const [i, [name, definition]] of [...allBuiltins()].entries()) {
    if (definition.service || i % SHARES.length !== share) continue;
    // A module's function has no rule or path of its own, so a few trials cover how it is called.
    const trials = /^\.\w+\./.test(name) ? 1 : 4;
    check(i + 1, trials, countsOf(definition), (b, args) => b.named("builtin", name, args, NO_SPAN));
  }
});

test.each(SHARES)("the built-in methods, part %i", (share) => {
  for (const [i, [name, all]] of [...allMethods()].entries()) {
    const methods = all.filter(({ receiver }) => receiver === "any" || receiver === "Duration" || isKind(receiver));
    if (methods.length === 0 || i % SHARES.length !== share) continue;
    const counts = methods.flatMap(({ definition }) => countsOf(definition));
    check(i + 1, 3 + 2 * methods.length, counts, (b, args) => b.named("method", name, args, NO_SPAN));
  }
});
