/** Functions whose values lie in ranges that the optimizer can see, with tests, loops and chains near the edges of those. */
import type { Choices } from "./choices.ts";
import type { Scope } from "./scope.ts";

const CONSTANTS = [
  "1",
  "0",
  "2",
  "3",
  "7",
  "15",
  "16",
  "255",
  "256",
  "(-1)",
  "(-3)",
  "70368744177664",
  "140737488355327",
];
const ARGUMENTS = ["5", "0", "-1", "16", "255", "-300", "140737488355327", "-140737488355328"];
const OPERATORS = ["+", "+", "-", "-", "*", "*", "/", "%"];
const RELATIONS = ["<", "<=", ">", ">=", "==", "!="];

function term(choose: Choices, names: readonly string[], room: number): string {
  const inner = (): string => choose.part("term", () => term(choose, names, room - 1));
  return choose.weighted([
    [3, () => choose.of(names)],
    [1, () => choose.of(CONSTANTS)],
    [room * 2, () => `(${inner()} ${choose.of(OPERATORS)} ${choose.of(CONSTANTS)})`],
    [room, () => `(${inner()} ${choose.of(OPERATORS.slice(0, 6))} ${inner()})`],
    [room, () => `(${choose.of(names)} ${choose.of(["&", "|", "^", ">>"])} ${choose.of(CONSTANTS.slice(0, 9))})`],
  ]);
}

function test(choose: Choices, names: readonly string[]): string {
  return `${term(choose, names, 1)} ${choose.of(RELATIONS)} ${term(choose, [...names, ...CONSTANTS], 0)}`;
}

function chain(choose: Choices, names: readonly string[]): string {
  const of = (room: number): string => term(choose, ["e", "e", ...names], room);
  const passes = (): string => test(choose, ["e"]);
  const step = (): string =>
    choose.weighted([
      [3, () => `.map(|e| ${of(1)})`],
      [2, () => `.filter(|e| ${passes()})`],
      [1, () => ".map(|e| { print(e); e })"],
    ]);
  const last = choose.weighted([
    [1, () => ""],
    [2, () => `.reduce(|s, e| s + ${of(1)}, 0)`],
    [2, () => `.${choose.of(["some", "every", "find"])}(|e| ${passes()})`],
  ]);
  return `[a, b, 3, a + b]${choose.list("step", 1, 3, step).join("")}${last}`;
}

function statement(choose: Choices, names: readonly string[], room: number): string {
  const inner = (...more: string[]): string =>
    choose.part("ranged", () => statement(choose, [...more, ...names], room - 1));
  const i = `i${room}`;
  return choose.weighted([
    [3, () => `print(${term(choose, names, 3)});`],
    [2, () => `t = ${term(choose, names, 2)};`],
    [1, () => `let unused${choose.newId()} = ${term(choose, names, 2)};`],
    [2, () => `print(${chain(choose, names)});`],
    [room * 2, () => `if ${test(choose, names)} { ${inner()} } else { ${inner()} };`],
    [room * 2, () => `for ${i} in ${choose.of(["0..b", "b..9", "0..=b", "[a, b, 2]"])} { ${inner(i, i)} };`],
  ]);
}

export function rangedFunction({ choose }: Scope): string[] {
  const name = `ranged${choose.newId()}`;
  const start = `let a = ${choose.of(["x & 255", "(x & 15) - 8", "x % 16", "x & 140737488355327"])}; let b = y & 7; let mut t = 1;`;
  const lines = choose.list("ranged", 1, 4, () => statement(choose, ["a", "a", "b", "t", "x"], 2));
  const calls = choose.list("use", 1, 3, () => `print(${name}(${choose.of(ARGUMENTS)}, ${choose.of(ARGUMENTS)}));`);
  return [`pub @outlined fn ${name}(x, y) { ${start} ${lines.join(" ")} ${choose.of(["t", "a"])} }`, ...calls];
}
