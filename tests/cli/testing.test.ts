import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "./built-cli.ts";

const HEAD = "from std::core::utils::testing use { @test, assert, assert_eq, assert_err }\n";

function suite(files: Record<string, string>) {
  const work = folder(files);
  const results = (flags = "") =>
    JSON.parse(work.shapec(`test . --format json --cache-dir .kept ${flags}`.trim()).stdout);
  const namesThat = (wanted: (result) => boolean, flags = "") =>
    results(flags)
      .filter(wanted)
      .map(({ name }) => name);
  return { ...work, results, namesThat, write: (name, text) => writeFileSync(join(work.path, name), text) };
}

test.each(["-O0", "-O2", "-O2 --engine interpreter"])("no failed assertion is lost at %s", (flags) => {
  const { namesThat } = suite({
    "a.shape": `${HEAD}let mut calls = 0
fn is_one(x) { assert_eq(x, 1) }
extend string { method is_short() { assert(len(self) < 2) } }
@test fn ok_fresh() { calls += 1; assert_eq(calls, 1) }
@test fn ok_fresh_too() { calls += 1; assert_eq(calls, 1) }
@test fn ok_expected() { assert_err(is_one(2)) }
@test fn ok_matched() { match is_one(2) { Err(_) => true, _ => false } }
@test fn dropped() { assert(false); true }
@test fn in_branch() { if calls == 0 { assert(false) } else { assert(true) }; true }
@test fn in_loop() { for x in [2, 1] { assert_eq(x, 1) } }
@test fn in_helper() { is_one(2); true }
@test fn in_method() { "long".is_short(); true }
@test fn in_callback() { [2, 1].forEach(|x| is_one(x)) }
@test fn in_closure() { let check = |x| assert_eq(x, calls); check(5); true }
@test fn gives_err() { Err("no") }
@test fn gives_false() { false }
@test fn has_parameter(x) { true }
`,
  });
  expect(namesThat(({ passed }) => passed, flags)).toEqual(["ok_fresh", "ok_fresh_too", "ok_expected", "ok_matched"]);
});

test("a failure has its place, both values and what was printed, and an endless test is stopped", () => {
  const { shapec, results } = suite({
    "a.shape": `${HEAD}@test fn spins() { while true {} }
@test fn compares() {\n  print("before")\n  assert(2 + 2 > 5)?\n}`,
  });
  const [spins, compares] = results("--timeout 1");
  expect(spins.message).toContain("does not end within 1 s");
  expect(compares).toMatchObject({ line: 3, passed: false, at: { line: 5, column: 3 }, output: ["before"] });
  expect(shapec("test a.shape --no-cache --filter comp").stdout).toMatch(/left: 4\n.*right: 5/);
});

test("a test is remembered until what it reaches changes, and never if it depends on the world", () => {
  const program = (limit, top = "") => `${HEAD}from rates use { rate }\nconst LIMIT = ${limit}\n${top}
@test fn uses_rate() { rate() > 0 }\n@test fn uses_limit() { LIMIT > 0 }\n@test fn prints() { print(1) }`;
  const { namesThat, write } = suite({
    "a.shape": program(1),
    "rates.shape": "pub fn rate() { 2 }",
    "data.txt": "x",
    "b.shape": `${HEAD}use std::core::file\nlet text = file::read_text("data.txt")?\n@test fn reads() { text == "x" }`,
  });
  const cached = () => namesThat((result) => result.cached);
  expect(cached()).toEqual([]);
  write("rates.shape", "// moved\nfn other() { 1 }\npub fn rate() { 2 }");
  expect(cached()).toEqual(["uses_rate", "uses_limit"]);
  write("rates.shape", "pub fn rate() { 3 }");
  expect(cached()).toEqual(["uses_limit"]);
  write("a.shape", program(2));
  expect(cached()).toEqual(["uses_rate"]);
  write("a.shape", program(2, "[0].map(|x| 1 / x)"));
  expect(namesThat(({ passed }) => passed)).toEqual(["reads"]);
});

test("a filter prefers the whole name, and errors are not hidden by passing tests", () => {
  const { shapec, namesThat, write } = suite({ "a.shape": `${HEAD}@test fn add() {}\n@test fn add_more() {}` });
  expect(namesThat(() => true, "--filter add")).toEqual(["add"]);
  expect(namesThat(() => true, "--filter ad")).toEqual(["add", "add_more"]);
  expect(shapec("test . --no-cache --filter nothing").status).toBe(2);
  expect(shapec("test . --no-cache").status).toBe(0);
  write("broken.shape", "fn (");
  expect(shapec("test . --no-cache").status).toBe(1);
});
