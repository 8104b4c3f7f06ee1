import { constant, type Func, type Inst, type Module, returnExit } from "@shapec/ir";
import { toJson } from "@shapec/runtime";
import { describe, expect, test } from "vitest";
import { DEFAULT_BUDGETS, failureToDiagnostic, Machine, runModule, type Stopped } from "../../src/index.ts";
import { sir } from "./sir.ts";

const fnOf = (module: Module, name: string) => module.functions.get(name) as Func;
const compileTime = (module: Module, budgets = {}) =>
  new Machine(module, { budgets: { ...DEFAULT_BUDGETS, ...budgets } });

function run(module: Module) {
  const output: string[] = [];
  const result = runModule(module, { print: (line) => output.push(line) });
  return result._tag === "Right" ? { output, value: toJson(result.right) } : { output, error: result.left };
}

const DEPTH = `
fn @depth(%0) {
b0:
  %1 = eq %0, 0
  branch %1, b1, b2
b1:
  return 0
b2:
  %2 = sub %0, 1
  %3 = call @depth(%2)
  %4 = add %3, 1
  return %4
}`;

const SPIN = `
fn @spin(%0) {
b0:
  jump b1
b1:
  jump b1
}`;

const REPEAT = `
fn @repeat(%0) {
b0:
  %1 = method repeat("x", %0)
  return %1
}`;

const FILL = `
fn @fill(%0) {
b0:
  jump b1([], 0)
b1(%1, %2):
  %3 = lt %2, %0
  branch %3, b2, b3
b2:
  %4 = push %1, %2
  %5 = add %2, 1
  jump b1(%4, %5)
b3:
  %6 = count %1
  return %6
}`;

describe("calls", () => {
  test("block arguments are passed all at once", () => {
    const module = sir(`
fn @swap(%0, %1) {
b0:
  jump b1(%0, %1, true)
b1(%2, %3, %4):
  branch %4, b1(%3, %2, false), b2
b2:
  %5 = array %2, %3
  return %5
}`);
    expect(new Machine(module).call("swap", [1, 2])).toMatchObject({ kind: "value", value: { 0: 2, 1: 1 } });
  });

  test("a call through a value passes captures first, pads with None and drops extras", () => {
    const module = sir(`
fn @three(%0, %1, %2) {
b0:
  %3 = array %0, %1, %2
  return %3
}
fn @module.main() {
b0:
  %0 = closure @three(1)
  %1 = apply %0, 2
  %2 = apply %0, 2, 3, 4
  %3 = array %1, %2
  return %3
}`);
    expect(run(module).value).toEqual([
      [1, 2, null],
      [1, 2, 3],
    ]);
  });

  test("a method is a callable field, else the module's, else a built-in", () => {
    const module = sir(`
fields len
method len Box = @declared
fn @declared(%0) {
b0:
  return "declared"
}
fn @held() {
b0:
  return "field"
}
fn @length(%0) {
b0:
  %1 = method len(%0)
  return %1
}
fn @module.main() {
b0:
  %0 = closure @held()
  %1 = record #Box{len}(%0)
  %2 = call @length(%1)
  %3 = call @length(#Box{len: 9})
  %4 = call @length([7, 8])
  %5 = call @length("abc")
  %6 = array %2, %3, %4, %5
  return %6
}`);
    expect(run(module).value).toEqual(["field", "declared", 2, 3]);
  });

  test("a memoized function runs once for each argument", () => {
    const module = sir(`
fn @fib(%0) memo 64 {
b0:
  %1 = lt %0, 2
  branch %1, b1, b2
b1:
  return %0
b2:
  %2 = sub %0, 1
  %3 = call @fib(%2)
  %4 = sub %0, 2
  %5 = call @fib(%4)
  %6 = add %3, %5
  return %6
}`);
    expect(compileTime(module, { steps: 20_000 }).call("fib", [60])).toMatchObject({ value: 1548008755920 });
  });

  test("an edited callee is decoded again once it is invalidated", () => {
    const module = sir(`${DEPTH}
fn @outer() {
b0:
  %0 = call @depth(0)
  return %0
}`);
    const machine = new Machine(module);
    expect(machine.call("outer", [])).toMatchObject({ value: 0 });
    const depth = fnOf(module, "depth");
    depth.blocks[1].exit = returnExit(constant(5), depth.span);
    machine.invalidate(depth);
    expect(machine.call("outer", [])).toMatchObject({ value: 5 });
  });
});

