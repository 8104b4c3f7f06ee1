/** Random, well-formed Shape programs. Their loops and recursion are bounded, and most run to their end. */

import type fc from "fast-check";
import { LOOSE } from "../sources.ts";
import { rangedFunction } from "./arithmetic.ts";
import { type Choices, Texts } from "./choices.ts";
import { withDeclarations } from "./declarations.ts";
import { call, callableFrom, expression } from "./expressions.ts";
import { Names } from "./names.ts";
import { defineNamesake, useNamesake } from "./namesakes.ts";
import { anyType, braces, declare, nested, type Scope, type Signature, type Variable } from "./scope.ts";
import { bind, binding, observe, statements } from "./statements.ts";
import { steeredCode } from "./steered.ts";
import { lateConstant, outerStraddle } from "./traps.ts";
import { ANNOTATIONS, COLLECTIONS, PUSHED, TYPES, type Type } from "./types.ts";
import { unprovenCode } from "./unproven.ts";

export function programs(): fc.Arbitrary<string> {
  return new Texts(program);
}

/** Programs that have only the part which constants steer. */
export function steeredPrograms(): fc.Arbitrary<string> {
  return new Texts((choose) => withDeclarations(`${steeredCode({ choose }).join("\n")}\n0\n`, false));
}

/** Programs that have only the part whose kinds nothing proves. */
export function unprovenPrograms(): fc.Arbitrary<string> {
  return new Texts((choose) => withDeclarations(`${unprovenCode({ choose }).join("\n")}\n0\n`, false));
}

function program(choose: Choices): string {
  const types: Type[] = choose.weighted<Type[]>([
    [2, () => ["int", "int", "small", "bool", choose.of(TYPES)]],
    [2, () => ["int", "number", "number", "mixed", choose.of(TYPES)]],
    [3, () => ["int", "ints", choose.of(COLLECTIONS), choose.of(COLLECTIONS)]],
    [1, () => ["number", "numbers", "series", choose.of(TYPES)]],
    [1, () => ["ints", "ints", "getter", "pair"]],
    [1, () => ["int", "object", "object", "result"]],
    [3, () => ["int", "closure", choose.of(TYPES), choose.of(TYPES), choose.of(TYPES)]],
  ]);
  const functions: Signature[] = [];
  const scope: Scope = {
    choose,
    program: {
      names: new Names(choose, choose.chance(30) ? 50 : 0),
      declarations: [],
      probes: choose.of([0, 0.5, 2, 6]),
      loose: choose.chance(12),
      namesake: undefined,
      budget: choose.of([25, 25, 40, 40, 60, 200]),
    },
    isTopLevel: true,
    variables: [],
    functions,
    types,
    pure: false,
    risky: choose.chance(35),
    room: 3,
    inLoop: false,
    returns: undefined,
    self: undefined,
  };
  const noisy = choose.chance(25);
  const namesake = choose.chance(20) ? choose.part("namesake", () => defineNamesake(scope)) : undefined;
  scope.program.namesake = namesake;
  const lines = [
    ...choose.list("variable", 0, 3, () => binding({ ...scope, room: 1 })),
    ...choose.list("function", 0, 2, () => defineFunction(scope, functions)),
    ...statements(scope, 1, 4),
    ...choose.list("call", 1, 2, () => printCall(scope)),
    ...(namesake ? choose.list("use", 1, 2, () => useNamesake(scope, namesake)) : []),
    ...choose.part("trap", () => (choose.chance(8) ? outerStraddle(scope) : [])),
    ...choose.part("trap", () => (choose.chance(5) ? lateConstant(scope) : [])),
    ...choose.part("ranges", () => (choose.chance(15) ? rangedFunction(scope) : [])),
    ...choose.part("steered", () => (choose.chance(20) ? steeredCode(scope) : [])),
    ...choose.part("unproven", () => (choose.chance(8) ? unprovenCode(scope) : [])),
    ...choose.list("observation", 1, 1, () => observe(scope, 20)),
    expression(scope, choose.of(types.filter((type) => type !== "closure" && type !== "getter"))),
  ];
  const { declarations, loose } = scope.program;
  return (loose ? LOOSE : "") + withDeclarations(`${[...declarations, ...lines].join("\n")}\n`, noisy);
}

