/** Statements that tempt an optimizer, and that chance alone would seldom produce. */
import { fill } from "./operations.ts";
import { braces, type Scope, type Variable } from "./scope.ts";
import { body } from "./statements.ts";
import type { Type } from "./types.ts";

/** Tests a variable, and then again where the first test has proved something about it. */
export function retest(scope: Scope): string {
  const { name, type } = scope.choose.named(scope.variables);
  const test = (): string =>
    fill({ ...scope, variables: [], room: 0 }, scope.choose.of(TESTS[type] ?? ["#"])).replaceAll("#", name);
  const shown = scope.pure || type === "closure" ? [] : [`print(${name});`];
  const again = (): string => braces([...shown, `if ${test()} ${body(scope)}`]);
  return `if ${test()} ${again()} else ${again()}`;
}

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
