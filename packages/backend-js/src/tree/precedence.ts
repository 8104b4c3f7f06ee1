/** How tightly each form of expression binds, from which the printer knows where parentheses go. */
import type { Comparison, Expression, Infix, Logical } from "./expressions.ts";

export const Level = {
  Sequence: 0,
  Assignment: 1,
  Or: 2,
  And: 3,
  Bits: 4,
  Comparison: 5,
  Sum: 6,
  Product: 7,
  Prefix: 8,
  Member: 9,
};

/** An operator's own level, and the least that its left and right operands may have. Some are stricter than JavaScript. */
type Precedence = readonly [own: number, left: number, right: number];

const COMPARING: Precedence = [Level.Comparison, Level.Sum, Level.Sum];
const ADDING: Precedence = [Level.Sum, Level.Sum, Level.Product];
const MULTIPLYING: Precedence = [Level.Product, Level.Product, Level.Prefix];
const ON_BITS: Precedence = [Level.Bits, Level.Prefix, Level.Prefix];

const PRECEDENCE: Readonly<Record<Infix | Comparison | Logical, Precedence>> = {
  "??": [Level.Assignment, Level.Prefix, Level.Prefix],
  "||": [Level.Or, Level.Or, Level.Bits],
  "&&": [Level.And, Level.And, Level.And],
  "&": ON_BITS,
  "|": ON_BITS,
  "^": ON_BITS,
  "<<": ON_BITS,
  ">>": ON_BITS,
  ">>>": ON_BITS,
  "===": COMPARING,
  "!==": COMPARING,
  "<": COMPARING,
  "<=": COMPARING,
  ">": COMPARING,
  ">=": COMPARING,
  instanceof: COMPARING,
  "+": ADDING,
  "-": ADDING,
  "*": MULTIPLYING,
  "/": MULTIPLYING,
  "%": MULTIPLYING,
  "**": [Level.Product, Level.Member, Level.Member],
};

export interface Operator {
  /** With the spaces around it. */
  readonly text: string;
  readonly level: number;
  readonly left: number;
  readonly right: number;
}

const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  Object.entries(PRECEDENCE).map(([symbol, [level, left, right]]) => [
    symbol,
    { text: ` ${symbol} `, level, left, right },
  ]),
);

export function operatorOf(symbol: Infix | Comparison | Logical): Operator {
  return OPERATORS.get(symbol) as Operator;
}

export function levelOf(expression: Expression): number {
  switch (expression.kind) {
    case "placed":
      return levelOf(expression.first);
    case "sequence":
      return Level.Sequence;
    case "set":
    case "assignment":
    case "conditional":
    case "arrow":
      return Level.Assignment;
    case "infix":
    case "comparison":
    case "logical":
      return operatorOf(expression.attr).level;
    case "prefix":
    case "optional member":
    case "object":
      return Level.Prefix;
    case "literal":
      // A number may have a sign, and would take the dot of a member for its own.
      return typeof expression.attr === "number" || typeof expression.attr === "bigint" ? Level.Prefix : Level.Member;
    default:
      return Level.Member;
  }
}
