/** One name that is at once a field, a method of many types, a free function and a built-in method. */
import { fill } from "./operations.ts";
import { declare, nested, type Scope } from "./scope.ts";

export interface Namesake {
  readonly name: string;
  readonly params: readonly string[];
  readonly args: string;
  /** What a definition gives. It uses the arguments, and as a rule has the type that the built-in gives. */
  readonly result: string;
  /** Templates for values that have the method. */
  readonly receivers: readonly string[];
}

const sake = (name: string, args: Record<string, string>, result: string, ...receivers: string[]): Namesake => ({
  name,
  params: Object.keys(args),
  args: Object.values(args).join(", "),
  result,
  receivers,
});

/** The first are taken most often: engines have fast paths for them. */
const NAMESAKES = [
  sake("set", { key: "$string", to: "$int" }, "[key, to]", "$counts"),
  sake("map", { f: "$closure" }, "[f(1), f(2)]", "$ints", "$option", "$result"),
  sake("area", { by: "$int" }, "by + 1"),
  sake("filter", { f: "$(int:bool)" }, "[f(1)]", "$ints"),
  sake("get", { key: "$string" }, "key", "$counts"),
  sake("push", { item: "$int" }, "[item]", "$ints"),
  sake("includes", { item: "$int" }, "item == 1", "$ints"),
  sake("len", {}, "2", "$ints", "$string", "$counts"),
  sake("first", {}, "3", "$ints"),
  sake("abs", {}, "4", "$int", "$number"),
  sake("constructor", { of: "$ints" }, "of"),
  sake("then", { f: "$closure" }, "f(5)"),
];

/** Declares the definitions, in any order, and gives the name with all the values that then have it. */
export function defineNamesake(scope: Scope): Namesake {
  const { choose, program } = scope;
  const namesake = NAMESAKES[Math.min(choose.below(NAMESAKES.length), choose.below(NAMESAKES.length))];
  const { name, params, result } = namesake;
  program.names.reserve(name);
  const receivers = [...namesake.receivers];
  const body = (label: string): string => `{ ${choose.chance(70) ? `print("${label}"); ` : ""}${result} }`;
  const closure = (): string => `|${params.join(", ")}| ${body("field")}`;
  const method = (type: string): string => `extend ${type} { method ${name}(${params.join(", ")}) ${body(type)} }`;
  const struct = (hasField: boolean, hasMethod: boolean): string => {
    const type = `Kind${choose.newId()}`;
    const field = hasField ? `${name}: ${choose.of(["any", `(${params.map(() => "any").join(", ")}) => any`])}` : "";
    receivers.push(`(${type} { ${hasField ? `${name}: ${closure()}` : "size: $int"} })`);
    return `type ${type} { ${field || "size: int"} }${hasMethod ? `\n${method(type)}` : ""}`;
  };
  const object = (field: string): string => {
    receivers.push(`({ size: $int, ${name}: ${field} })`);
    return "";
  };
  const lines = choose.list("definition", 1, choose.chance(15) ? 12 : 3, () =>
    choose.weighted([
      [4, () => object(closure())],
      [4, () => struct(false, true)],
      [1, () => struct(true, choose.chance(50))],
    ]),
  );
  // On an array in a variable `push` is no call, whatever is defined.
  if (choose.chance(25) && name !== "push") {
    const free = `fn ${name}(${["receiver", ...params].join(", ")}) ${body("free")}`;
    lines.splice(choose.below(lines.length + 1), 0, free, choose.chance(30) ? object("7") : "");
    receivers.push("$bool");
  }
  program.declarations.push(...lines.filter((line) => line !== ""));
  return { ...namesake, receivers: receivers.length > 0 ? receivers : ["None"] };
}

export function useNamesake(outer: Scope, { name, args, receivers }: Namesake): string {
  const scope = nested(outer, { room: 1 });
  const { choose } = scope;
  const receiver = (): string => choose.part("receiver", () => fill(scope, choose.of(receivers)));
  const called = (on: string): string => `${on}.${name}(${fill(scope, args)})`;
  const fresh = (): string => declare(nested(scope), "mixed", true).name;
  const use = (value: string): string => {
    const held = fresh();
    return choose.weighted([
      [1, () => `let mut ${held} = ${value}; print(${called(held)});`],
      [1, () => `let mut ${held} = ${value}; ${held} = ${called(held)}; print(${held});`],
    ]);
  };
  const each = (body: (item: string) => string): string => {
    const item = fresh();
    return `for ${item} in [${choose.list("item", 2, 4, receiver).join(", ")}] { ${body(item)} }`;
  };
  return choose.weighted([
    [1, () => `print(${called(`same(${receiver()})`)});`],
    [name === "push" ? 0 : 1, () => `print(${called(receiver())});`],
    [1, () => use(receiver())],
    [3, () => each(use)],
  ]);
}
