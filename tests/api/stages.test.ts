import { expect, test } from "vitest";
import {
  compile,
  emit,
  factsToJson,
  optimize,
  printModule,
  run,
  toJson,
  warning,
} from "../../packages/driver/src/index.ts";
import { compiled, PURE } from "../outcomes.ts";

const right = (either) => {
  expect(either.left).toBeUndefined();
  return either.right;
};

const PROGRAM = `${PURE}@pure fn square(n: int) -> int { n * n }
const AREA = square(6)
var calls = 0
pub fn total(xs) {
  calls += 1
  var sum = AREA
  for x in xs { if x > 0 { sum += square(x) } }
  sum
}
fn announce() { print("unused") }
total([1, -2, 3]) + square(2)`;

test("files stand in for the disk, manifests and preludes included", () => {
  const files = {
    "app/shape.toml": '[modules]\npaths = ["lib"]',
    "app/lib/tax.shape": "pub fn rate() { 19 }",
    "base.shape": "fn one() { 1 }",
  };
  const options = { path: "app/main.shape", files, preludes: ["base.shape"] };
  expect(toJson(right(run(compiled("from tax use { rate }\nrate() + one()", options))))).toBe(20);
  const onDisk = { preludes: ["examples/plugins/idempotent.shape"] };
  expect(compile("1", onDisk)._tag).toBe("Right");
  expect(compile("1", { ...onDisk, files: {} }).left).toMatchObject([{ code: "unreadable" }]);
});

test.each([{ files: new Map() }, { files: { "a.shape": 1 } }, { fuel: -1 }, { fuel: "3" }])(
  "%o is refused",
  (options) => {
    expect(() => compile("1", options)).toThrow(Object.keys(options)[0]);
  },
);

test("optimizing later gives what compiling at that level gives, and leaves its input alone", () => {
  const plain = compiled(PROGRAM, { optLevel: 0 });
  const before = printModule(plain.module);
  for (const optLevel of [2, 1, 2]) {
    const later = right(optimize(plain, { optLevel, verifyEach: true }));
    expect(printModule(later.module)).toBe(printModule(compiled(PROGRAM, { optLevel }).module));
    expect(toJson(right(run(later)))).toBe(50);
  }
  expect(printModule(plain.module)).toBe(before);
  expect(() => optimize(compile("1"))).toThrow("takes a compilation");
});

test("onPass counts the rewrites that fuel limits", () => {
  const rewritesWith = (fuel) => {
    let sum = 0;
    optimize(compiled(PROGRAM, { optLevel: 0 }), { fuel, onPass: ({ rewrites }) => (sum += rewrites) });
    return sum;
  };
  expect([rewritesWith(0), rewritesWith(3)]).toEqual([0, 3]);
  expect(rewritesWith(Infinity)).toBeGreaterThan(3);
});

test("a plugin runs at the start and in the rounds, and warns once over two stages", () => {
  const lint = {
    name: "lint",
    runOnModule: ({ functions }, { report }) => report(warning("x", "hm", functions.get("total").span)),
  };
  const passes = ["start", "round"].map((at) => ({ at, pass: { name: at, run() {} } }));
  const plugins = [{ name: "p", passes: [...passes, { at: "check", pass: lint }] }];
  const order = [];
  const first = compiled(PROGRAM, { plugins, optLevel: 0 });
  const { warnings } = right(optimize(first, { plugins, onPass: ({ name }) => order.push(name) }));
  expect(order.slice(0, 2)).toEqual(["lint", "start"]);
  expect(order.indexOf("round")).toBeGreaterThan(order.indexOf("inline"));
  expect(warnings.filter(({ code }) => code === "x")).toHaveLength(1);
});

test("remarks are data, and are there only if asked for", () => {
  expect(compiled(PROGRAM).remarks).toBeUndefined();
  const { remarks } = compiled(PROGRAM, { path: "p.shape", remarks: true });
  expect(remarks).toContainEqual(expect.objectContaining({ kind: "applied", file: "p.shape", line: 12, column: 21 }));
});

test("emit gives a module, and changes nothing", async () => {
  const compilation = compiled(PROGRAM, { path: "src/sums.shape" });
  const before = printModule(compilation.module);
  const { code, map, declarations } = right(emit({ ...compilation }, { path: "out/sums.mjs" }));
  expect((await import(`data:text/javascript,${encodeURIComponent(code)}`)).total([2])).toBe(40);
  expect(JSON.parse(map).sources).toEqual(["../src/sums.shape"]);
  expect(declarations).toContain("total");
  expect(printModule(compilation.module)).toBe(before);
});

test("the facts are those of the program as written, at every level", () => {
  const text = `${PROGRAM}\nconst ODD = [1.5D, 9007199254740993u64]`;
  const facts = factsToJson(compiled(text));
  expect(JSON.parse(JSON.stringify(facts))).toEqual(factsToJson(compiled(text, { optLevel: 0 })));
  expect(facts.items).toMatchObject([{ name: "square", purity: "verified" }]);
  expect(facts.functions).toContainEqual({ name: "announce", file: "<input>", line: 11, effects: ["writes-world"] });
});

test("the stored facts have the constants that only the top level reads, and no variable that changes", () => {
  const text = "fn twice(n) { n * 2 }\nconst SIZE = twice(4)\nlet mut count = 1\ncount += SIZE";
  expect(factsToJson(compile(text).right).constants).toEqual({ SIZE: 8 });
});
