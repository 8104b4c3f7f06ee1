/** Statements that tempt an optimizer, and that chance alone would seldom produce. */
import { expression } from "./expressions.ts";
import { fill, literal, riskyInt } from "./operations.ts";
import { probeAround } from "./probes.ts";
import { braces, declare, nested, type Scope, type Variable } from "./scope.ts";
import { body, update } from "./statements.ts";
import { COLLECTIONS, PUSHED, type Type } from "./types.ts";

/** Tests a variable, and then again where the first test has proved something about it. */
export function retest(scope: Scope): string {
  const { name, type } = scope.choose.named(scope.variables);
  const test = (): string =>
    fill({ ...scope, variables: [], room: 0 }, scope.choose.of(TESTS[type] ?? ["#"])).replaceAll("#", name);
  const shown = scope.pure || type === "closure" ? [] : [`print(${name});`];
  const again = (): string => braces([...shown, `if ${test()} ${body(scope)}`]);
  return `if ${test()} ${again()} else ${again()}`;
}

/** Reads a variable before and after changing it, all in one expression. */
export function straddle(outer: Scope, variable: Variable): string {
  const { choose } = outer;
  const { name, type } = variable;
  const scope = nested(outer, { room: 0, inLoop: false, returns: undefined });
  const pushed = PUSHED[type];
  const read = (): string =>
    fill(scope, choose.of(pushed ? ARRAY_READS : (TESTS[type] ?? ["#"]))).replaceAll("#", name);
  const before = read();
  const change =
    choose.chance(70) && pushed
      ? `${name}.push(${expression(scope, pushed)}).length`
      : `(if true { ${update(scope, variable)}; 0 } else { 1 })`;
  const parts = [before, change, read()];
  return choose.weighted([
    [1, () => `print(${parts.join(", ")});`],
    [1, () => `print([${parts.join(", ")}]);`],
    [1, () => `print({ before: ${parts[0]}, change: ${parts[1]}, after: ${parts[2]} });`],
  ]);
}

/** The same for a variable that lives outside the function: each read of it is a load, and may be the only holder. */
export function outerStraddle(scope: Scope): string[] {
  const { choose } = scope;
  const type = choose.chance(60) ? "stack" : choose.of(COLLECTIONS);
  const initial = literal({ ...scope, room: 0 }, type);
  const variable = declare(scope, type, true);
  const name = `straddle${choose.newId()}`;
  const inside = straddle(scope, variable);
  const definition = choose.chance(70) ? `fn ${name}() { ${inside} }` : `let ${name} = || { ${inside} };`;
  return [`let mut ${variable.name} = ${initial};`, definition, `${name}();`, `${name}();`];
}

/** A branch on a call whose argument is a comparison. Back ends turn such branches round. */
export function guardedLoop(outer: Scope): string {
  const scope = nested(outer, { room: 1, self: undefined, inLoop: false });
  const { choose } = scope;
  const { name } = declare(scope, "int", false);
  const test = probeAround(
    scope,
    "bool",
    fill({ ...scope, room: 0 }, choose.of(TESTS.int ?? [])).replaceAll("#", name),
  );
  const jump = `if ${choose.of(["", "!"])}${test} { ${choose.of(["continue", "break"])} }`;
  return `for ${name} in 0..3 ${braces([jump, `print(${name});`])}`;
}

/** Work that is the same on every turn and may fail: it must not happen earlier, nor at all if it is not reached. */
export function invariantFailure(outer: Scope): string {
  const scope = nested(outer, { room: 1, self: undefined, pure: true });
  const { choose } = scope;
  const work = `print(${riskyInt(scope)});`;
  const { name } = declare(scope, "int", false);
  const lines = [`print(${name});`, choose.chance(30) ? `if ${name} == 1 { ${work} }` : work];
  return `for ${name} in 0..opaque(${choose.of([0, 1, 3])}) ${braces(choose.chance(30) ? lines.reverse() : lines)}`;
}

