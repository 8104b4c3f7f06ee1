import { expect, test } from "vitest";
import { analyzed } from "../outcomes.ts";

function warnedLines(text, entries = "top level") {
  const { diagnostics } = analyzed(`from std::core::http use { get }\n${text}`, { entries });
  return diagnostics.filter(({ message }) => message.endsWith("not supported by shapec")).map(({ line }) => line - 1);
}

test.each([
  ["a call at the top level", 'print(1)\nget("a")', [2]],
  ["a function that is called, but not one that is not", 'fn a() { get("a") }\nfn b() { get("b") }\nb()', [2]],
  ["a function as a value", 'fn a(x) { get(x) }\n["a"].map(a)', [1]],
  ["a method", 'type T { n: int }\nextend T { method a() { get("a") }\nmethod b() { get("b") } }\nT { n: 1 }.b()', [3]],
  [
    "what print calls",
    'type T { n: int }\nimpl Display for T { method display() { get("a") } }\nprint(T { n: 1 })',
    [2],
  ],
  ["a snapshot", "snapshot()", [1]],
  ["a process", 'from std::core::io use { exec, exists }\nexists("a")\nexec("a", [])', [3]],
  ["a module that lowering has already warned of", 'from std::core::log use { info }\ninfo("a")', []],
])("the warning finds %s", (_, text, lines) => {
  expect(warnedLines(text)).toEqual(lines);
});

test("an export counts only where it can be called", () => {
  const text = 'pub fn fetch() { get("a") }';
  expect([warnedLines(text), warnedLines(text, "exports")]).toEqual([[], [1]]);
});
