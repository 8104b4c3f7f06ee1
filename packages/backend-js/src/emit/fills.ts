/**
 * Shape makes a table by pushing in a loop, and a large JavaScript array grows slowly. So a loop that only counts and
 * pushes the same values is preceded by a statement that does its work at once, after which it has none left:
 *
 *   if (flags.length === 0 && isWorthFilling(n - i)) { flags = filledWith(host, n - i, true); i = n; }
 *   while (i < n) { flags.push(true); i = i + 1; }
 */
import { type Block, OPS, type Operand } from "@shapec/ir";
import { type FunctionKinds, K, type KindFact, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import type { Arg } from "./operation.ts";
import { HOST, type Unit } from "./unit.ts";
import { convert } from "./values.ts";

/** An array of `count` times the value, which needs no mark. */
export function filledArray(unit: Unit, count: js.Expression, item: Arg, array: KindFact): js.Expression {
  const value = convert(unit, item, partOf(array, "items"));
  if (!(item.fact.kinds & K.None) && unit.packed.has(array)) return unit.invoke("packedWith", HOST, count, value);
  return unit.invoke(partOf(array, "items").unboxed ? "filledWithDouble" : "filledWith", HOST, count, value);
}

/** Whether the block starts a loop of one test and one block, which has an instruction for each parameter. */
export function mayFill(header: Block): boolean {
  const { params, insts, exit } = header;
  const [test] = insts;
  if (insts.length !== 1 || exit.value !== test || exit.op !== "branch" || (test.op !== "lt" && test.op !== "le"))
    return false;
  const body = exit.edges[0].target;
  if (body.exit.op !== "jump" || body.exit.edges[0].target !== header || body.params.length > 0) return false;
  return body.insts.length === params.length && params.length >= 2;
}

/** The statement for the way into `header`, if that starts such a loop. */
export function fillBefore(
  header: Block,
  unit: Unit,
  kinds: FunctionKinds,
  arg: (operand: Operand) => Arg,
): js.Statement | undefined {
  if (!mayFill(header)) return undefined;
  const { params, insts, exit } = header;
  const [test, body] = [insts[0], exit.edges[0].target];
  const [back] = body.exit.edges;
  const varying = new Set<Operand>([...params, test, ...body.insts]);
  const [counter, bound] = test.args;
  if (varying.has(bound) || !test.args.every((operand) => kinds.of(operand).kinds === K.Int)) return undefined;
  const tables: [table: Arg, value: Arg][] = [];
  for (const [i, param] of params.entries()) {
    const { op, args } = back.args[i];
    if (args[0] !== param || args.length !== 2 || varying.has(args[1])) return undefined;
    if (param === counter && OPS[op].operator === "add" && args[1].op === "const" && args[1].attr === 1) continue;
    // Pushing a collection would mark it.
    if (op !== "push" || kinds.of(param).kinds !== K.Array || kinds.of(args[1]).kinds & K.Container) return undefined;
    tables.push([arg(param), arg(args[1])]);
  }
  if (tables.length === params.length) return undefined;
  const [from, limit] = [arg(counter).value as js.Local, arg(bound).value];
  const end = test.op === "le" ? js.infix(limit, "+", js.literal(1)) : limit;
  const count = js.infix(end, "-", from);
  const tests = tables.map(([{ value }]) => js.compare(js.member(value, "length"), "===", js.ZERO));
  const fills = tables.map(([table, item]) =>
    js.define(table.value as js.Local, filledArray(unit, count, item, table.fact)),
  );
  return js.when(js.and(tests.reduce(js.and), unit.compute("isWorthFilling", count)), [...fills, js.define(from, end)]);
}
