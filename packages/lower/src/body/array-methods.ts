/**
 * Static kinds through the built-in methods of arrays. In `ints.map(|x| x + x)` they choose the int operator, as in
 * `for x in ints`, so the call does not take on the effects of other types' overloads, `Display` or `Drop`.
 */
import type { Expr, MethodCall } from "@shapec/syntax";
import { ARRAY, BOOL, elementOf, INT, STRING, type Type, UNKNOWN } from "../model/static-type.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { lowerLambda } from "./functions.ts";

const each = <T>(names: string, value: T): [string, T][] => names.split(" ").map((name) => [name, value]);

/** "subset" is an array of the receiver's elements. */
const RESULTS: ReadonlyMap<string, Type | "subset"> = new Map<string, Type | "subset">([
  ...each("filter where sort reverse slice take skip takeWhile skipWhile unique distinct", "subset" as const),
  ...each("map select flatMap", ARRAY),
  ...each("some every any all includes", BOOL),
  ...each("forEach find sum reduce", UNKNOWN),
  ["join", STRING],
]);

/** Undefined unless the call is of a method that this file knows, on an array. */
export function lowerArrayMethod(b: Body, receiver: Typed, node: MethodCall): Typed | undefined {
  const { name } = node.name;
  const known = receiver.type.kind === "array" ? RESULTS.get(name) : undefined;
  if (!known || node.named.length > 0 || node.args.some(({ kind }) => kind === "reference")) return undefined;
  // Only ints are followed: `number` would also turn the division of ints in the array into that of floats.
  const ofInts = elementOf(receiver.type) === INT;
  const isIntFold = ofInts && (name === "sum" || (name === "reduce" && isPlainInt(node.args[1])));
  const given = isIntFold ? [INT, INT] : ofInts && name !== "reduce" ? [INT] : [];
  const args = node.args.map((arg) => (arg.kind === "lambda" ? lowerLambda(b, arg, given) : lowerExpr(b, arg)).value);
  const result = known === "subset" ? (ofInts ? receiver.type : ARRAY) : isIntFold ? INT : known;
  return typed(b.named("method", name, [receiver.value, ...args], node), result);
}

function isPlainInt(node: Expr | undefined): boolean {
  return node?.kind === "int" && !node.width;
}
