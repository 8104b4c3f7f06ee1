import { describe, expect, test } from "vitest";
import {
  callGraph,
  compile,
  dominators,
  effects,
  error,
  loops,
  newInst,
  printModule,
  ranges,
  testPass,
  useCounts,
  warning,
} from "../../packages/driver/src/index.ts";

const PROGRAM = "pub fn area(w, h) { w * h + 1 }\nprint(area(2, 3))";

const pluginOf = (pass, step = {}) => ({
  name: "mine",
  passes: [{ at: "early", pass: { name: "p", ...pass }, ...step }],
});

/** A pass that does something with the product in `area`. */
const atProduct = (act) => ({
  name: "p",
  run(fn, context) {
    const product = fn.blocks[0].insts.find(({ op }) => op === "mul");
    if (product) act({ ...context, fn, product });
  },
});

test("ranges say more of a value where a test of it leads", () => {
  const found = [];
  const run = (fn, { analyses }) => {
    const known = analyses.of(ranges, fn);
    for (const block of fn.name === "f" ? fn.blocks : []) {
      const { isSmallInt, low, high } = known.of(fn.blocks[0].insts[0], block);
      found.push([isSmallInt, low, high, known.of(fn.blocks[0].params[0]).is("int")]);
    }
  };
  testPass({ name: "p", run }, "pub fn f(x: int) { let n = x & 255\n if n < 10 { return 1 }\n 2 }");
  expect(found.slice(0, 3)).toEqual([
    [true, 0, 255, false],
    [true, 0, 9, false],
    [true, 10, 255, false],
  ]);
});

describe("the editor", () => {
  test("carries a variable through joins and loops", () => {
    const text = `let mut best = 0
      pub fn f(n) { best = 1\n for i in 0..n { if i == 2 { best = best + i } }\n best }
      print(f(4), f(0))`;
    const run = (fn, { editor }) => {
      if (fn.name !== "f") return;
      const having = (op) =>
        fn.blocks.flatMap((block) => block.insts.filter((inst) => inst.op === op).map((inst) => [block, inst]));
      editor.rewrite(() => {
        const best = editor.variable(fn, new Map(having("set_global").map(([block, inst]) => [block, inst.args[0]])));
        for (const [block, inst] of having("get_global")) editor.replace(inst, best.atStart(block));
      });
    };
    const [, before, after] = testPass({ name: "p", run }, text).split(/^\/\/ .*\n/m);
    expect([before, after].map((ir) => ir.includes("get_global"))).toEqual([true, false]);
  });

  test("changes a function's parameters, with all its calls", () => {
    const text = "fn scale(unused, x) { x * 3 }\npub fn f(x) { scale(0, x) + scale(1, 2) }\nprint(f(5))";
    const changing = (name) => ({
      name: "p",
      runOnModule(module, { editor, edit }) {
        const fn = module.functions.get(name);
        const add = [{ name: "factor", argument: () => editor.constant(3) }];
        editor.changeParams(new Map([[fn, { remove: [fn.blocks[0].params[0]], add }]]));
        edit(fn, () => editor.rewrite(() => fn.blocks[0].insts[0].args.splice(1, 1, fn.blocks[0].params[1])));
      },
    });
    const report = testPass(changing("scale"), text);
    expect(report).toContain("%2 = mul %0, %1");
    expect(report).toContain("call @scale(2, 3)");
    expect(() => testPass(changing("f"), text)).toThrow("the parameters of `f` cannot change");
  });

  test("inserts before an instruction, and replaces a value's other uses", () => {
    const pass = atProduct(({ fn, product, editor }) =>
      editor.rewrite(() => {
        const { insert } = editor.before(fn.blocks[0].insts[1]);
        editor.replaceUses(product, insert("neg", [insert("neg", [product])]));
      }),
    );
    expect(testPass(pass, PROGRAM)).toContain("%2 = mul %0, %1\n  %3 = neg %2\n  %4 = neg %3\n  %5 = add %4, 1");
  });

  test("what it inserts has the call stack of the place", () => {
    const text = "fn ratio(a, b) { a / b }\nlet mut n = 0\nfn next() { n += 1; n - 1 }\nratio(1, next())";
    const run = (fn, { editor }) => {
      for (const inst of fn.blocks.flatMap(({ insts }) => insts).filter(({ op }) => op === "div")) {
        editor.rewrite(() => editor.replace(inst, editor.before(inst).insert("div", inst.args)));
      }
    };
    expect(testPass({ name: "p", run }, text, { after: ["inline"] })).toContain("in `ratio`, called from here");
  });

  test("adds a function, whose effects are then known", () => {
    const seen = [];
    const runOnModule = (module, { analyses, editor, edit }) => {
      const area = module.functions.get("area");
      analyses.get(effects);
      editor.rewrite(() => {
        const copy = editor.addFunction("area", "area", area.span);
        edit(copy, () => {
          const args = area.blocks[0].params.map(({ span }) => editor.addParam(copy.blocks[0], span));
          const [target] = editor.cloneBlocks(area.blocks, { args }).blocks;
          editor.setExit(copy.blocks[0], { op: "jump", edges: [{ target, args: [] }] });
        });
        seen.push(analyses.get(callGraph).nodes.has(copy.name), analyses.get(effects).isRepeatable(copy));
      });
    };
    expect(testPass({ name: "p", preserves: [effects], runOnModule }, PROGRAM)).toContain(
      'fn @area.2(%0, %1) label "area"',
    );
    expect(seen).toEqual([true, true]);
  });
});

