import { expect, test } from "vitest";
import { testPass } from "../../packages/driver/src/index.ts";

/** Replaces each instruction of this op. */
const replacing = (op, replacement) => ({
  name: "guess",
  run(fn, { editor }) {
    for (const inst of fn.blocks.flatMap(({ insts }) => insts))
      if (inst.op === op) editor.rewrite(() => editor.replace(inst, replacement(inst, editor)));
  },
});
const loosen = replacing("lt", (inst, editor) => editor.before(inst).insert("le", [...inst.args]));

function complaint(pass, program: string): string {
  try {
    return `passed: ${testPass(pass, program, { inputs: 200 })}`;
  } catch (thrown) {
    return thrown.message;
  }
}

test.each([
  ["pub fn f(a, b) { a < b }", "f(0, 0) gives: false"],
  ["pub fn f(xs: Array<int>) { len(xs) < 2 }", "f([0, 0]) gives: false"],
  ["type P { x: int }\npub fn f(p: P, s: string) { p.x < 3 }", 'f(P { x: 3 }, "") gives: false'],
  ["pub fn f(m: HashMap<string, int>) { m.len() < 1 }", 'f(HashMap["", 0]) gives: false'],
])("the failure of %j is shrunk", (program, expected) => expect(complaint(loosen, program)).toContain(expected));

test("edge values find what only NaN shows", () => {
  const reflexive = replacing("eq", (_, editor) => editor.constant(true));
  expect(complaint(reflexive, "pub fn f(x: number) { x == x }")).toContain("f(NaN) gives: false");
});

test("a right pass passes, also where an argument asks for endless work or the module has state", () => {
  const program =
    "let mut calls = 0\npub fn f(n: int) { calls += 1; let mut t = calls; for i in 0..n { t += 2 * 3 }; t }";
  expect(testPass("sccp", program, { inputs: 40 })).toContain("after sccp");
});

test("the report of a large program fits a screen", () => {
  const program = Array.from({ length: 200 }, (_, n) => `fn f${n}(a) { a < ${n} }\nprint(f${n}(150))`).join("\n");
  const message = complaint(loosen, `${program}\npub fn g() {}`);
  expect(message).toMatch(/number 151[\s\S]*--- @f150 before guess/);
  expect(message.split("\n").length).toBeLessThan(25);
});

test("inputs need a function to call", () => {
  expect(complaint(loosen, "print(1)")).toContain("the program has none");
  expect(() => testPass(loosen, "", { inputs: -1 })).toThrow(TypeError);
});
