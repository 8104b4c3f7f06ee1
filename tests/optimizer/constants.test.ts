import { readFileSync } from "node:fs";
import { printModule } from "@shapec/ir";
import { expect, test } from "vitest";
import { compiled, faults, output } from "../outcomes.ts";

const textOf = (source: string): string => printModule(compiled(source).module);

test.each([
  ['HashMap().set("a", [1.0]).set(2, None)', 'HashMap("a", [1.0], 2, None)'],
  ['Set().add(1).add("1")', 'Set(1, "1")'],
  ["Deque().pushBack(1).pushFront(0)", "Deque(0, 1)"],
  ["PriorityQueue().push(2).push(1)", "PriorityQueue(1, 2)"],
  ["[1.0, 2.0] * 2.0", 'series("number", 2.0, 4.0)'],
  ["1..=3", "range(1, 3, true)"],
  ['@"1970-01-02" + 1s', "DateTime(86401000, 0, 0)"],
  ["1h - 30m", "Duration(1800000)"],
  ["1.50D * 2D", "3.00D"],
])("%s is a constant, which reads back from its text", (expression, literal) => {
  const source = `pub fn f() { ${expression} }\nprint(f())`;
  const text = textOf(source);
  expect(text).toContain(`return ${literal}\n`);
  expect(textOf(text)).toBe(text);
  expect(output(text)).toEqual(output(source));
});

test("a change to a constant shows in no other use", () => {
  const source = `const TABLE = HashMap().set("a", [1])
    fn grown(x) { let mut mine = TABLE; mine = mine.set("a", mine.get("a").push(x)); mine.set(x, []) }
    for x in 2..4 { print(grown(x)) }
    print(TABLE)`;
  expect(output(source)).toEqual(["HashMap{a: [1, 2], 2: []}", "HashMap{a: [1, 3], 3: []}", "HashMap{a: [1]}"]);
});

test.each(["Set().add(1)", "90m"])("reading %s before its line fails at every level, and in its text", (value) => {
  const source = `fn early() { LATE }\nprint(early())\nconst LATE = ${value}`;
  expect(output(source)).toEqual([expect.stringMatching(/^failed: .*LATE/)]);
  expect(output(textOf(source))).toEqual(output(source));
});

test("a date in a named zone is left to the computer that runs the program", () => {
  expect(textOf('pub fn f() { DateTime.parse("2025-03-07 10:00", "Europe/Oslo") }')).toContain("DateTime.parse");
});

test.each([
  "DateTime(1.5, 0, 0)",
  "Set(1, 1)",
  "HashMap(1)",
  "Iterator(1)",
  'series("text", 1)',
  'Duration("a")',
  "range([], 1, true)",
])("the text %s is refused", (literal) => {
  expect(faults(`sir 2\nfn @module.main() {\nb0:\n  return ${literal}\n}\n`)).toEqual([
    expect.stringContaining("there is no constant"),
  ]);
});

test.each([1, 2])("a stored file of format %i opens and runs", (version) => {
  const text = readFileSync(new URL(`../promises/released/format-${version}.sir`, import.meta.url), "utf8");
  expect(text).toMatch(new RegExp(`^sir ${version}\n`));
  expect(output(text)).toEqual(["true 2 1.50D", "false None 3.00D", "1h30m"]);
});