function printCall(scope: Scope): string {
  const callable = callableFrom(scope);
  if (callable.length === 0) return "print(0);";
  const callee = scope.choose.named(callable);
  // Calls in a loop hit and fill caches.
  const inside = nested(scope, { room: 1 });
  const turn = scope.choose.chance(25) ? declare(inside, "int", false).name : undefined;
  const text = call(inside, callee);
  const line = `print(${callee.returns === "closure" ? `invoke(${text}, 1)` : text});`;
  return turn ? `for ${turn} in [0, 1, 0, 2, 1, 0, 3, 3] { ${line} }` : line;
}

/** Claims of purity are made whether they are true or not. */
const CLAIMS = ["@pure ", "@cached ", "@inlined ", "@outlined ", "@cached @outlined ", "@uncached "];
const HOOKS = ["@traced ", "@traced @cached ", "@relayed "];

function defineFunction(outer: Scope, functions: Signature[]): string {
  const { choose } = outer;
  const id = choose.newId();
  const pure = choose.chance(45);
  const recursive = choose.chance(20);
  const returns = anyType(outer);
  const visible = outer.variables.filter((variable) => !(pure && variable.mutable));
  const scope = nested(outer, { variables: visible, functions: [...functions], pure, returns, room: 3 });
  const declared = choose.list("parameter", 0, 3, () => parameter(scope));
  if (choose.chance(35) && !pure) declared.push(referenceParameter(scope));
  const params = declared.map(([variable]) => variable);
  const signature = { id, name: scope.program.names.function(id), params, returns, pure, recursive };
  const hook = choose.chance(12) && !pure && !params.some((param) => param.reference);
  const annotation = hook ? choose.of(HOOKS) : choose.chance(55) ? choose.of(CLAIMS) : "";
  const base = recursive ? [`if fuel <= 0 { return ${expression({ ...scope, room: 1 }, returns)} }`] : [];
  const inner = { ...scope, self: recursive ? signature : undefined };
  // A function that calls itself twice is cached without being asked.
  const calls = recursive && choose.chance(50) ? [0, 1].map(() => bindCall(inner, signature)) : [];
  const lines = [...base, ...calls, ...statements(inner, 0, 3), result(inner, returns)];
  functions.push(signature);
  const list = [...(recursive ? ["fuel: int"] : []), ...declared.map(([, text]) => text)].join(", ");
  const arrow = choose.chance(60) && ANNOTATIONS[returns] ? ` -> ${ANNOTATIONS[returns]}` : "";
  const visibility = choose.chance(35) ? "pub " : "";
  return `${visibility}${annotation}fn ${signature.name}(${list})${arrow} ${braces(lines)}`;
}

function bindCall(scope: Scope, callee: Signature): string {
  return scope.choose.part("recursion", () => bind(scope, callee.returns, call({ ...scope, room: 1 }, callee)));
}

/** Some functions end in `xs.push(v)`, whose value is both stored and returned. */
function result(scope: Scope, type: Type): string {
  const element = PUSHED[type];
  const arrays = scope.variables.filter((variable) => variable.mutable && variable.type === type);
  if (!scope.choose.chance(35) || !element || arrays.length === 0) return expression(scope, type);
  return `${scope.choose.named(arrays).name}.push(${expression(scope, element)})`;
}

/** One without an annotation would become a reference if it were assigned to. */
function parameter(scope: Scope): [Variable, string] {
  const type = anyType(scope);
  const annotation = scope.choose.chance(70) ? ANNOTATIONS[type] : undefined;
  const variable = declare(scope, type, annotation !== undefined);
  return [variable, annotation ? `${variable.name}: ${annotation}` : variable.name];
}

function referenceParameter(scope: Scope): [Variable, string] {
  const id = scope.choose.newId();
  const variable = { id, name: `v${id}`, type: anyType(scope), mutable: true, reference: true };
  scope.variables.push(variable);
  return [variable, `&${variable.name}`];
}
