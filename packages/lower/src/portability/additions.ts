/** The functions, names and formats for data that upstream's library lacks. */
import { spanText } from "@shapec/ir";
import { resolvePath, valueNamed } from "@shapec/resolve";
import type { Call, MethodCall, Node } from "@shapec/syntax";
import type { ModuleScope } from "./module-scope.ts";

/** By the built-in's name: how many arguments upstream's takes, or -1 if it has none, and what to do instead. */
const FUNCTIONS: ReadonlyMap<string, readonly [most: number, advice: string]> = new Map([
  [".csv.decode", [-1, "use `parse_records`, and convert each cell"]],
  [".csv.load", [-1, "use `read_file`, and convert each cell"]],
  [".csv.parse", [1, "save the file with commas"]],
  [".csv.parse_records", [1, "save the file with commas"]],
  [".csv.read_file", [1, "save the file with commas"]],
  [".csv.stringify", [2, "leave `formulas` out: upstream writes text as it is"]],
  [".csv.stringify_records", [2, "use `stringify`"]],
  [".toml.parse", [1, "read the map's keys one by one"]],
  [".yaml.parse", [1, "read the map's keys one by one"]],
  [".msgpack.decode", [1, "read the map's keys one by one"]],
  [".msgpack.decode_bytes", [1, "read the map's keys one by one"]],
  ["DateTime.try_parse", [-1, "use `DateTime.parse`"]],
  ["shift", [-1, "index the array in a loop"]],
]);

const METHODS: ReadonlyMap<string, string> = new Map([
  ["shift", "index the array in a loop"],
  ["minBy", "use `orderBy(key).first()`"],
  ["maxBy", 'use `orderBy(key, "desc").first()`'],
  ["toTable", "write the rows as a table literal"],
  ...["toHtml", "to_html", "toSvg", "to_svg"].map((name) => [name, "print the content instead"] as const),
]);

export function checkAdditions(scope: ModuleScope, node: Node): void {
  const { namespace } = scope;
  if (node.kind === "name" && (node.name === "NaN" || node.name === "Infinity")) {
    if (scope.typeOf(node).kind === "number" && !scope.declarationOf(node))
      scope.refuse(
        node,
        `the name \`${node.name}\``,
        `compute it, as \`${node.name === "NaN" ? "sqrt(-1.0)" : "exp(1000.0)"}\``,
      );
  } else if (node.kind === "interpolation" && node.format?.style === "layout") {
    scope.refuse(node, "this format", "use `fixed(n)`, and `padStart` or `padEnd`");
  } else if (node.kind === "call") {
    const { callee } = node;
    const symbol =
      callee.kind === "path"
        ? resolvePath(namespace, callee.segments)
        : callee.kind === "name" && !scope.declarationOf(callee)
          ? valueNamed(namespace, callee.name)
          : undefined;
    if (symbol?.kind === "builtin") checkCall(scope, symbol.name, node);
    else if (!symbol && callee.kind === "name" && callee.name === "metadata_of" && !scope.declarationOf(callee))
      scope.refuse(node, "`metadata_of`", "keep the value in a constant that the annotation is given too");
  } else if (node.kind === "methodCall") {
    const { name } = node.name;
    const { methods, callableFields } = namespace.program;
    const [advice, isOwn] = [
      METHODS.get(name),
      methods.has(name) || callableFields.has(name) || namespace.findValue(name),
    ];
    if (advice && !isOwn) scope.refuse(node.name, `the method \`${name}\``, advice);
    if (node.object.kind === "name" && !scope.declarationOf(node.object))
      for (const prefix of ["", "."]) checkCall(scope, `${prefix}${node.object.name}.${name}`, node);
    if (spanText(node.name) === ",")
      scope.warn(
        node.name,
        "upstream Shape lets the last key of `order by` decide, and not the first",
        "call `orderBy` for each key, the least important first",
      );
  }
}

function checkCall(scope: ModuleScope, name: string, node: Call | MethodCall): void {
  const [most, advice] = FUNCTIONS.get(name) ?? [Infinity, ""];
  const shown = name.replace(/^\.(\w+)\./, "$1::");
  if (node.args.length + node.named.length > most)
    scope.refuse(node, most < 0 ? `\`${shown}\`` : `this further argument of \`${shown}\``, advice);
}
