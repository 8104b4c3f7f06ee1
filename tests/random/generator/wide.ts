/**
 * Programs that range over the library and the borders of a module: tables, dates, rest patterns, stores past the end,
 * functions in fields, `exit`, a second file, and exports that JavaScript calls. The reference knows little of these, so
 * the unoptimized module and the soundness check judge them.
 */
import type fc from "fast-check";
import { CALL, FILE, LOOSE } from "../sources.ts";
import { type Choices, Texts } from "./choices.ts";
import { EXPRESSIONS, PARAMETERS, SORTS, type Sort, STATEMENTS, withWideDeclarations } from "./wide-templates.ts";

interface Named {
  readonly id: number;
  readonly name: string;
  readonly sort: Sort;
}

interface Scope {
  readonly choose: Choices;
  /** The sorts that this program dwells on. */
  readonly sorts: readonly Sort[];
  readonly variables: Named[];
  /** Each takes an int. */
  readonly functions: Named[];
}

export function widePrograms(): fc.Arbitrary<string> {
  return new Texts(program);
}

function program(choose: Choices): string {
  const sorts = [0, 1, 2].map(() => choose.of(SORTS));
  const scope: Scope = { choose, sorts, variables: [], functions: [] };
  const library = choose.list("function", 0, 1, () => `pub ${defineFunction(scope)}`);
  const imported = scope.functions.map(({ name }) => name);
  const calls: string[] = [];
  const lines = [
    ...choose.list("variable", 0, 2, () => bind(scope)),
    ...choose.list("function", 0, 2, () => defineFunction(scope)),
    ...choose.list("statement", 1, 4, () => statement(scope)),
    ...choose.list("exit", 0, 1, () => (choose.chance(35) ? fill(scope, "if <int> < 2 { exit(0) };", 1) : "")),
    ...choose.list("variable", 0, 2, () => bind(scope)),
    ...choose.list("export", 0, 2, () => defineExport(scope, calls)),
    "0",
  ];
  const main = `${[...lines, ...calls].join("\n")}\n`;
  const shows = SORTS.filter(() => choose.chance(50));
  if (library.length === 0) return LOOSE + withWideDeclarations(main, shows);
  // Each file has types of its own, and the importer gives the library's types their methods.
  const text = withWideDeclarations(`from other use { ${imported.join(", ")} }\n${main}`, shows);
  return `${LOOSE}${text}${FILE}other.shape\n${withWideDeclarations(`${library.join("\n")}\n`, [], "Other")}`;
}

function newName(scope: Scope, prefix: string, sort: Sort): Named {
  const id = scope.choose.newId();
  return { id, name: `${prefix}${id}`, sort };
}

function inner(scope: Scope): Scope {
  return { ...scope, variables: [...scope.variables] };
}

/** Fills in each `<sort>` with an expression, where `<any>` is of one of the program's sorts. */
function fill(scope: Scope, template: string, room: number): string {
  return template.replace(/<([a-z]+)>/g, (whole, name) => {
    const sort = name === "any" ? scope.choose.of(scope.sorts) : name;
    return sort in EXPRESSIONS ? expression(scope, sort, room - 1) : whole;
  });
}

function expression(scope: Scope, sort: Sort, room: number): string {
  const { choose } = scope;
  return choose.part(sort, () => {
    const variables = scope.variables.filter((each) => each.sort === sort);
    const functions = scope.functions.filter((each) => each.sort === sort);
    const templates = EXPRESSIONS[sort];
    const leaves = templates.filter((template) => !/<[a-z]+>/.test(template));
    return choose.weighted([
      [1, () => choose.of(leaves)],
      [variables.length && 3, () => choose.named(variables).name],
      [room > 0 ? 4 : 0, () => fill(scope, choose.of(templates), room)],
      [functions.length && 3, () => fill(scope, `${choose.named(functions).name}(<int>)`, Math.max(room, 0) - 1)],
    ]);
  });
}

function bind(scope: Scope): string {
  const variable = newName(scope, "v", scope.choose.of(["int", ...scope.sorts]));
  const isConstant = scope.choose.chance(40);
  const value = expression(scope, variable.sort, 3);
  // A template that assigns names only variables that start with `v`.
  scope.variables.push(isConstant ? { ...variable, name: `c${variable.id}` } : variable);
  return isConstant ? `let c${variable.id} = ${value};` : `var ${variable.name} = ${value};`;
}

/** In a template, `$` is a variable of the row's sort that may be assigned, and `#` a fresh name. */
function statement(scope: Scope): string {
  const { choose } = scope;
  const sort = choose.of(["int", ...scope.sorts] as const);
  const template = choose.of([...(STATEMENTS[sort] ?? []), "print(inspect($))", "print($)", "$ = <SORT>"]);
  const known = scope.variables.filter((each) => each.sort === sort && each.name.startsWith("v"));
  const isNew = known.length === 0 || choose.chance(30);
  const variable = isNew ? newName(scope, "v", sort) : choose.named(known);
  const start = isNew ? `var ${variable.name} = ${expression(scope, sort, 3)}; ` : "";
  if (isNew) scope.variables.push(variable);
  const text = fill(scope, template.replace("SORT", sort), 3);
  return `${start}${text.replaceAll("$", variable.name).replaceAll("#", `t${choose.newId()}`)};`;
}

function body(scope: Scope, result: (scope: Scope) => string): string {
  const lines = scope.choose.list("statement", 0, 2, () => statement(scope));
  return `{\n${[...lines, result(scope)].map((line) => `  ${line}\n`).join("")}}`;
}

function defineFunction(outer: Scope): string {
  const { choose } = outer;
  const fn = newName(outer, "f", choose.of(outer.sorts));
  const scope = inner(outer);
  scope.variables.push({ id: choose.newId(), name: "n", sort: "int" });
  const text = body(scope, () => expression(scope, fn.sort, 3));
  outer.functions.push(fn);
  return `${choose.of(["", "@cached ", "@cached ", "@outlined "])}fn ${fn.name}(n: int) ${text}`;
}

/** It gives text, or a function that does, since those cross the border unchanged. */
function defineExport(outer: Scope, calls: string[]): string {
  const { choose } = outer;
  const name = `e${choose.newId()}`;
  const { type, inShape, inJavaScript, sort, read } = choose.of(PARAMETERS);
  const scope = inner(outer);
  const given = newName(scope, "c", sort);
  scope.variables.push(given);
  const isCurried = choose.chance(30);
  const text = body(scope, () => {
    const others = scope.variables.map((each) => each.name);
    const shown = `shown(${given.name}) + shown(${choose.of(others)}) + shown(${fill(scope, "<any>", 2)})`;
    return isCurried ? `|k| ${shown}` : shown;
  });
  const again = isCurried ? "(1)" : "";
  calls.push(`${CALL}${name}(${inShape})${again} // ${name}(${inJavaScript})${again}`);
  return `pub fn ${name}(given${type && `: ${type}`}) {\n  let ${given.name} = ${read};${text.slice(1)}`;
}
