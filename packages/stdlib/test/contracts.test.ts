/** Analyses trust what each definition says of itself. Here every definition is held to its word on assorted values. */
import { Closure, fieldsOf, INT_LIMIT, isRecord, PLAIN_OPS, UNIT } from "@shapec/ir";
import {
  Collection,
  describe,
  Effect,
  Failure,
  invoke,
  isShared,
  kindOf,
  opDefinition,
  partsOfType,
  Series,
  share,
  touchesWorld,
  typeName,
  useOf,
} from "@shapec/runtime";
import { expect, test } from "vitest";
import {
  builtin,
  char,
  dec,
  filled,
  fn,
  mapOf,
  method,
  newHost,
  num,
  OverBudget,
  object,
  variant,
} from "../../runtime/test/sandbox.ts";
import * as code from "../src/code.ts";
import { registry } from "../src/index.ts";
import { fits, paramAt, takesCount, watch } from "./signatures.ts";

/** For a definition with several arguments. */
const CALLS = 300;
const { allBuiltins, allMethods } = registry();

const library = (name, ...args) => registry().callBuiltin(newHost(), name, args);
const ROW = { type: "", variant: "", keys: ["a"], fields: [{ kind: "any" }] };
const closures = [fn((x) => x), fn(() => true), fn((a, b) => [a, b ?? null]), fn(() => num(2))];
const makers = [
  ...[null, UNIT, true, 0, 1, 2, -1, -INT_LIMIT, 2n ** 62n, dec("-1.50"), char("é"), "", "a😀b", "u8", "int", "12"].map(
    (x) => () => x,
  ),
  ...[-0, 2.5, -0.5, 1e300, Infinity, Number.NaN].map((x) => () => num(x)),
  ...closures.map((closure) => () => closure),
  () => [],
  () => [3, 1, 2],
  () => [[1], object({ a: [2] }), [[3]]],
  () => share([[1], [2]]),
  () => object({ a: [1], b: 2 }),
  () => share(object({ a: [1] })),
  () => variant("Result", "Ok", [1]),
  () => share(variant("Result", "Ok", [1])),
  () => variant("Result", "Err", [1]),
  () => mapOf(["", [1]], [[2], [3]]),
  () => share(mapOf([1, [1]])),
  () => filled("Set", "add", [1], 2),
  () => share(filled("Deque", "pushFront", [1], [2])),
  () => filled("PriorityQueue", "push", [2], [1]),
  () => builtin(".range", -1, 3, false),
  () => method([[1], [2]], "iter"),
  () => [num(2.5), num(Number.NaN), num(-1)],
  () => new Series(Float64Array.of(2.5, Number.NaN, -1)),
  () => new Series(Float64Array.of(1, 0, 1), "bool"),
  () => new Series(Float64Array.of(1, -0, 4), "int"),
  () => [true, false],
  () => "a",
  () => object({ a: "sum", initial_state: [1] }),
  () => library("mat", 2, 2, 1, 2, 3, 5),
  () => library("mat", 0, 2),
  () => library(".table", [object({ a: 1, b: [2] }), object({ a: null, b: [3] })], ["a", "b"]),
  () => new code.Table(["a"], [object({ a: num(0.5) })], "a"),
  () => library("DateTime.from_epoch", 0),
  () => library(".duration", num(1000)),
  () => library("Content.text", "a"),
  () => library("Mutex", [1]),
];

const subjects = [
  ...Object.keys(PLAIN_OPS).map((name) => [`op ${name}`, opDefinition(name), "any"]),
  ...[...allBuiltins()].map(([name, definition]) => [`builtin ${name}`, definition, "any"]),
  ...[...allMethods()].flatMap(([name, all]) =>
    all.map((one) => [`${one.receiver}.${name}`, one.definition, one.receiver]),
  ),
];

/** Lowering passes these a constant after the value. */
const FIXED_ARGUMENT = {
  "builtin .try_as": "int",
  "builtin .has_field": "a",
  "builtin .has_method": "m",
  "builtin .has_length": 2,
};

function partsOf(value) {
  if (Array.isArray(value)) return value;
  return isRecord(value) ? fieldsOf(value) : value instanceof Collection ? value.parts() : undefined;
}

function collectionsIn(value, enters = () => true) {
  const parts = partsOf(value);
  return parts && enters(value) ? [value, ...parts.flatMap((part) => collectionsIn(part, enters))] : [];
}

function isWellFormed(value) {
  if (typeof value === "number")
    return Number.isInteger(value) && !Object.is(value, -0) && value >= -INT_LIMIT && value < INT_LIMIT;
  if (typeof value === "bigint") return value < -INT_LIMIT || value >= INT_LIMIT;
  return value !== undefined && Array.from(partsOf(value) ?? []).every(isWellFormed);
}

const exercised = new Set();

