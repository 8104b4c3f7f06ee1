import { runModule } from "@shapec/consteval";
import { parseIr, SourceFile } from "@shapec/ir";
import { describe } from "@shapec/runtime";
import { makeLiteral } from "@shapec/stdlib";

export function moduleOf(text) {
  const parsed = parseIr(new SourceFile("test.sir", text), undefined, makeLiteral);
  if (parsed._tag === "Left") throw new Error(`line ${parsed.left[0].line}: ${parsed.left[0].message}`);
  return parsed.right;
}

/** Output, then the value or the failure with its call stack. */
export function observe(module) {
  const lines = [];
  const result = runModule(module, { print: (line) => lines.push(`prints: ${line}`) });
  if (result._tag === "Right") return [...lines, `gives: ${describe(result.right)}`];
  return [
    ...lines,
    ...[result.left, ...result.left.notes].map(({ line, message }) => `fails, line ${line}: ${message}`),
  ];
}
