/** Expressions of a given type. Each is atomic or parenthesized, so it can stand anywhere. */
import { literal, operation } from "./operations.ts";
import { probe } from "./probes.ts";
import { anyType, braces, declare, nested, type Scope, type Signature, type Variable } from "./scope.ts";
import { statements } from "./statements.ts";
import { contains, ELEMENTS, FIELDS, PUSHED, TYPES, type Type } from "./types.ts";

/** What a loose program has in place of any type. Points have overloads that may print. */
const MISFITS: readonly Type[] = ["int", "number", "point", "point", "point", "ints", ...TYPES];

export function expression(outer: Scope, type: Type): string {
  const { choose } = outer;
  return choose.part(type, () => {
    const scope = { ...outer, room: outer.room - 1 };
    const deep = scope.room >= 0 && scope.program.budget-- > 0 ? 1 : 0;
    const holders = scope.variables.filter((variable) => contains(variable.type, type));
    const callable = callableFrom(scope).filter(({ returns }) => returns === type);
    const pushed = PUSHED[type];
    const arrays = pushed ? lendable(scope, type) : [];
    return choose.weighted([
      [4, () => literal(scope, type)],
      [holders.length && 14, () => partOf(scope, choose.named(holders), type)],
      [deep * 12, () => operation(scope, type)],
      [deep * callable.length && 8, () => call(scope, choose.named(callable))],
      [deep * 1.5, () => `(if ${expression(scope, "bool")} ${block(scope, type)} else ${block(scope, type)})`],
      [deep, () => match(scope, (arm) => expression(arm, type))],
      [deep * 0.5, () => `[${expression(scope, type)}, ${expression(scope, type)}][${scope.pure ? 1 : "opaque(0)"}]`],
      [type === "ints" ? deep : 0, () => comprehension(scope)],
      [deep * 0.5, () => `same(${expression(scope, type)})`],
      [deep * 0.3, () => `({ got: ${expression(scope, type)}, other: ${expression(scope, anyType(scope))} }).got`],
      [scope.pure ? 0 : scope.program.probes, () => probe(scope, type)],
      [deep * arrays.length && 1.5, () => `${choose.named(arrays).name}.push(${expression(scope, pushed as Type)})`],
      [scope.program.loose ? 0.6 : 0, () => `same(${expression(scope, choose.of(MISFITS))})`],
    ]);
  });
}

function comprehension(outer: Scope): string {
  const items = expression(outer, "ints");
  const scope = nested(outer, { room: outer.room, inLoop: false, returns: undefined, self: undefined });
  const { name } = declare(scope, "int", false);
  const filter = scope.choose.chance(40) ? ` if ${expression(scope, "bool")}` : "";
  return `[${expression(scope, "int")} for ${name} in ${items}${filter}].push(0)`;
}

export function block(outer: Scope, type: Type, most = 1): string {
  const scope = nested(outer, { room: outer.room });
  return braces([...statements(scope, 0, scope.room > 0 ? most : 0), expression(scope, type)]);
}

/** The variable, or a field or element of it, however deep. It can be assigned to if the variable can. */
export function partOf(scope: Scope, variable: Variable, type: Type): string {
  let text = variable.name;
  for (let at = variable.type; at !== type; ) {
    const element = ELEMENTS[at];
    if (element) {
      text += `[${indexInto(scope, text)}]`;
      at = element;
    } else {
      const [name, field] = scope.choose.of(Object.entries(FIELDS[at] ?? {}).filter(([, t]) => contains(t, type)));
      text += `.${name}`;
      at = field;
    }
  }
  return text;
}

function indexInto(scope: Scope, array: string): string {
  const { choose } = scope;
  return choose.part("index", () =>
    choose.weighted([
      [5, () => "0"],
      [2, () => "-1"],
      [scope.room >= 0 && !array.includes("(") ? 4 : 0, () => `${expression(scope, "int")} % ${array}.length`],
      [scope.risky ? 0.3 : 0, () => expression(scope, "int")],
    ]),
  );
}

export function callableFrom(scope: Scope): Signature[] {
  return [...scope.functions, ...(scope.self ? [scope.self] : [])].filter(
    ({ pure, params }) =>
      (pure || !scope.pure) && params.every((param) => !param.reference || lendable(scope, param.type).length > 0),
  );
}

function lendable(scope: Scope, type: Type): Variable[] {
  return scope.variables.filter((variable) => variable.mutable && variable.type === type);
}

/** A variable that is passed by reference appears in no other argument. */
export function call(scope: Scope, callee: Signature): string {
  const { choose } = scope;
  const reference = callee.params.find((param) => param.reference);
  const lent = reference && choose.named(lendable(scope, reference.type));
  const others = choose.chance(25)
    ? { ...scope, variables: [], room: 0 }
    : { ...scope, variables: scope.variables.filter((variable) => variable !== lent) };
  const args = callee.params.map((param) =>
    lent && param.reference ? `&${lent.name}` : expression(others, param.type),
  );
  if (callee.recursive) args.unshift(callee === scope.self ? "fuel - 1" : choose.of(["1", "2", "3", "fuel3()"]));
  return `${callee.name}(${args.join(", ")})`;
}

/** `|a, b| body`, where the body has the given type. */
export function lambda(outer: Scope, params: readonly Type[], type: Type): string {
  const variables = outer.variables.filter((variable) => !variable.reference);
  const scope = nested(outer, { variables, room: outer.room, inLoop: false, returns: undefined, self: undefined });
  const names = params.map((param) => declare(scope, param, false).name);
  return `|${names.join(", ")}| ${block(scope, type, 2)}`;
}

/** Patterns that no scalar matches. */
const FOREIGN = ["Ok(_)", "Err(_)", "Figure::Dot", "Figure::Line(_)", "[_]"];

export function match(scope: Scope, body: (arm: Scope) => string): string {
  const arm = (pattern: (...names: string[]) => string, ...bound: Type[]): string => {
    const inner = nested(scope, { room: scope.room });
    return `${pattern(...bound.map((type) => declare(inner, type, false).name))} => ${body(inner)},`;
  };
  const over = (type: Type, arms: () => string[]): string => `(match ${expression(scope, type)} ${braces(arms())})`;
  return scope.choose.weighted([
    [2, () => over("option", () => [arm((n) => `Some(${n})`, "int"), arm(() => "None")])],
    [1, () => over("result", () => [arm((n) => `Ok(${n})`, "int"), arm((e) => `Err(${e})`, "string")])],
    [2, () => over("int", () => [arm(() => "0"), arm((n) => `${n} where ${n} > 2`, "int"), arm(() => "_")])],
    [1, () => over("mixed", () => [arm(() => "1"), arm(() => '"1"'), arm(() => "0.0"), arm((v) => v, "mixed")])],
    [
      1,
      () =>
        over(anyType(scope) === "int" ? "int" : "mixed", () => [arm(() => scope.choose.of(FOREIGN)), arm(() => "_")]),
    ],
    [1, () => over("grid", () => [arm((a, b) => `[${a}, ${b}]`, "ints", "ints"), arm(() => "_")])],
    [
      4,
      () =>
        over("figure", () => [
          arm(() => "Figure::Dot"),
          arm((n) => `Figure::Line(${n})`, "int"),
          arm((w, cells) => `Figure::Box(${w}, ${cells})`, "int", "ints"),
        ]),
    ],
  ]);
}