describe("the stack", () => {
  test("deep recursion works, and runaway recursion is a short report", () => {
    const machine = new Machine(sir(DEPTH));
    expect(machine.call("depth", [50_000])).toMatchObject({ value: 50_000 });
    const outcome = machine.call("depth", [-1]) as Stopped;
    expect(outcome).toMatchObject({ kind: "failure", message: expect.stringContaining("stack overflow") });
    const { line, notes } = failureToDiagnostic(outcome);
    expect(line).toBe(10);
    expect(notes.length).toBeLessThan(20);
    expect(notes.map(({ message }) => message)).toContain("... 99986 more calls");
  });

  test("recursion through a built-in's callback overflows in the same way", () => {
    const module = sir(`
fn @again(%0) {
b0:
  %1 = closure @again()
  %2 = method map([1], %1)
  return %2
}`);
    const overflow = { message: expect.stringContaining("stack overflow") };
    expect(new Machine(module).call("again", [0])).toMatchObject({ kind: "failure", ...overflow });
    expect(compileTime(module).call("again", [0])).toMatchObject({ kind: "limit", ...overflow });
  });

  test("a failure lists its callers, through callbacks and inlined calls", () => {
    const module = sir(`
fn @invert(%0) {
b0:
  %1 = div 1, %0
  return %1
}
fn @module.main() {
b0:
  %0 = closure @invert()
  %1 = method map([1, 0], %0)
  return %1
}`);
    const invert = fnOf(module, "invert");
    invert.blocks[0].insts[0].inlinedAt = { callee: "ratio", span: invert.blocks[0].exit.span, inlinedAt: undefined };
    expect(run(module).error).toMatchObject({
      message: "division by zero",
      file: "test.sir",
      line: 4,
      notes: [
        { message: "in `ratio`, called from here", line: 5 },
        { message: "in `invert`, called from here", line: 10 },
      ],
    });
  });
});

describe("budgets", () => {
  test("each one stops an evaluation, and the next starts afresh", () => {
    const module = sir(DEPTH + SPIN + REPEAT);
    const stopped = (unit: string) => ({ kind: "limit", code: "limit", message: expect.stringContaining(unit) });
    const machine = compileTime(module, { steps: 5000, depth: 20, size: 100 });
    expect(machine.call("spin", [0])).toMatchObject(stopped("5000 steps"));
    expect(machine.call("depth", [21])).toMatchObject(stopped("20 nested calls"));
    expect(machine.call("repeat", [200])).toMatchObject(stopped("100 allocated"));
    expect(machine.call("depth", [20])).toMatchObject({ value: 20, steps: 20 * 6 + 3 });
  });

  test("a large compile-time loop updates in place", () => {
    expect(compileTime(sir(FILL), { size: 150_000 }).call("fill", [100_000])).toMatchObject({ value: 100_000 });
    expect(compileTime(sir(FILL), { size: 1000 }).call("fill", [500])).toMatchObject({ value: 500 });
  });
});

describe("effects", () => {
  const module = sir(`
global @fixed = 3
global @late
global mut @counter = 0
fn @effects() {
b0:
  %0 = get_global @fixed()
  %1 = get_global @late()
  %2 = get_global @counter()
  %3 = set_global @counter(1)
  %4 = builtin print(1)
  %5 = opaque table()
  return None
}`);
  const [fixed, ...others] = fnOf(module, "effects").blocks[0].insts;
  const evaluate = (inst: Inst) =>
    compileTime(module).evaluate(
      inst,
      inst.args.map(() => 1),
    );

  test("compile time reads only constants", () => {
    expect(evaluate(fixed)).toMatchObject({ kind: "value", value: 3 });
    expect(others.map((inst) => evaluate(inst).kind)).toEqual(others.map(() => "effect"));
  });

  test("at run time an unset variable is a failure", () => {
    expect(new Machine(module, { print() {} }).call("effects", [])).toMatchObject({
      kind: "failure",
      message: "`late` is read before it is initialized",
    });
  });
});

describe("drop", () => {
  const dropping = (body: string) =>
    sir(`
method drop int = @release${SPIN}
fn @release(%0) {
b0:
  ${body}
  return None
}
fn @module.main() {
b0:
  %0 = builtin .drop(0)
  fail "after"
}`);

  test("swallows a failure, and the stack is as before", () => {
    const outcome = compileTime(dropping("%1 = div 1, %0")).call("module.main", []) as Stopped;
    expect(outcome.message).toBe("after");
    expect(outcome.stack.map(({ label }) => label)).toEqual(["module.main"]);
  });

  test.each([
    ["limit", "%1 = call @spin(0)"],
    ["effect", "%1 = builtin print(0)"],
  ])("does not swallow a %s", (kind, body) => {
    expect(compileTime(dropping(body), { steps: 100 }).call("module.main", []).kind).toBe(kind);
  });
});

test("neither a call nor an evaluated instruction changes its arguments", () => {
  const module = sir(`
fn @poke(%0) {
b0:
  %1 = index %0, 0
  %2 = push %1, 9
  %3 = set_index %0, 0, %2
  return %3
}`);
  const grid = [[1]];
  const outcomes = [
    compileTime(module).evaluate(fnOf(module, "poke").blocks[0].insts[1], [grid[0], 9]),
    compileTime(module).call("poke", [grid]),
    new Machine(module, { print() {} }).call("poke", [[[1]]]),
    new Machine(module, { print() {} }).call("poke", [grid]),
  ];
  expect(outcomes.map((o) => o.kind === "value" && toJson(o.value))).toEqual([[1, 9], [[1, 9]], [[1, 9]], [[1, 9]]]);
  expect(toJson(grid)).toEqual([[1]]);
});
