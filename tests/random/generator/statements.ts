import { call, callableFrom, expression, lambda, match, partOf } from "./expressions.ts";
import { useNamesake } from "./namesakes.ts";
import { fill } from "./operations.ts";
import { anyType, braces, declare, nested, type Scope, type Variable } from "./scope.ts";
import { guardedLoop, invariantFailure, lookAlikes, mixedArithmetic, retest, straddle } from "./traps.ts";
import { ANNOTATIONS, contains, PUSHED, TYPES, type Type } from "./types.ts";

export function statements(scope: Scope, least: number, most: number): string[] {
  return scope.choose.list("statement", least, most, () => statement(scope));
}

export function body(outer: Scope, changes: Partial<Scope> = {}): string {
  return braces(statements(nested(outer, changes), 1, 3));
}

function statement(scope: Scope): string {
  const { choose, returns } = scope;
  const { namesake } = scope.program;
  const deep = scope.room > 1 && scope.program.budget > 0 ? 1 : 0;
  const loud = scope.pure ? 0 : 1;
  const mutable = scope.variables.filter((variable) => variable.mutable);
  const states = mutable.filter(({ type }) => type === "object");
  const callable = callableFrom(scope);
  const condition = (): string => expression(scope, "bool");
  return choose.weighted([
    [9, () => binding(scope)],
    [loud * 3, () => `print(${expression(scope, printable(anyType(scope)))});`],
    [mutable.length && 14, () => `${update(scope, choose.named(mutable))};`],
    [callable.length && 3, () => `${call(scope, choose.named(callable))};`],
    [deep * 2, () => `if ${condition()} ${body(scope)}`],
    [deep * 2, () => `if ${condition()} ${body(scope)} else ${body(scope)}`],
    [deep * 4, () => loop(scope)],
    [deep, () => `${match({ ...scope, room: scope.room - 1 }, body)};`],
    [deep, () => forEach(scope)],
    [1, () => destructuring(scope)],
    [deep * scope.variables.length && 2, () => retest(scope)],
    [loud * scope.variables.length && 1, () => lookAlikes(scope)],
    [loud * mutable.length && 1.5, () => straddle(scope, choose.named(mutable))],
    [scope.risky ? loud * 1.5 : 0, () => invariantFailure(scope)],
    [loud * 0.8, () => mixedArithmetic(scope)],
    [loud * 0.8, () => guardedLoop(scope)],
    [namesake ? loud * 4 : 0, () => (namesake ? useNamesake(scope, namesake) : "")],
    [scope.inLoop ? 4 : 0, () => `if ${condition()} { ${choose.of(["break", "continue"])} }`],
    [returns ? 1 : 0, () => `if ${condition()} { return ${expression(scope, returns as Type)} }`],
    [returns === "result" ? 4 : 0, () => bind(scope, "int", `${expression(scope, "result")}?`)],
    [returns === "result" && states.length ? 8 : 0, () => threading(scope, choose.named(states))],
    [loud * 0.7, () => `let guard${choose.newId()} = Guard { id: ${expression(scope, "int")} };`],
    [loud * 0.5, () => observe(scope)],
    [0.7, () => `${expression(scope, anyType(scope))};`],
  ]);
}

function threading(scope: Scope, { name }: Variable): string {
  return `${name} = advance(${name}, ${expression(scope, "int")})?;`;
}

function printable(type: Type): Type {
  return type === "closure" ? "int" : type;
}

const CALLS: Partial<Record<Type, string>> = { closure: "(1)", getter: "()" };

/** Prints the latest variables, which shows any change that leaked into one of them. */
export function observe(scope: Scope, most = 4): string {
  const shown = scope.variables.slice(-most).map(({ name, type }) => name + (CALLS[type] ?? ""));
  return `print(${shown.join(", ") || "0"});`;
}

export function binding(scope: Scope): string {
  const { choose } = scope;
  const type = anyType(scope);
  return bind(scope, type, expression(scope, type), choose.chance(65), choose.chance(25));
}

export function bind(scope: Scope, type: Type, value: string, mutable = false, annotated = false): string {
  const annotation = annotated && ANNOTATIONS[type] ? `: ${ANNOTATIONS[type]}` : "";
  return `let ${mutable ? "mut " : ""}${declare(scope, type, mutable, { mayShadow: true }).name}${annotation} = ${value};`;
}

