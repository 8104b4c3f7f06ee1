// The optimizer's intervals and rules of algebra, held against the operators' definitions on values at the edges.
import { Machine } from "@shapec/consteval";
import {
  Decimal,
  Float,
  INT_LIMIT,
  NO_SPAN,
  newFunction,
  newInst,
  newModule,
  OPS,
  printConstant,
  printModule,
  RELATIONS,
} from "@shapec/ir";
import { isTruthy } from "@shapec/runtime";
import { expect, test } from "vitest";
import { allows } from "../../../tests/soundness/auditors/ranges.ts";
import { arithmetic, bitwise } from "../src/analyses/ranges/arithmetic.ts";
import { bounded, DECIMAL, join, ofValue } from "../src/analyses/ranges/lattice.ts";
import { assume, compare } from "../src/analyses/ranges/tests.ts";
import { PassManager } from "../src/index.ts";
import { RULES } from "../src/transforms/algebra-rules.ts";
import { moduleOf } from "./observe.ts";

const scratch = newFunction("f", "f", NO_SPAN);
const machine = new Machine(newModule(), {});

/** Undefined if it fails. */
function run(op, args, name = undefined, on = machine) {
  const outcome = on.evaluate(newInst(scratch, op, name, [], NO_SPAN), args);
  return outcome.kind === "value" ? outcome.value : undefined;
}

const INTS = [0, 1, -1, 2, -3, 47, 255, 2 ** 31, INT_LIMIT - 1, -INT_LIMIT];
const NUMBERS = [-0, 0.5, -2.5, 2 ** 60, Infinity, -Infinity, Number.NaN].map((x) => new Float(x));
const VALUES = [...INTS, ...NUMBERS, 2n ** 62n + 1n, 2n ** 62n, new Decimal(25n, 1), null, "a", [], [1]];
const exactly = (value) => (value instanceof Decimal ? bounded(DECIMAL, 2.5, 2.5) : ofValue(value));
/** For each value, ranges that hold it: at their lower end, at their upper end, and with other kinds. */
const RANGES = VALUES.map((value) =>
  [value, 0, 1, -3, INT_LIMIT - 1, NUMBERS[1], NUMBERS[5]].map((other) => join(exactly(value), exactly(other))),
);
const BITWISE = ["bit_and", "bit_or", "bit_xor", "bit_not", "shl", "shr"];
const OPERATORS = Object.keys(OPS).filter((op) => OPS[op].operator || OPS[op].relation || BITWISE.includes(op));

test.each(OPERATORS)("the range of `%s` holds its result", (op) => {
  const info = OPS[op];
  const { relation, operator, typed } = info;
  const wrong = new Set();
  for (const [i, a] of VALUES.entries()) {
    for (const [k, b] of VALUES.entries()) {
      const result = info.maxOperands === 2 ? run(op, [a, b]) : i === k ? run(op, [a]) : undefined;
      if (result === undefined) continue;
      for (const left of RANGES[i]) {
        for (const right of info.maxOperands === 2 ? RANGES[k] : [left]) {
          const found = relation
            ? compare(info, left, right)
            : operator
              ? arithmetic(info, left, right)
              : bitwise(op, left, right);
          const keepsOperands =
            !relation ||
            (allows(assume(left, relation, !!typed, right, isTruthy(result)), a) &&
              allows(assume(right, RELATIONS[relation].mirrored, !!typed, left, isTruthy(result)), b));
          if (!allows(found, result) || !keepsOperands) wrong.add(printConstant([a, b]));
        }
      }
    }
  }
  expect([...wrong]).toEqual([]);
});

/** A function of `x` and `y` that computes the rule's left side, on ints that `shape` makes of its arguments. */
function programFor(from, constants, shape) {
  const lines = [`%2 = ${shape("%0")}`, `%3 = ${shape("%1")}`];
  const write = (term) => {
    if (!Array.isArray(term)) return { x: "%2", y: "%3", ...constants }[term] ?? term;
    const args = term.slice(1).map(write).join(", ");
    return `%${lines.push(`%${lines.length + 2} = ${term[0] === "abs" ? `builtin abs(${args})` : `${term[0]} ${args}`}`) + 1}`;
  };
  const result = write(from);
  const body = [...lines, `return ${result}`].map((line) => `  ${line}\n`).join("");
  return `sir 1\npub fn @f(%0, %1) {\nb0:\n${body}}\nfn @module.main() {\nb0:\n  return None\n}\n`;
}

const SHAPES = [
  (value) => `bit_and ${value}, 7`,
  (value) => `bit_and ${value}, ${INT_LIMIT - 1}`,
  (value) => `rem ${value}, 9`,
];
const CONSTANTS = [
  [7, 3],
  [-2, 5],
  [0, -1],
  [INT_LIMIT - 1, 2],
  [-INT_LIMIT, -1],
];
const ARGUMENTS = [0, 1, 7, -5, INT_LIMIT - 1, new Float(-0), new Float(0.1)];

test.each(RULES.map((rule) => [JSON.stringify(rule.from), rule]))(
  "%s keeps its value, or its failure",
  (name, { from }) => {
    for (const [A, B] of name.includes('"A"') ? CONSTANTS : [[]]) {
      for (const shape of SHAPES) {
        const text = programFor(from, { A, B }, shape);
        const [before, after] = [moduleOf(text), moduleOf(text)];
        new PassManager(after, { passes: ["algebra"], verifyEach: true }).optimize();
        if (printModule(after) === printModule(before)) continue;
        const results = (module) => {
          const on = new Machine(module, {});
          return ARGUMENTS.flatMap((x) => ARGUMENTS.map((y) => run("call", [x, y], "f", on)));
        };
        expect(results(after), text).toEqual(results(before));
      }
    }
  },
);

test.each(RULES.map((rule) => [JSON.stringify(rule.from), rule]))(
  "%s is true of all small ints that it applies to",
  (_, { from, to, when }) => {
    let applied = 0;
    const edges = [0, 1, -1, 3, -4, 255, INT_LIMIT - 1, -INT_LIMIT];
    const names = [...new Set(from.flat(3).filter((term) => /^\w$/.test(term) && typeof term === "string"))];
    const choices = names.reduce(
      (all, name) => all.flatMap((some) => edges.map((value) => ({ ...some, [name]: value }))),
      [{}],
    );
    for (const values of choices) {
      const evaluate = (term) => {
        if (!Array.isArray(term)) return values[term] ?? term;
        const args = term.slice(1).map(evaluate);
        if (!args.every((arg) => typeof arg === "number")) return undefined;
        return term[0] === "abs" ? run("builtin", args, "abs") : run(term[0], args);
      };
      const [left, right] = [evaluate(from), evaluate(to)];
      if (!["number", "boolean"].includes(typeof left) || right === undefined) continue;
      if (when && !when(Object.fromEntries(names.map((name) => [name, ofValue(values[name])])))) continue;
      applied++;
      expect(right, JSON.stringify(values)).toBe(left);
    }
    expect(applied).toBeGreaterThan(0);
  },
);