test("effects are there for every function, marked or not", () => {
  const found = {};
  const run = (fn, { analyses }) => {
    found[fn.name] = analyses.get(effects).of(fn);
  };
  const text =
    "pub fn same(x) { x }\npub fn half(x) { x / 2 }\npub fn say(x) { print(x) }\npub fn spin() { while true {} }";
  compile(text, { plugins: [pluginOf({ run }, { at: "check" })] });
  expect(found).toMatchObject({ same: [], half: ["may-fail"], spin: ["may-diverge"] });
  expect(found.say).toContain("writes-world");
});

test("a plugin that preserves effects keeps them", () => {
  const seen = new Set();
  const run = (_fn, { analyses, editor }) => editor.rewrite(() => seen.add(analyses.get(effects)));
  compile(PROGRAM, { plugins: [pluginOf({ run, preserves: [effects] })], passes: ["p", "p"] });
  expect(seen.size).toBe(1);
});

test.each([
  ["a bare value as a replacement", ({ editor, product }) => editor.replace(product, 5), "editor.constant(5)"],
  ["a fraction as an int", ({ editor }) => editor.constant(1.5), "editor.number(1.5)"],
  ["removing what is used", ({ editor, product }) => editor.remove(product), "editor.replace(value, by)"],
  ["inserting outside a rewrite", ({ editor, product }) => editor.before(product), "editor.rewrite(() =>"],
  ["an edit that is not counted", ({ product }) => product.args.reverse(), "editor.rewrite()"],
  ["a function's analysis for the module", ({ analyses }) => analyses.get(dominators), "analyses.of(dominators, fn)"],
  ["the module's analysis for a function", ({ analyses, fn }) => analyses.of(effects, fn), "analyses.get(effects)"],
  ["an analysis without its function", ({ analyses }) => analyses.of(loops), "analyses.of(analysis, fn)"],
  ["an analysis by name", ({ analyses }) => analyses.get("effects"), 'imported from "shapec"'],
  ["a report of text", ({ report }) => report("oops"), "warning(code, message, span)"],
  ["a method of report", ({ report }) => report.warning("oops"), "report(warning("],
  ["a remark without a place", ({ remarks }) => remarks.applied("done"), "applied(inst.span"],
  ["a misspelled method", ({ editor }) => editor.insertBefore(), "before, atEnd"],
  ["an exit without edges", ({ editor, fn }) => editor.setExit(fn.blocks[0], "jump"), 'op: "jump", edges'],
  ["changing the facts", ({ facts }) => facts.purity.set("area", {}), "facts never change"],
  ["newInst without its function", ({ product }) => newInst("add", product.args), "insert(op, args)"],
  [
    "a warning without its code",
    ({ report, product }) => report(warning("oops", product.span)),
    "warning(code, message, span)",
  ],
  [
    "a bare value as an operand",
    ({ editor, product }) => editor.rewrite(() => editor.before(product).insert("neg", [1])),
    "editor.constant(5)",
  ],
  [
    "an op that does not exist",
    ({ editor, product }) => editor.rewrite(() => editor.before(product).insert("plus", product.args)),
    "no operation `plus`",
  ],
  [
    "a built-in that does not exist",
    ({ editor, product }) => editor.rewrite(() => editor.before(product).insert("builtin", "say", [])),
    "no built-in `say`",
  ],
])("%s is an error that names the plugin and the right call", (_, act, advice) => {
  const attempt = () => compile(PROGRAM, { plugins: [pluginOf(atProduct(act))] });
  expect(attempt).toThrow("pass `p` of plugin `mine` failed");
  expect(attempt).toThrow(advice);
});

