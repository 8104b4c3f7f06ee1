/**
 * Puts a value that is read once where it is read, and tests where a person would write them.
 *
 *   while (true) {                          while (i < size(xs)) {
 *     const v1 = size(xs);           =>       ...
 *     const v2 = i < v1;                    }
 *     if (v2) {} else break;
 *     ...
 *
 * Instructions are translated one by one, with locals and literals for operands, so this is the only place where an
 * expression with an effect moves. It moves only into the next statement, to a position that is always evaluated, and
 * past nothing that it does not commute with. So it is still evaluated exactly once, and in order.
 */
import {
  commute,
  Does,
  type Expression,
  eagerOperands,
  type Local,
  logical,
  opposite,
  placed,
  TRUE,
  withOperand,
} from "./expressions.ts";
import { bodiesIn, type Definition, type If, type Loop, type Statement, when } from "./statements.ts";

/** These keep lines readable, and bound both the work and how deeply expressions nest. */
const MAX_MOVED_SIZE = 14;
const MAX_HOST_SIZE = 60;

/** The counts of reads must be exact. */
export function nest(statements: Statement[]): void {
  let length = 0;
  for (let statement of statements) {
    for (const body of bodiesIn(statement)) nest(body);
    for (; length > 0 && "value" in statement; length--) {
      const previous = statements[length - 1];
      const value: Expression | undefined = previous.kind === "define" ? merged(previous, statement.value) : undefined;
      if (!value) break;
      statement = { ...statement, value };
    }
    if (statement.kind === "if") statement = tidyIf(statement);
    else if (statement.kind === "while") statement = tidyLoop(statement);
    statements[length++] = statement;
    if (statement.kind === "return" || statement.kind === "break" || statement.kind === "continue") break;
  }
  statements.length = length;
}

/** A long value, or one that the user has named, keeps its line unless it is only copied. */
function merged({ local, value, site }: Definition, host: Expression): Expression | undefined {
  if (local.attr.reads !== 1 || host.size > MAX_HOST_SIZE) return undefined;
  const isCopied = host === local || (host.kind === "set" && host.operands[0] === local);
  if (!isCopied && (local.attr.hint !== undefined || value.size > MAX_MOVED_SIZE)) return undefined;
  return substitute(host, local, site && value.effects & Does.Act ? placed(site, value) : value);
}

/** Undefined unless the local is reached for certain, before anything that must stay after `value`. */
function substitute(host: Expression, local: Local, value: Expression): Expression | undefined {
  if (host === local) return value;
  for (let i = 0; i < eagerOperands(host); i++) {
    const operand = substitute(host.operands[i], local, value);
    if (operand) return withOperand(host, i, operand);
    if (!commute(host.operands[i], value)) return undefined;
  }
  return undefined;
}

/** Gives the `if` something in its first arm, and folds an `if` that is all of that arm into its test. */
function tidyIf(statement: If): If {
  const { value, yes, no, site } = statement;
  if (yes.length === 0 && no.length > 0) return tidyIf(when(opposite(value), no, yes, site));
  const [inner] = yes;
  if (no.length > 0 || yes.length !== 1 || inner.kind !== "if" || inner.no.length > 0) return statement;
  return when(both(value, inner.value, inner), inner.yes, [], site);
}

/** A first statement that only decides whether to leave becomes part of the loop's test. */
function tidyLoop(loop: Loop): Loop {
  const [first, ...body] = loop.body;
  if (first?.kind !== "if" || first.no.length > 0) return loop;
  const [leave] = first.yes;
  if (leave?.kind !== "break" || (leave.label !== undefined && leave.label !== loop.label)) return loop;
  const goesOn = opposite(first.value);
  if (loop.test === TRUE) return { ...loop, test: goesOn, site: first.site, body };
  return { ...loop, test: both(loop.test, goesOn, first), body };
}

function both(first: Expression, second: Expression, { site }: If): Expression {
  return logical(first, "&&", site && second.effects & Does.Act ? placed(site, second) : second);
}
