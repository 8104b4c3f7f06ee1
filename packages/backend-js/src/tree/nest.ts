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
import { truncate } from "@shapec/ir";
import {
  commute,
  Does,
  type Expression,
  type Local,
  logical,
  type Mutable,
  opposite,
  placed,
  TRUE,
} from "./expressions.ts";
import type { Site } from "./sites.ts";
import { isJump, isLeading, loop, type Statement, when } from "./statements.ts";

/** These keep lines readable, and bound both the work and how deeply expressions nest. */
const MAX_MOVED_SIZE = 14;
const MAX_HOST_SIZE = 60;

/** The counts of reads must be exact. */
export function nest(statements: Statement[]): void {
  let length = 0;
  for (let statement of statements) {
    if (statement.body.length > 0) nest(statement.body);
    if (statement.otherwise.length > 0) nest(statement.otherwise);
    for (; length > 0 && isLeading(statement); length--) {
      const value = merged(statements[length - 1], statement.value);
      if (!value) break;
      statement.value = value;
    }
    if (statement.kind === "if") statement = tidyIf(statement);
    else if (statement.kind === "while") statement = tidyLoop(statement);
    statements[length++] = statement;
    if (statement.kind === "return" || isJump(statement)) break;
  }
  truncate(statements, length);
}

/** A long value, or one that the user has named, keeps its line unless it is only copied. */
function merged({ local, value, site }: Statement, host: Expression): Expression | undefined {
  if (local?.attr.reads !== 1 || host.size > MAX_HOST_SIZE) return undefined;
  const isCopied = host === local || (host.kind === "set" && host.first === local);
  if (!isCopied && (local.attr.hint !== undefined || value.size > MAX_MOVED_SIZE)) return undefined;
  return substitute(host, local, value, value.effects & Does.Act ? site : undefined);
}

/**
 * Undefined unless the local is reached for certain, before anything that must stay after `value`. Nodes are shared, but
 * not those above a local that is read once, so they are changed in place.
 */
function substitute(host: Expression, local: Local, value: Expression, site: Site | undefined): Expression | undefined {
  if (host === local) return site ? placed(site, value) : value;
  const { kind } = host;
  const eager = kind === "arrow" ? 0 : kind === "conditional" || kind === "logical" ? 1 : 3;
  for (let i = 0; i < eager; i++) {
    const operand = i === 0 ? host.first : i === 1 ? host.second : host.third;
    if (!operand) break;
    const { size } = operand;
    const changed = substitute(operand, local, value, site);
    if (changed) {
      const parent: Pick<Mutable<Expression>, "first" | "second" | "third" | "effects" | "size"> = host;
      if (i === 0) parent.first = changed;
      else if (i === 1) parent.second = changed;
      else parent.third = changed;
      parent.effects |= changed.effects;
      parent.size += changed.size - size;
      return host;
    }
    if (!commute(operand, value)) break;
  }
  return undefined;
}

/** Gives the `if` something in its first arm, and folds an `if` that is all of that arm into its test. */
function tidyIf(statement: Statement): Statement {
  const { value, body, otherwise, site } = statement;
  if (body.length === 0 && otherwise.length > 0) return tidyIf(when(opposite(value), otherwise, body, site));
  if (otherwise.length > 0 || body.length !== 1) return statement;
  const [inner] = body;
  if (inner.kind !== "if" || inner.otherwise.length > 0) return statement;
  return when(both(value, inner.value, inner), inner.body, otherwise, site);
}

/** A first statement that only decides whether to leave becomes part of the loop's test. */
function tidyLoop(statement: Statement): Statement {
  const { value, body, label, site } = statement;
  const first = body.at(0);
  if (first?.kind !== "if" || first.otherwise.length > 0) return statement;
  const leave = first.body.at(0);
  if (leave?.kind !== "break" || (leave.label !== undefined && leave.label !== label)) return statement;
  const goesOn = opposite(first.value);
  if (value === TRUE) return loop("while", goesOn, body.slice(1), label, first.site);
  return loop("while", both(value, goesOn, first), body.slice(1), label, site);
}

function both(first: Expression, second: Expression, { site }: Statement): Expression {
  return logical(first, "&&", site && second.effects & Does.Act ? placed(site, second) : second);
}
