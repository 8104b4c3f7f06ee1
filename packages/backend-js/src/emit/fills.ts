/**
 * Shape makes a table by pushing in a loop, and a large JavaScript array grows slowly. So a loop that only counts and
 * pushes the same values is preceded by a statement that does its work at once, after which it has none left:
 *
 *   if (flags.length === 0 && isWorthFilling(n - i)) { flags = new Array(n - i).fill(true); i = n; }
 *   while (i < n) { flags.push(true); i = i + 1; }
 */
import type { Block, Operand } from "@shapec/ir";
import { type FunctionKinds, K, partOf } from "@shapec/passes";
import type { Arg } from "./operation.ts";
import { infix } from "./syntax.ts";
import type { Unit } from "./unit.ts";

/** The statement for the way into `header`, if that starts such a loop. */
export function fillBefore(
  header: Block,
  unit: Unit,
  kinds: FunctionKinds,
  arg: (operand: Operand) => Arg,
): string | undefined {
  const { params, insts, exit } = header;
  const [test] = insts;
  if (insts.length !== 1 || exit.value !== test || exit.op !== "branch" || (test.op !== "lt" && test.op !== "le"))
    return undefined;
  const body = exit.edges[0].target;
  const [back] = body.exit.edges;
  if (body.exit.op !== "jump" || back.target !== header || body.params.length > 0) return undefined;
  if (body.insts.length !== params.length || params.length < 2) return undefined;
  const varying = new Set<Operand>([...params, test, ...body.insts]);
  const [counter, bound] = test.args;
  if (varying.has(bound) || !test.args.every((operand) => kinds.of(operand).kinds === K.Int)) return undefined;
  const tables: [table: Arg, value: Arg][] = [];
  for (const [i, param] of params.entries()) {
    const { op, args } = back.args[i];
    if (args[0] !== param || args.length !== 2 || varying.has(args[1])) return undefined;
    if (param === counter && (op === "add" || op === "iadd") && args[1].op === "const" && args[1].attr === 1) continue;
    // Pushing a collection would mark it.
    if (op !== "push" || kinds.of(param).kinds !== K.Array || kinds.of(args[1]).kinds & K.Holder) return undefined;
    tables.push([arg(param), arg(args[1])]);
  }
  if (tables.length === params.length) return undefined;
  const end = test.op === "le" ? infix(arg(bound).text, "+", "1") : arg(bound).text;
  const count = infix(end, "-", arg(counter).text);
  const tests = [...tables.map(([{ text }]) => `${text}.length === 0`), unit.call("isWorthFilling", count)];
  const fills = tables.map(([table, { text, fact }]) => {
    const value = unit.convert(text, fact, partOf(table.fact, "items"));
    return `${table.text} = new Array(${count}).fill(${value});`;
  });
  return `if (${tests.join(" && ")}) { ${fills.join(" ")} ${arg(counter).text} = ${end}; }`;
}
