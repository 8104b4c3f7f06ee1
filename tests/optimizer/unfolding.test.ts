import { printFunction } from "@shapec/ir";
import { expect, test } from "vitest";
import { run } from "../../packages/driver/src/api.ts";
import { compiled } from "../outcomes.ts";

const HINTS = `annotation eager() { metadata() { { specialize: true } } }
annotation general() { metadata() { { specialize: false } } }
annotation mine() { metadata() { { specialize: "in bonds" } } }
`;

/** The operations of `f`, without their operands. */
function operationsOf(source: string, options = {}): string {
  const text = printFunction(compiled(HINTS + source, options).module.functions.get("f"));
  return [...text.matchAll(/^ {2}(?:%\d+ = )?(\w+)/gm)].map(([, op]) => op.replace(/^i(?=add|mul)/, "")).join(" ");
}

function missesOf(source: string, options = {}): string[] {
  const { remarks } = compiled(HINTS + source, { remarks: true, ...options });
  return remarks
    .filter(({ pass, kind }) => /^(unfold|fold-regions)$/.test(pass) && kind === "missed")
    .map(({ message }) => message);
}

const POWER = "fn power(x, n) { if n == 0 { x } else { x * power(x, n - 1) } }";

test.each([
  ["a loop on constants", "pub fn f(x) { let mut t = 0\n for i in 0..999 { t += i }\n x + t }", "add return"],
  ["a chain through a large array", "pub fn f(x) { x + range(3000).filter(|n| n % 7 == 0).sum() }", "add return"],
  ["a recursion", `${POWER}\npub fn f(x) { power(x, 3) }`, "mul mul mul return"],
  ["a key of the user's own", `@mine ${POWER}\npub fn f(x) { power(x, 2) }`, "mul mul return"],
  [
    "a list of closures",
    "fn adder(k) { |x| x + k }\nconst STEPS = [adder(1), |x| x * x]\npub fn f(x) { STEPS.reduce(|v, step| step(v), x) }",
    "add mul return",
  ],
  [
    "a tree in a map",
    `const CELLS = HashMap().set("a", ["b", "c"]).set("b", ["c", "c"])
     fn cell(name, x) { match CELLS.get(name) { None => x, [l, r] => cell(l, x) * cell(r, x) } }
     pub fn f(x) { cell("a", x) }`,
    "mul mul return",
  ],
  [
    "a tree of methods",
    `type X { }\ntype Twice { inner: any }
     extend X { method at(x) { x } }\nextend Twice { method at(x) { self.inner.at(x) * 2 } }
     pub fn f(x) { Twice { inner: Twice { inner: X { } } }.at(x) }`,
    "mul mul return",
  ],
  [
    "a tree with an unknown leaf",
    `enum T { Leaf(int), Pair(T, T) }\nfn sum(t) { match t { T::Leaf(n) => n, T::Pair(a, b) => sum(a) + sum(b) } }
     pub fn f(x) { sum(T::Pair(T::Leaf(x), T::Pair(T::Leaf(1), T::Leaf(2)))) }`,
    "add return",
  ],
  [
    "a format",
    `fn fill(format, x) { let mut out = ""\n for c in format { out += if c == '%' { f"{x}" } else { f"{c}" } }\n out }
     pub fn f(x) { fill("a % bc %.", x) }`,
    "format add add add add return",
  ],
  [
    "a choice of programs",
    `fn walk(steps, x) { let mut y = x\n for s in steps { y = match s { [a, b] => walk(if y { a } else { b }, y), _ => y * s } }\n y }
     pub fn f(x) { walk([[[2], [3, 4]]], x) }`,
    "branch mul jump mul mul jump return",
  ],
  [
    "a stack machine that jumps back",
    `const CODE = [["push", 2], ["times", 0], ["below", 1000], ["back", 0]]
     pub fn f(x) {
       let mut stack = [x]\n let mut pc = 0
       while pc < CODE.length {
         let [op, n] = CODE[pc]\n let top = stack.last()\n pc += 1
         match op {
           "push" => { stack.push(n) },
           "times" => { stack = stack.pop()\n stack = stack.pop().push(stack.last() * top) },
           "below" => { stack.push(top < n) },
           _ => { stack = stack.pop()\n if top { pc = n } },
         }
       }
       stack.last()
     }`,
    "jump mul lt branch return",
  ],
])("%s compiles away", (_, source, operations) => {
  expect(operationsOf(source)).toBe(operations);
});

test.each([
  [
    "fn paths(x, n) { if n == 0 { x } else { paths(x + 1, n - 1) + paths(x * 2, n - 1) } }\npub fn f(x) { paths(x, 40) }",
    "more code",
  ],
  [`${POWER}\npub fn f(x) { power(x, -1) }`, "200 calls deep"],
  ["fn spin(x, n) { if n == 0 { x } else { spin(x, n + 1) } }\npub fn f(x) { spin(x, 1) }", "200 calls deep"],
  [`@general ${POWER}\npub fn f(x) { power(x, 3) }`, "specialize: false"],
  ["pub @general fn f(x) { let mut y = x\n for k in [2, 3] { y = y * k }\n y }", "specialize: false"],
  ["pub fn f(x) { let mut y = x\n for i in 0..100 { y = y * i }\n y }", "too many turns"],
  ["pub fn f(x) { let mut t = 0\n for i in 0..9000000 { t = (t * 3 + i) % 11 }\n x + t }", "budget"],
])("%s stays as it was, with a remark", (source, reason) => {
  expect(missesOf(source)).toContainEqual(expect.stringContaining(reason));
  expect(operationsOf(source)).toBe(operationsOf(source, { foldBudgets: { code: 0, steps: 100 } }));
});

test("`specialize: true` raises the budget, and `--fold-code` lowers it", () => {
  expect(operationsOf("pub @eager fn f(x) { let mut y = x\n for i in 2..102 { y = y * i }\n y }")).toBe(
    `${"mul ".repeat(100)}return`,
  );
  expect(missesOf(`${POWER}\npub fn f(x) { power(x, 9) }`, { foldBudgets: { code: 5 } })).toEqual([
    "did not specialize `power`: it would take more than 5 instructions",
  ]);
});

test("a failure in unfolded code comes after the same output, with the same calls", () => {
  const source = `fn share(left, parts) { if parts == [] { left } else { print(parts[0]); share(left / parts[0], parts.slice(1)) } }
    pub fn f(total) { share(total, [2, 5, 0, 1]) }
    let mut seen = []
    fn next() { seen.push(1); 100 * seen.length }
    for turn in 0..next() { f(next()) }`;
  const [plain, ...others] = ([0, 2] as const).flatMap((optLevel) =>
    (["interpreter", "js"] as const).map((engine) => {
      const lines: string[] = [];
      return { result: run(compiled(source, { optLevel }), { engine, print: (line) => lines.push(line) }), lines };
    }),
  );
  expect(plain).toMatchObject({ lines: ["2", "5", "0"], result: { left: { notes: { length: 4 } } } });
  for (const other of others) expect(other).toEqual(plain);
  expect(operationsOf(source)).not.toContain("call");
});
