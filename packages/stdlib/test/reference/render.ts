/** The manual's reference, from the groups of built-ins and their comments. */
import { type Definition, Effect, type Group, isGroup } from "@shapec/runtime";
import type { GroupComments } from "./comments.ts";

const HEAD = `# Reference of built-ins

<!-- Generated from the declarations by packages/stdlib/test/reference. Edit those, and run that test with -u. -->

Every function and method that works without \`--stdlib\`. [Built-ins](builtins.md) explains the operators and values,
and [Language](language.md) what *upstream* is: the project that defines Shape.
A parameter with \`?\` may be left out, and one with \`...\` takes any number of arguments. A single capital stands for
any type, and \`self\` is a method's receiver. Of several forms, the first that fits holds.

| Type | Meaning |
| --- | --- |
| \`whole\` | An int, or a number whose fraction is dropped. |
| \`number\` | As a parameter it also takes an int or a decimal. Likewise \`string\` takes a char, and \`Array\` a series. |
| \`int\` | As a result of arithmetic it is a number once a value leaves 48 bits. |
| \`T?\`, \`Option<T>\` | A \`T\` or None. \`check\` asks for a test of an \`Option\`, and takes a \`T?\` on trust. |
| \`(T, int) => U\` | A function, which may leave out its last parameters. |

The effects are:

| Effect | Meaning |
| --- | --- |
| pure | The result depends on the arguments alone, so a call may be folded, merged and cached. |
| may fail | It can stop the program, for example on an argument of the wrong type. |
| calls | It runs a function that it is given or holds, or the program's own method, and has that one's effects too. |
| reads, writes | It needs the named service of a running program. A call is never dropped, merged, moved or folded. |
| reads state, writes state, new state | It uses or makes a value that its holders share, such as a \`Mutex\`. |
| never folded | It runs only when the program or a \`comptime\` block does. |
`;

const WORDS: readonly (readonly [number, string])[] = [
  [Effect.ReadsWorld, "reads SERVICE"],
  [Effect.WritesWorld, "writes SERVICE"],
  [Effect.ReadsState, "reads state"],
  [Effect.WritesState, "writes state"],
  [Effect.Identity, "new state"],
  [Effect.Unknown, "any"],
];

function effectsOf({ effects, service, callbacks, dispatches }: Definition): string {
  const impure = WORDS.filter(([bit]) => effects & bit).map(([, word]) => word.replace("SERVICE", service ?? "output"));
  const calls = callbacks.length > 0 || dispatches.length > 0 || (effects & Effect.Iterates) !== 0;
  return [
    ...(impure.length > 0 ? impure : ["pure"]),
    ...(calls ? ["calls"] : []),
    ...(effects & Effect.MayFail ? ["may fail"] : []),
    ...(effects & Effect.MayDiverge ? ["may not end"] : []),
    ...(effects & Effect.NeverFold ? ["never folded"] : []),
  ].join(", ");
}

/** One line for each overload, without what only the compiler needs. A receiver shows only where its type says more than the heading. */
function callsOf(name: string, { signature }: Definition): string {
  const plain = signature.replace(/\b(keep|update|lend|call|numbers|scan) (?=[\w.])| where [^;]*|\*/g, "");
  const overloads = plain.split("; ");
  const lines = overloads.map((each) => (overloads.length > 1 ? each : each.replace(/^\(self: \w\w+(, |(?=\)))/, "(")));
  return lines.map((line) => `\`${name}${line}\``).join("<br>");
}

function quoted(names: string, separator = ", "): string {
  return names.replace(/\S+/g, "`$&`").replaceAll(" ", separator);
}

function headingOf(group: Group): readonly [part: string, section: string] {
  if ("title" in group) return ["Functions", group.title];
  if ("module" in group) return ["Modules", quoted(group.module)];
  return ["Methods", group.receiver === "any" ? "Any value" : quoted(group.receiver)];
}

export interface Reference {
  readonly text: string;
  /** The built-ins that users can call, and that have no comment. */
  readonly undocumented: readonly string[];
}

export function renderReference(exports: object, commentsOf: (group: string) => GroupComments): Reference {
  const parts = new Map(["Functions", "Methods", "Modules"].map((part) => [part, new Map<string, string[]>()]));
  const undocumented: string[] = [];
  // The shortest name comes first, so that `arrayMethods` leads `arrayCallbackMethods`.
  const groups = Object.entries(exports).filter(([, value]) => isGroup(value)) as [string, Group][];
  for (const [name, group] of groups.sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1))) {
    const { intro, rows } = commentsOf(name);
    const lines = Object.entries(group.table()).flatMap(([key, definition]) => {
      const [first, ...others] = key.split(" ").filter((each) => !/^(\.|__)/.test(each));
      if (first === undefined) return [];
      if (!rows.has(key)) undocumented.push(`${name}: ${key}`);
      const also = others.length > 0 ? ` Also ${quoted(others.join(" "))}.` : "";
      const cells = [callsOf(first, definition), `${rows.get(key)}${also}`, effectsOf(definition)];
      return [`| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`];
    });
    if (lines.length === 0) continue;
    const [part, section] = headingOf(group);
    const sections = parts.get(part) as Map<string, string[]>;
    const table = `${intro && `${intro}\n\n`}| Call | Gives | Effects |\n| --- | --- | --- |\n${lines.join("")}`;
    sections.set(section, [...(sections.get(section) ?? []), table]);
  }
  const body = [...parts].flatMap(([part, sections]) => [
    `## ${part}\n`,
    ...[...sections]
      .sort(([a], [b]) => a.localeCompare(b, "en"))
      .flatMap(([section, tables]) => [`### ${section}\n`, ...tables]),
  ]);
  return { text: [HEAD, ...body].join("\n"), undocumented };
}
