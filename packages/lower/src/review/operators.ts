/** The types that operators give, where those of the operands make them certain. */
import type { Binary } from "@shapec/syntax";
import { ANYTHING, builtinType, isSame, type WrittenType } from "./declared-types.ts";
import { present } from "./members.ts";
import { isCore } from "./mismatch.ts";

export const NUMBERS = ["int", "number"];

export function typeOfBinary(op: Binary["op"], left: WrittenType, right: WrittenType): WrittenType {
  const bool = builtinType("bool");
  if (op === "==" || op === "!=") return bool;
  if (op === "&&" || op === "||") return left === bool && right === bool ? bool : ANYTHING;
  if (op === "??") return isSame(present(left), right) ? right : ANYTHING;
  if (op === "+" && left.name === "string" && isCore(right)) return left;
  if (op === "+" && left.name === "array" && isSame(left, right)) return left;
  if (!NUMBERS.includes(left.name) || !NUMBERS.includes(right.name)) return ANYTHING;
  if (["<", "<=", ">", ">="].includes(op)) return bool;
  return !["+", "-", "*", "/", "%"].includes(op) ? ANYTHING : left === right ? left : builtinType("number");
}