/** Ints that meet `number`s in one variable or array. Only the last line may be able to tell them apart. */
export function mixedArithmetic(outer: Scope): string {
  const scope = nested(outer, { room: 0, pure: true });
  const { choose } = scope;
  const id = choose.newId();
  const [sum, row] = [`sum${id}`, `row${id}`];
  const term = (): string => choose.part("term", () => fill(scope, choose.of(TERMS)));
  const steps = choose.list("step", 1, 3, () => choose.of(STEPS).replace(/TERM/g, term));
  const lines = [
    `let mut SUM = ${choose.of(["0", "1", "140737488355320", "(-140737488355320)", "0.0"])};`,
    `let mut ROW = ${choose.of(["[0, 1, 2]", "range(3)", "[0, 1.0, opaque(2)]"])};`,
    `for turn in 0..${choose.of(["3", "fuel3()"])} ${braces(steps)}`,
    `print(${choose.list("shown", 1, 2, () => choose.of(SHOWN)).join(", ")});`,
  ];
  return lines.join("\n").replaceAll("SUM", sum).replaceAll("ROW", row);
}

const TERMS = ["turn", "1", "SUM", "ROW[turn]", "ROW[turn - 1]", "$int", "$int", "$number", "(turn * 70368744177664)"];

const STEPS = [
  "SUM += TERM;",
  "SUM = SUM - TERM;",
  "SUM = SUM * 3 + TERM;",
  "SUM = max(SUM, TERM + 1);",
  "ROW[turn] = min(TERM + 1, TERM);",
  "ROW[turn] = TERM + TERM;",
  "if TERM < TERM { SUM += 1 }",
  "if SUM == TERM { ROW[0] = SUM }",
];

const SHOWN = ["SUM", "ROW", "SUM as int", "ROW[2] as int", "ROW[1] < 2", "SUM % 7", "ROW[2] == 1", "ROW[1].toInt()"];

const ARRAY_READS = ["#", "!#", "!#", "#.length", "#.isEmpty()", "#.last()", "#[0]", "(# == [])", "(# && true)"];

const SCALAR_TESTS = ["#", "!#", "(# == $mixed)", "(# != $mixed)", "(# == 0)", "(# == 1)", "(# == 0.0)"];

const TESTS: Partial<Record<Type, readonly string[]>> = {
  int: [...SCALAR_TESTS, "(# < 3)", "(# >= 3)", "(# <= $int)", "(# > $int)"],
  number: [...SCALAR_TESTS, "less(#, 1.0)", "less(1.0, #)", "(# == #)"],
  mixed: SCALAR_TESTS,
  bool: ["#", "!#", "(# == true)"],
  string: ["#", "(# == $string)"],
  option: ["#", "(# == None)", "(# != None)"],
  figure: ["Dot", "Line(_)", "Box(_, _)"].map((variant) => `(match # { Figure::${variant} => true, _ => false })`),
  result: ["Ok(_)", "Err(_)"].map((variant) => `(match # { ${variant} => true, _ => false })`),
};

/** One operation on constants that are equal but not the same, which must be neither merged, joined nor cached together. */
export function lookAlikes(scope: Scope): string {
  const { choose } = scope;
  const { name } = choose.named(
    scope.variables.filter(({ type }) => type === "int" || type === "number").concat(HIDDEN),
  );
  const template = choose.of([
    `${name} + #`,
    `${name} * #`,
    `(${name} * #) ** -1.0`,
    `[${name}, #]`,
    `kept(${name}, #)`,
  ]);
  const constants = choose.of([
    ["1", "1.0"],
    ["0.0", "(-0.0)", "0"],
  ]);
  const joined = `(if opaque(${choose.of(["1", "0"])}) == 1 { ${constants[0]} } else { ${constants[1]} })`;
  return `print(${[...constants, joined].map((constant) => template.replace("#", constant)).join(", ")});`;
}

/** A module variable whose initializer can be folded, read through a function after its `let`, or now and then before. */
export function lateConstant({ choose }: Scope): string[] {
  const lines = ["let LATE = same(3);", `if opaque(${choose.of(["1", "0"])}) == 1 { print(readLate()); }`];
  return ["fn readLate() { LATE }", ...(choose.chance(25) ? lines.reverse() : lines)];
}

const HIDDEN: Variable = { id: -1, name: "opaque(1)", type: "int", mutable: false };
