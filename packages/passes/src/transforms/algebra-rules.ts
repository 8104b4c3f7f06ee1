/**
 * The rules of `algebra`, as rows. A term is an int, a name that stands for any operand, or an operator with its terms.
 * A name in capitals stands only for a constant. `add` stands for `iadd` too, and so on, and the operands of `add`, `mul`,
 * `eq`, `ne` and the bitwise operators match in either order.
 *
 * A rule applies only where every operand and every matched result but a test's is known to be an int within 48 bits, and
 * nothing can fail. There, arithmetic is that of mathematics. A test tries each row against the interpreter.
 */
import type { ValueRange } from "../plugin-interface.ts";

export type Operator =
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "rem"
  | "neg"
  | "abs"
  | "bit_and"
  | "bit_or"
  | "bit_xor"
  | "bit_not"
  | "shl"
  | "shr"
  | "eq"
  | "ne"
  | "lt"
  | "le"
  | "gt"
  | "ge";

export type Tree = readonly [Operator, ...Term[]];
export type Term = number | boolean | string | Tree;

export interface Rule {
  readonly from: Tree;
  /** An operator within another must have only constants under it, so that it folds, and no new value can overflow. */
  readonly to: Term;
  readonly when?: (ranges: Readonly<Record<string, ValueRange>>) => boolean;
}

export const RULES: readonly Rule[] = [
  // Identities.
  { from: ["add", "x", 0], to: "x" },
  { from: ["sub", "x", 0], to: "x" },
  { from: ["sub", "x", "x"], to: 0 },
  { from: ["mul", "x", 1], to: "x" },
  { from: ["div", "x", 1], to: "x" },
  { from: ["div", "x", "x"], to: 1 },
  { from: ["rem", "x", "x"], to: 0 },
  { from: ["neg", ["neg", "x"]], to: "x" },
  { from: ["bit_and", "x", "x"], to: "x" },
  { from: ["bit_and", "x", -1], to: "x" },
  { from: ["bit_or", "x", "x"], to: "x" },
  { from: ["bit_or", "x", 0], to: "x" },
  { from: ["bit_xor", "x", "x"], to: 0 },
  { from: ["bit_xor", "x", 0], to: "x" },
  { from: ["bit_not", ["bit_not", "x"]], to: "x" },
  { from: ["shl", "x", 0], to: "x" },
  { from: ["shr", "x", 0], to: "x" },
  { from: ["eq", "x", "x"], to: true },
  { from: ["le", "x", "x"], to: true },
  { from: ["ge", "x", "x"], to: true },
  { from: ["ne", "x", "x"], to: false },
  { from: ["lt", "x", "x"], to: false },
  { from: ["gt", "x", "x"], to: false },
  // What cancels.
  { from: ["sub", ["add", "x", "y"], "y"], to: "x" },
  { from: ["sub", ["add", "y", "x"], "y"], to: "x" },
  { from: ["add", ["sub", "x", "y"], "y"], to: "x" },
  { from: ["sub", "x", ["sub", "x", "y"]], to: "y" },
  { from: ["add", "x", ["neg", "y"]], to: ["sub", "x", "y"] },
  { from: ["sub", "x", ["neg", "y"]], to: ["add", "x", "y"] },
  { from: ["bit_xor", ["bit_xor", "x", "y"], "y"], to: "x" },
  { from: ["bit_xor", ["bit_xor", "y", "x"], "y"], to: "x" },
  { from: ["div", ["mul", "x", "A"], "A"], to: "x" },
  { from: ["rem", ["mul", "x", "A"], "A"], to: 0 },
  // Constants come together.
  { from: ["add", ["add", "x", "A"], "B"], to: ["add", "x", ["add", "A", "B"]] },
  { from: ["add", ["sub", "x", "A"], "B"], to: ["add", "x", ["sub", "B", "A"]] },
  { from: ["add", ["sub", "A", "x"], "B"], to: ["sub", ["add", "A", "B"], "x"] },
  { from: ["sub", ["add", "x", "A"], "B"], to: ["add", "x", ["sub", "A", "B"]] },
  { from: ["sub", ["sub", "x", "A"], "B"], to: ["sub", "x", ["add", "A", "B"]] },
  { from: ["sub", ["sub", "A", "x"], "B"], to: ["sub", ["sub", "A", "B"], "x"] },
  { from: ["mul", ["mul", "x", "A"], "B"], to: ["mul", "x", ["mul", "A", "B"]] },
  {
    from: ["div", ["div", "x", "A"], "B"],
    to: ["div", "x", ["mul", "A", "B"]],
    when: ({ A, B }) => A.low > 0 && B.low > 0,
  },
  { from: ["add", ["mul", "x", "A"], ["mul", "x", "B"]], to: ["mul", "x", ["add", "A", "B"]] },
  { from: ["sub", ["mul", "x", "A"], ["mul", "x", "B"]], to: ["mul", "x", ["sub", "A", "B"]] },
  { from: ["add", ["mul", "x", "A"], "x"], to: ["mul", "x", ["add", "A", 1]] },
  { from: ["bit_and", ["bit_and", "x", "A"], "B"], to: ["bit_and", "x", ["bit_and", "A", "B"]] },
  { from: ["bit_or", ["bit_or", "x", "A"], "B"], to: ["bit_or", "x", ["bit_or", "A", "B"]] },
  { from: ["bit_xor", ["bit_xor", "x", "A"], "B"], to: ["bit_xor", "x", ["bit_xor", "A", "B"]] },
  // What ranges make needless.
  { from: ["abs", "x"], to: "x", when: ({ x }) => x.low >= 0 },
  { from: ["rem", "x", "y"], to: "x", when: ({ x, y }) => x.high < y.low && -x.low < y.low },
  {
    from: ["bit_and", "x", "A"],
    to: "x",
    when: ({ x, A }) => x.low >= 0 && x.high <= A.low && isPowerOfTwo(A.low + 1),
  },
];

function isPowerOfTwo(n: number): boolean {
  return n === 2 ** Math.round(Math.log2(n));
}
