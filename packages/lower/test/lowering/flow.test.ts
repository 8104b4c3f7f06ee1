/** Random structured programs, whose SSA form must compute what the same text computes as JavaScript. */
import { predecessorsOf } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lowered } from "./lowered.ts";

const variable = fc.constantFrom("a", "b", "c", "d");
const operand = fc.oneof(variable, fc.nat(3).map(String));
const comparison = fc.tuple(operand, operand).map(([x, y]) => `${x} < ${y}`);
const condition = fc.oneof(
  comparison,
  fc.constantFrom("true", "false"),
  fc.tuple(comparison, comparison, comparison).map(([x, y, z]) => `(${x} || !(${y})) && ${z}`),
);

function block(depth, inLoop) {
  const simple = [
    fc.tuple(variable, operand).map(([x, y]) => `${x} = ${y};`),
    fc.tuple(variable, operand, operand).map(([x, y, z]) => `${x} = (${y} + ${z} + 1) % 7;`),
    fc.tuple(condition, operand).map(([c, x]) => `if (${c}) { return ${x}; };`),
    ...(inLoop ? [fc.constantFrom("break;", "continue;")] : []),
  ];
  const compound =
    depth === 0
      ? []
      : [
          fc.tuple(condition, block(depth - 1, inLoop)).map(([c, x]) => `if (${c}) { ${x} };`),
          fc
            .tuple(condition, block(depth - 1, inLoop), condition, block(depth - 1, inLoop), block(depth - 1, inLoop))
            .map(([c, x, d, y, z]) => `if (${c}) { ${x} } else if (${d}) { ${y} } else { ${z} };`),
          fc.tuple(condition, block(depth - 1, true)).map(([c, x]) => `while (0 < fuel && ${c}) { fuel -= 1; ${x} };`),
        ];
  return fc.array(fc.oneof(...simple, ...compound, ...compound), { maxLength: 4 }).map((all) => all.join(" "));
}

const OPS = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  rem: (x, y) => x % y,
  lt: (x, y) => x < y,
};

function evaluate(fn, args) {
  const values = [];
  const read = (each) => (each.op === "const" ? each.attr : values[each.id]);
  for (let at = fn.blocks[0], given = args; ; ) {
    for (const [i, param] of at.params.entries()) values[param.id] = given[i];
    for (const inst of at.insts) values[inst.id] = OPS[inst.op.replace(/^i/, "")](...inst.args.map(read));
    const { op, value, edges } = at.exit;
    if (op === "return") return read(value);
    const edge = edges[op === "branch" && !read(value) ? 1 : 0];
    given = edge.args.map(read);
    at = edge.target;
  }
}

/** The parameters that only ever receive one value besides themselves. */
function redundantParams(fn) {
  const incoming = predecessorsOf(fn);
  return fn.blocks.slice(1).flatMap((each) =>
    each.params.filter((param, i) => {
      const given = incoming[each.index].map(({ edge }) => edge.args[i]).filter((arg) => arg !== param);
      return new Set(given.map((arg) => (arg.op === "const" ? arg.attr : arg))).size < 2;
    }),
  );
}

test("SSA construction keeps the meaning and leaves no redundant parameter", () => {
  const property = fc.property(block(3, false), fc.nat(6), fc.nat(6), (statements, a, b) => {
    const body = `var c = a; var d = 1; var fuel = 20; ${statements} return ((a * 7 + b) * 7 + c) * 7 + d;`;
    const fn = lowered(`fn f(a, b) { ${body} }`).functions.get("f");
    expect(evaluate(fn, [a, b])).toBe(new Function("a", "b", body)(a, b));
    expect(redundantParams(fn).map((param) => param.name)).toEqual([]);
  });
  fc.assert(property, { seed: 11, numRuns: 400 });
});
