import { MAIN, sizeOf } from "@shapec/ir";
import { expect, test } from "vitest";
import { hostWith, lowered } from "./lowered.ts";

/** More than the stack has frames for. */
const LONG = 12_000;
const many = (part, separator = "", count = LONG) => Array.from({ length: count }, (_, i) => part(i)).join(separator);
const nested = (open, inner, close) => open.repeat(250) + inner + close.repeat(250);

test.each([
  ["a sum", many(() => "x", " + ")],
  ["a conjunction", many(() => "x", " && ")],
  ["an else-if ladder", many((i) => `if x == ${i} { y = ${i} }`, " else ")],
  ["a match", `match x { ${many((i) => `${i} => y = ${i},`)} }`],
  ["a method chain", `x${many(() => ".next(x.a.b)")}`],
  ["a pipeline", `x${many((i) => (i % 2 ? " |> f" : " |> x.a.b()"))}`],
  ["a deep store", `x${many(() => ".a")} = 1`],
  ["a loop with many ways out", `loop { ${many(() => "y += 1; if y > x { break };")} }`],
  ["many variables and branches", many((i) => `var v${i} = 0; if x { v${i >> 1} = y };`)],
  ["nested loops", nested("for i in 0..x { y += i; ", "y", "}")],
  ["nested closures", nested("(|a| ", "x + a", ")")],
])("%s lowers without recursion, to code of linear size", (_, body) => {
  const fn = lowered(`fn f(x) { var y = 0; ${body}; y }`).functions.get("f");
  expect(sizeOf(fn)).toBeLessThan(6 * LONG);
  expect(fn.valueCount).toBeLessThan(6 * LONG);
});

test("a change reaches the first caller of a long chain", () => {
  const chain = many((i) => `fn f${i}(xs) { f${i + 1}(xs) }\n`);
  const main = lowered(`${chain}fn f${LONG}(xs) { xs.push(1) }\nlet xs = []\nf0(xs)`).functions.get(MAIN);
  expect(main.blocks[0].insts.map((inst) => inst.op)).toContain("load");
});

test("a chain of imports may be any length", () => {
  const count = 5000;
  const host = hostWith((name) => {
    const n = Number(name.slice(1));
    return n === 0 ? "pub fn f() { 0 }" : `use m${n - 1}\npub fn f() { m${n - 1}::f() }`;
  });
  expect(lowered(`use m${count}`, host).functions.size).toBe(count + 2);
});

test("constants that double at each step are not written out", () => {
  const main = lowered(`let a0 = [0]\n${many((i) => `let a${i + 1} = [a${i}, a${i}]\n`, "", 50)}a50`).functions.get(
    MAIN,
  );
  expect(sizeOf(main)).toBeGreaterThan(30);
});

test("a change reaches its caller through any of many methods of one name", () => {
  const types = many(
    (i) => `type T${i} { x: int }\nextend T${i} { method m(&n) { ${i === 2000 ? "n += 1" : "n"} } }\n`,
    "",
    4000,
  );
  const calls = many((i) => `fn f${i}(v: T2000) { var n = 0; v.m(n); n }\n`, "", 4000);
  const [block] = lowered(calls + types).functions.get("f0").blocks;
  expect(block.exit.value.op).toBe("load");
});
