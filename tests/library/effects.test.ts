import { printModule } from "@shapec/ir";
import { touchesWorld } from "@shapec/runtime";
import { registry } from "@shapec/stdlib";
import { expect, test } from "vitest";
import { run } from "../../packages/driver/src/api.ts";
import { compiled, faults, PURE } from "../outcomes.ts";

const USES = ["file", "io", "env", "time", "random", "crypto", "json", "regex"].map(
  (name) => `use std::core::${name}\n`,
);

const NEEDS = [
  ["files", 'file::read_text("absent")'],
  ["files", 'io::exists("absent")'],
  ["environment", "env::cwd()"],
  ["arguments", "env::args()"],
  ["clock", "time::millis()"],
  ["random", "random::random()"],
  ["random", "crypto::random_bytes(1)"],
  ["input", "io::stdin()"],
  ["terminal", "io::stdout()"],
  ["exit", "exit(1)"],
];

test("a built-in that needs a service says that it touches the world", () => {
  const quiet = [...registry().allBuiltins()].filter(([, { service, effects }]) => service && !touchesWorld(effects));
  expect(quiet.map(([name]) => name)).toEqual([]);
});

test.each(NEEDS)(
  "the service %s, for %s, refutes purity, is refused at compile time, and can be denied",
  (service, call) => {
    const head = USES.join("");
    expect(faults(`${head}${PURE}@pure fn f() { ${call} }`)).toEqual([expect.stringMatching(/^impure/)]);
    expect(faults(`${head}let x = comptime { ${call} }`)).toEqual([expect.stringMatching(/^(const-eval|not-const)/)]);
    for (const engine of ["js", "interpreter"]) {
      const { left } = run(compiled(`${head}let unused = ${call}\n1`), { engine, deny: [service] });
      expect(left.message).toBe(`this program is denied the \`${service}\` service`);
    }
  },
);

test("parsing is pure, and is folded", () => {
  const text = `${USES.join("")}${PURE}@pure fn f(t) { json::is_valid(t) && regex::is_match(t, "1") }`;
  expect(faults(text)).toEqual([]);
  const { module } = compiled(`${USES.join("")}print(json::parse("[1]"))`);
  expect(printModule(module)).not.toContain(".json.parse");
});
