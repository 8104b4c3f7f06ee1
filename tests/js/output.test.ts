import { Builder, constant, MAIN, NO_SPAN, newFunction, newModule } from "@shapec/ir";
import { expect, test } from "vitest";
import { execute } from "../../packages/driver/src/engines/execute.ts";
import { javascriptOf } from "./engines.ts";

const functionOf = (source, name) => new RegExp(`^function ${name}\\$\\(.*?^}`, "ms").exec(javascriptOf(source))[0];

test("loops and ifs come back, with their names and only the checks that ranges leave", () => {
  const source = `
fn mean(count: int) -> number {
  var total = 0.0
  for i in 0..count {
    if i % 3 == 0 { total += i * 0.5 } else { total -= 1.0 }
  }
  total / 2.0
}
print(mean(100))`;
  expect(functionOf(source, "mean")).toMatchInlineSnapshot(`
    "function mean$(count) {
      let i, total;
      i = 0;
      total = 0;
      while (i < count) {
        if (i % 3 === 0) {
          total = total + i * 0.5;
        } else {
          total = total - 1;
        }
        i = i + 1;
      }
      return total / 2;
    }"
  `);
});

test("an int that may overflow is checked, and an update is in place", () => {
  const source = `
fn powers(count: int) {
  var all = []
  var power = 1
  while all.len() < count {
    all.push(power)
    power *= 3
  }
  all
}
print(powers(40))`;
  expect(functionOf(source, "powers")).toMatchInlineSnapshot(`
    "function powers$(count) {
      let all, power, turns, t;
      all = [];
      power = 1;
      do {
        host.allocate(256);
        power = typeof power === "number" ? +power : same(power);
        turns = 256;
        while ((turns = turns - 1) > 0 && all.length < count) {
          if (all.length < 100000000) {
            if (all.shared) all = copyFlat(host, all);
            all.push(power);
          } else {
            all = opPush(host, all, power);
          }
          power = typeof power === "number" && (t = power * 3) <= 140737488355327 ? t : opImul(host, power, 3);
        }
      } while (turns === 0);
      return all;
    }"
  `);
});

test("fields hold unboxed numbers even though the struct is printed, and methods are called directly", () => {
  const source = `
type V { x: number, y: number }
extend V { method dot(other: V) -> number { self.x * other.x + self.y * other.y } }
fn square(v) { v.dot(v) }
let v = V { x: 1.0, y: 2.0 }
print(v, square(v))`;
  expect(functionOf(source, "V_dot")).toContain("return self.$x * other.$x + self.$y * other.$y;");
  expect(functionOf(source, "square")).toContain("return V_dot$(v, v);");
});

test("a function that nothing reaches is left out", () => {
  expect(
    javascriptOf("fn unused() { 1 }\nfn used() { 2 }\nused()")
      .match(/^function \w+/gm)
      .sort(),
  ).toEqual(["function topLevel", "function used"]);
});

test("a graph that nests too deeply for a JavaScript parser still runs", () => {
  const b = new Builder(newFunction(MAIN, "top level", NO_SPAN));
  const joins = Array.from({ length: 5000 }, (_, depth) => {
    const [inner, join] = [b.newBlock(), b.newBlock()];
    const count = b.param(join, NO_SPAN);
    b.branch(constant(depth < 4000), inner, join, NO_SPAN)[1].args.push(constant(0));
    b.block = inner;
    return { join, count };
  });
  let total = constant(0);
  for (const { join, count } of joins.reverse()) {
    b.jump(join, [total], NO_SPAN);
    b.block = join;
    total = b.op("add", [count, constant(1)], NO_SPAN);
  }
  b.return(total, NO_SPAN);
  const module = newModule();
  module.functions.set(MAIN, b.finish());
  expect(execute(module, "js", () => {})).toEqual({ _tag: "Right", right: 4001 });
});