function breach(definition, given) {
  const { args, overload, judge } = watch(definition, given);
  const kept = args.filter((arg, at) => isShared(arg) || ["reads", "lends"].includes(useOf(definition, at)));
  const before = describe(kept);
  const lends = definition.uses.includes("lends");
  const host = newHost({ budget: 1e4 });
  let result = null;
  try {
    result = invoke(definition, host, [...args]);
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    if (!(error instanceof Failure)) return `threw ${error}`;
    return definition.effects & Effect.MayFail ? undefined : `failed: ${error.message}`;
  }
  if (!isWellFormed(result)) return "gave a malformed value";
  const untrue = judge(result);
  if (untrue) return untrue;
  exercised.add(overload);
  if (host.lines.length > 0 && !(definition.effects & Effect.WritesWorld)) return "printed";
  if (!(definition.effects & Effect.WritesState) && describe(kept) !== before) return "changed an argument";
  const owned = collectionsIn(result, (value) => !isShared(value));
  const others = kept.flatMap((arg) => collectionsIn(arg));
  if (!lends && owned.some((value) => others.includes(value))) return "left a part with two holders unmarked";
  return new Set(owned).size < owned.length ? "holds an unmarked part twice" : undefined;
}

const hasVariable = (type) => type.kind === "variable" || partsOfType(type).some(hasVariable);

const fittingMakers = new Map();

function fitting(type, all) {
  if (!fittingMakers.has(type)) fittingMakers.set(type, new Set(makers.filter((make) => fits(type, make()))));
  const some = all.filter((make) => fittingMakers.get(type).has(make));
  return some.length > 0 ? some : all;
}

test("every definition keeps its word", () => {
  let seed = 1;
  const pick = (list) => {
    seed = (seed * 48271) % 2147483647;
    return list[seed % list.length];
  };
  const breaches = new Map();
  const generic = new Map();
  for (const [name, definition, receiver] of subjects) {
    const receivers = makers.filter(
      (make) =>
        [kindOf(make()), typeName(make()), "any"].includes(receiver) &&
        !(receiver === "array" && make() instanceof Series),
    );
    // What needs the world is not run here, nor are the methods of types that only the world can make.
    if (receivers.length === 0 || (touchesWorld(definition.effects) && name !== "builtin print")) continue;
    const counts = [0, 1, 2].map((more) => Math.min(definition.maxArgs, definition.minArgs + more));
    for (let call = 0; call < (definition.maxArgs > 1 ? CALLS : CALLS / 4); call++) {
      const length = pick(counts);
      const overload = pick(definition.overloads.filter((each) => takesCount(each, length)));
      const args = Array.from({ length }, (_, at) => {
        if (at === 0 && /^op (load|store)/.test(name)) return new code.Cell(pick(makers)());
        if (at === 1 && name in FIXED_ARGUMENT) return FIXED_ARGUMENT[name];
        if (paramAt(overload, at).type.name === "Type" && call % 4 > 0)
          return fn(() => [JSON.stringify([{ kind: "struct", records: [ROW] }])]);
        const all = at === 0 ? receivers : makers;
        // Every other call has arguments of the declared types.
        return pick(call % 2 === 0 ? all : fitting(paramAt(overload, at).type, all))();
      });
      const shown = describe(args.map((arg) => (arg instanceof Closure ? arg.name : arg)));
      const problem = breach(definition, args);
      if (problem) breaches.set(name, `${name} on ${shown} ${problem}`);
    }
    for (const overload of definition.overloads) if (hasVariable(overload.result)) generic.set(overload, name);
  }
  expect([...breaches.values()]).toEqual([]);
  const untried = [...generic].filter(([overload]) => !exercised.has(overload));
  expect(untried.map(([, name]) => name)).toEqual([]);
}, 30_000);

test("signatures name only types that exist, and their overloads agree on the parameters", () => {
  const core =
    /^([a-z]+|Array|Series|Option|Result|HashMap|Set|Deque|PriorityQueue|Iterator|Iterable|Cell|Type|Native)$/;
  const namesIn = (type) => [...(type.kind === "named" ? [type.name] : []), ...partsOfType(type).flatMap(namesIn)];
  const faults = subjects.flatMap(([name, { overloads }]) => {
    const types = overloads.flatMap(({ params, result }) => [result, ...params.map(({ type }) => type)]);
    const unknown = types.flatMap(namesIn).filter((each) => !core.test(each) && !registry().isLibraryType(each));
    const heads = overloads.map(({ params }) => params.map((param) => `${param.word} ${param.name},`).join(""));
    const agree = heads.every((a) => heads.every((b) => a.startsWith(b) || b.startsWith(a)));
    return [...unknown, ...(agree ? [] : ["overloads"])].map((fault) => `${name}: ${fault}`);
  });
  expect(faults).toEqual([]);
});

test("generated code can reach every definition by name", () => {
  const exported = new Set(Object.values(code));
  expect(subjects.filter(([, definition]) => !exported.has(definition.run)).map(([name]) => name)).toEqual([]);
});