function destructuring(scope: Scope): string {
  const first = anyType(scope);
  const [pair, object] = [`[$${first}, $ints]`, "$object"].map((template) => () => fill(scope, template));
  const name = (type: Type): string => declare(scope, type, false).name;
  if (scope.choose.chance(50)) {
    const value = object();
    return `let { a: ${name("int")}, xs: ${name("ints")} } = ${value};`;
  }
  const value = pair();
  return `let [${name(first)}, ${name("ints")}] = ${value};`;
}

/** `#` stands for what is assigned to. */
const UPDATES: Partial<Record<Type, readonly string[]>> = {
  int: ["# += $int", "# -= 1", "# = # * 2 + $int", "# *= $int"],
  number: ["# += $number", "# *= $number"],
  string: ["# += $string"],
  ints: ["# = #.push($int)", "# = grow(#, $int)", "# = #.map($(int:int))", "# = # + [$int]"],
  grid: ["# = #.push($ints)", "# = #.push(#[0])"],
  stack: ["# = #.pop()", "# = range(0)"],
  object: [
    "# = { ...#, xs: #.xs.push($int) }",
    "# = { ...#, a: #.a + 1, rows: #.rows.push(#.xs) }",
    "# = (match advance(#, $int) { Ok(next) => next, Err(_) => # })",
  ],
  point: ["# = # + $point"],
  pair: ["#[0] += $number", "#[1] = $ints", "#[1][0] = $int"],
  series: ["# = # * 0.5", "# += 1"],
  mutex: ["#.set($ints)", "#.set(#.lock().push($int))"],
  atomic: ["#.fetch_add(1)", "#.store($small)"],
  bag: ["# = #.grown($int)"],
  counts: ['# = #.set("a", (#.get("a") ?? 0) + 1)', "# = #.set($string, $int)"],
  groups: ["# = #.set(0, #.get(0).push($int))", "# = #.set(1, $ints)"],
};

export function update(scope: Scope, variable: Variable): string {
  const { choose } = scope;
  const element = PUSHED[variable.type];
  if (choose.chance(25) && element) return `${variable.name}.push(${expression(scope, element)})`;
  const type = choose.of(TYPES.filter((part) => contains(variable.type, part)));
  const place = partOf({ ...scope, room: Math.min(scope.room, 1) }, variable, type);
  const template = choose.chance(55) && UPDATES[type] ? choose.of(UPDATES[type]) : `# = $${type}`;
  return fill(scope, template).replaceAll("#", place);
}

function loop(outer: Scope): string {
  const { choose } = outer;
  const scope = nested(outer, { inLoop: false, self: undefined });
  const inside = (): string[] => statements({ ...scope, inLoop: true }, 1, 3);
  const over = (type: Type, items: string): string =>
    `for ${declare(scope, type, false, { mayShadow: true }).name} in ${items} ${braces(inside())}`;
  return choose.weighted([
    [3, () => over("int", choose.of(["0..2", "0..3", "1..=3", "0..0", "0..1", "0..fuel3()"]))],
    [1, () => over("int", `0..(${expression(scope, "int")} % 4)`)],
    [2, () => over("int", expression(scope, "ints"))],
    [1, () => over("int", expression(scope, "stack"))],
    [0.4, () => over("number", expression(scope, choose.of(["numbers", "series"] as const)))],
    [1, () => over("ints", expression(scope, "grid"))],
    [
      2,
      () => {
        const { name } = declare(scope, "int", false);
        const test = choose.chance(40) ? ` && ${expression(scope, "bool")}` : "";
        return `let mut ${name} = 0;\nwhile ${name} < 3${test} ${braces([`${name} += 1;`, ...inside()])}`;
      },
    ],
  ]);
}

function forEach(outer: Scope): string {
  const scope = { ...outer, room: outer.room - 1 };
  const [whole, part] = scope.choose.of([
    ["ints", "int"],
    ["grid", "ints"],
  ] as const);
  const array = expression(scope, whole);
  const captured = scope.variables.filter(({ mutable, reference }) => mutable && !reference);
  if (!scope.choose.chance(60) || captured.length === 0) return `${array}.forEach(${lambda(scope, [part], "int")});`;
  const inner = nested(scope, { variables: captured, inLoop: false, returns: undefined, self: undefined });
  const target = scope.choose.named(captured);
  return `${array}.forEach(|${declare(inner, part, false).name}| { ${update(inner, target)} });`;
}
