import { toJson } from "@shapec/runtime";
import { expect, test } from "vitest";
import { run } from "../../packages/driver/src/api.ts";
import { analyzed, compiled, PURE } from "../outcomes.ts";

const LOG = `const LEVEL = 1
fn log(level: int, text: string) { if level <= LEVEL { print(text) } }
fn solve(x, verbose = false, trace = LEVEL > 1) { if verbose || trace { print(x) }; x }
`;

test.each([
  ["verified", "pub @pure fn f(x) { if LEVEL > 1 && x > 0 { print(x) }; x }"],
  ["verified", "fn level() { 0 }\nconst DEBUG = level() > 0\npub @pure fn f(x) { if DEBUG { print(x) }; x }"],
  ["verified", 'const FLAGS = Set().add("fast")\npub @pure fn f(x) { if FLAGS.has("loud") { print(x) }; x }'],
  ["verified", 'pub @pure fn f(x) { log(2, f"{x}"); log(3, "x"); x }'],
  ["refuted", 'pub @pure fn f(x) { log(2, "a"); log(1, "b"); x }'],
  ["refuted", 'pub @pure fn f(x) { log(x, "a"); x }'],
  ["verified", "pub @pure fn f(x) { solve(x) }\nsolve(1, true)"],
  ["refuted", "pub @pure fn f(x) { solve(x, trace: true) }"],
  ["verified", "fn relay(x, loud) { solve(x, loud) }\npub @pure fn f(x) { relay(x, false) }"],
  ["verified", "@pure fn f(x, loud = false) { if loud { print(x) }; x }\nf(1)"],
  ["refuted", "@pure fn f(x, loud = false) { if loud { print(x) }; x }\nf(1)\nf(2, true)"],
  ["refuted", "pub @pure fn f(x, loud = false) { if loud { print(x) }; x }"],
  ["refuted", "fn down(n) { if n == 0 { print(n) } else { down(n - 1) } }\npub @pure fn f() { down(50) }"],
  ["refuted", "let mut loud = false\nfn shout() { loud = true }\npub @pure fn f(x) { if loud { print(x) }; x }"],
])("%s: %s", (verdict, text) => {
  expect(analyzed(PURE + LOG + text).passes.facts.purity.get("f").verdict).toBe(verdict);
});

test.each([0, 2] as const)("the facts hold every constant that folding can settle, at -O%i", (optLevel) => {
  const text = `fn square(x) { x * x }
    fn spin() { loop { } }
    const A = square(3)
    const B = HashMap().set("a", A)
    const NEVER = spin()
    let mut c = 1
    fn reads() { c += 1; [A, B, NEVER, c] }`;
  const { constants } = compiled(text, { optLevel }).facts;
  expect(Object.fromEntries([...constants].map(([name, value]) => [name, toJson(value)]))).toEqual({
    A: 9,
    B: { a: 9 },
  });
});

test.each(["check", "start", "early"])(
  "a plugin that adds an effect at `%s` takes the claim and the cache away",
  (at) => {
    const pass = {
      name: "announce",
      run(fn, { editor }) {
        if (fn.name !== "twice") return;
        editor.rewrite(() => editor.before(fn.blocks[0].insts[0]).insert("builtin", "print", [editor.constant("in")]));
      },
    };
    const text = `annotation cached() { metadata() { { pure: true, cacheable: true } } }
    fn twice(x) { x * 2 }
    @cached fn f(x) { twice(x) + 1 }
    let mut seen = []
    fn next() { seen.push(1); seen.length / 9 }
    print(f(next()), f(next()))`;
    const compilation = compiled(text, { plugins: [{ name: "loud", passes: [{ at, pass }] }] });
    expect(compilation.facts.purity.get("f").verdict).toBe("refuted");
    expect(compilation.warnings.map(({ code }) => code)).toContain("impure");
    const lines: string[] = [];
    run(compilation, { print: (line) => lines.push(line) });
    expect(lines).toEqual(["in", "in", "1 1"]);
  },
);