test.each([
  [{ async run() {} }, "cannot be `async`"],
  [
    { runOnModule: (module, { editor }) => editor.remove(module.functions.get("area").blocks[0].insts[0]) },
    "context.edit(fn",
  ],
  [{ run() {}, preserves: ["effects"] }, "preserves: [effects]"],
])("a pass of the wrong form is refused: %#", (pass, advice) => {
  expect(() => compile(PROGRAM, { plugins: [pluginOf(pass)] })).toThrow(advice);
});

test("what a late pass reports is not lost", () => {
  const reporting = (make) =>
    pluginOf({ run: (fn, { report }) => fn.exported && report(make("late", fn.name, fn.span)) }, { at: "late" });
  expect(compile(PROGRAM, { plugins: [reporting(warning)] }).right.warnings).toMatchObject([
    { code: "late", message: "area" },
  ]);
  expect(compile(PROGRAM, { plugins: [reporting(error)] }).left).toMatchObject([{ severity: "error" }]);
});

test("a pass runs only at the levels that have all it must follow", () => {
  const levels = new Set();
  for (const optLevel of [0, 1, 2]) {
    compile(PROGRAM, {
      optLevel,
      plugins: [pluginOf({ run: () => levels.add(optLevel) }, { at: "late", after: ["inline"] })],
    });
  }
  expect([...levels]).toEqual([2]);
});

describe("a plugin's metadata keys", () => {
  const metadata = {
    retries: "int",
    mode: { oneOf: ["fast", "safe"] },
    limits: { listOf: { fields: { name: "string", "most?": "number" } } },
  };
  const check = (fields, call = "") =>
    compile(`annotation tuned(n) { metadata() { { ${fields} } } }\n@tuned(k * 2) fn f(k) { k }\n${call}`, {
      plugins: [{ name: "tuner", metadata, passes: [] }],
    }).left?.map(({ line, message }) => `${line}: ${message}`);

  test.each([
    ['retries: 3, mode: "safe", limits: [{ name: "a" }, { name: "b", most: 1.5 }], other: 1', "", undefined],
    ['retries: "3"', "", ['2: `retries` must be an int, found "3"']],
    ['mode: "slow"', "", ['2: `mode` must be one of "fast", "safe", found "slow"']],
    ["limits: [{ most: 1 }]", "", ["2: `limits[0]` has no `name`"]],
    ['limits: [{ name: "a", least: 1 }]', "", ["2: `limits[0]` has the key `least`, which it may not have"]],
    ["retries: n", "f(2)\nf(0.25)", ["4: `retries` must be an int, found 0.5"]],
  ])("%s", (fields, call, expected) => expect(check(fields, call)).toEqual(expected));

  test("a form that does not exist is refused", () => {
    expect(() => compile("", { plugins: [{ name: "tuner", metadata: { a: "integer" }, passes: [] }] })).toThrow(
      /plugin `tuner`: the form of the metadata key `a` must be "bool", "int"/,
    );
  });
});

describe("testPass", () => {
  test("throws if the result changes, or is no longer reached", () => {
    const wrong = atProduct(({ editor, product }) => editor.replace(product, product.args[0]));
    expect(() => testPass(wrong, PROGRAM)).toThrow(/changes what the program does[\s\S]*prints: 7[\s\S]*prints: 3/);
  });

  test("throws if half of a change is made when the fuel runs out", () => {
    const halves = atProduct(({ fn, editor, product }) => {
      if (editor.rewrite()) product.args[0] = editor.constant(1);
      if (editor.rewrite()) fn.blocks[0].insts[1].args[1] = editor.constant(4);
    });
    expect(() => testPass(halves, PROGRAM)).toThrow("when it is stopped after 1 of its rewrites");
  });

  test("says what is wrong with the program", () => {
    expect(() => testPass("gvn", "print(nobody)")).toThrow(/the program has errors:\nerror\[.*line 1/);
  });
});

test("a pass written for the first release still works", () => {
  const old = atProduct(({ fn, product, analyses, editor }) => {
    const { isRepeatable } = analyses.get(effects);
    if (!isRepeatable(product) || analyses.of(useCounts, fn)[product.id] !== 1 || !editor.rewrite()) return;
    const swapped = newInst(fn, "mul", undefined, product.args.toReversed(), product.span);
    fn.blocks[0].insts.unshift(swapped);
    editor.replace(product, swapped);
  });
  expect(printModule(compile(PROGRAM, { plugins: [pluginOf(old)] }).right.module)).toContain("mul %1, %0");
});
