/** A call of each built-in, as Shape text, with arguments of the types that its signature names. */
import type { SignatureType } from "@shapec/ir";
import { type Definition, membersOf } from "@shapec/runtime";
import { registry } from "@shapec/stdlib";

export interface Call {
  readonly name: string;
  readonly imports: string;
  /** Expressions in `xs`, an array of numbers, and `n`, a small int. */
  readonly args: readonly string[];
  write(args: readonly string[]): string;
}

const SAMPLES: Readonly<Record<string, string>> = {
  int: "n",
  number: "n * 0.25",
  bool: "n > 1",
  string: 'f"{n}2"',
  char: '"a1"[n % 2]',
  decimal: "1.25D * n",
  range: "(0..n)",
  object: "{ values: xs }",
  any: "xs",
  Array: "xs",
  Iterable: "xs",
  Series: "xs * 1.0",
  Iterator: "xs.iter()",
  Result: "Ok(xs[0])",
  HashMap: "HashMap().set(0.5, xs[0]).set(1.5, xs[1])",
  Set: "Set().add(0.5).add(n * 0.5)",
  Deque: "Deque().pushBack(xs[0]).pushBack(xs[1])",
  PriorityQueue: "PriorityQueue().push(0.5).push(n * 0.5)",
  Duration: "1s * n",
  DateTime: '(DateTime.parse("2024-03-01T10:00:00Z") + 1s * n)',
};

function sampleOf(type: SignatureType): string | undefined {
  if (type.kind === "variable") return "xs[0]";
  if (type.kind !== "function") {
    const members = membersOf(type);
    if (members.length > 1) return members.map(sampleOf).find(Boolean);
    if (type.kind !== "named") return undefined;
    const inner = type.name === "Array" ? membersOf(type.args[0])[0] : undefined;
    const element = inner?.kind === "named" && !/^(any|number|int)$/.test(inner.name) ? sampleOf(inner) : undefined;
    return element ? `[${element}, ${element}]` : SAMPLES[type.name];
  }
  const names = type.params.map((_, i) => `p${i}`);
  const [result] = membersOf(type.result);
  const isTest = result.kind === "named" && result.name === "bool";
  return `|${names.join(", ")}| ${isTest ? "p0 != 1.5" : (names[0] ?? "0.5")}`;
}

function callOf(name: string, { overloads, service }: Definition, write: Call["write"], imports = ""): Call[] {
  const args = overloads[0].params.filter(({ optional }) => !optional).map(({ type }) => sampleOf(type));
  return service || args.includes(undefined) ? [] : [{ name, imports, args: args as string[], write }];
}

export function allCalls(): Call[] {
  const { allBuiltins, allMethods } = registry();
  const seen = new Set<Definition>();
  const isNew = (definition: Definition): boolean => seen.size < seen.add(definition).size;
  const methods = [...allMethods()].flatMap(([name, all]) =>
    all
      .filter(({ definition }) => isNew(definition))
      .flatMap(({ receiver, definition }) =>
        callOf(`${receiver}.${name}`, definition, ([self, ...rest]) => `${self}.${name}(${rest.join(", ")})`),
      ),
  );
  const functions = [...allBuiltins()].flatMap(([name, definition]) => {
    const [, module, member] = /^\.(\w+)\.(\w+)$/.exec(name) ?? [];
    if ((name.startsWith(".") && !module) || /^(print|exit)$/.test(name) || !isNew(definition)) return [];
    const path = module ? `${module}::${member}` : name;
    return callOf(
      path,
      definition,
      (args) => `${path}(${args.join(", ")})`,
      module ? `use std::core::${module}\n` : "",
    );
  });
  return [...methods, ...functions];
}
