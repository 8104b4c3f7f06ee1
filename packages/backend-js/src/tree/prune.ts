/**
 * Removes what is computed for nobody, and turns expressions that are there for their effects into statements.
 *
 *   const v = xs.length;                              =>    if (fits) xs.push(x); else xs = opPush(host, xs, x);
 *   xs = fits ? (xs.push(x), xs) : opPush(host, xs, x);
 *
 * Sound because only an expression that neither writes nor fails is dropped. It leaves each local's count of reads exact.
 */
import { type Assignment, type Binding, type Expression, isRemovable, set } from "./expressions.ts";
import type { Site } from "./sites.ts";
import { StatementStack } from "./stack.ts";
import { evaluate, type Statement, when } from "./statements.ts";

const kept = new StatementStack();

export function prune(body: Statement[]): Statement[] {
  countReadsIn(body);
  return pruned(body);
}

function countReadsIn(statements: readonly Statement[]): void {
  for (const { value, body, otherwise } of statements) {
    addReads(value, 1);
    if (body.length > 0) countReadsIn(body);
    if (otherwise.length > 0) countReadsIn(otherwise);
  }
}

function addReads(expression: Expression, count: number): void {
  const { first, second, third } = expression;
  if (first) addReads(first, count);
  else if (expression.kind === "local") expression.attr.reads += count;
  if (second) addReads(second, count);
  if (third) addReads(third, count);
}

/** Backwards, so that a definition is met after all that read it. */
function pruned(statements: Statement[]): Statement[] {
  const start = kept.height;
  let isChanged = false;
  for (let at = statements.length - 1; at >= 0; at--) {
    const statement = statements[at];
    if (statement.otherwise.length > 0) statement.otherwise = pruned(statement.otherwise);
    if (statement.body.length > 0) statement.body = pruned(statement.body);
    if (isOnlyForEffect(statement)) {
      if (!isChanged) for (let later = statements.length - 1; later > at; later--) kept.push(statements[later]);
      isChanged = true;
      const { height } = kept;
      keepEffects(statement.value, statement.site);
      kept.reverse(height);
    } else if (isChanged) kept.push(statement);
  }
  if (!isChanged) return statements;
  kept.reverse(start);
  return kept.take(start);
}

function isOnlyForEffect({ kind, value, local, body, otherwise }: Statement): boolean {
  if (local) return local.attr.reads === 0;
  if (kind === "evaluate") return !isStatement(value);
  return kind === "if" && body.length + otherwise.length === 0;
}

/** Whether the expression is to stay as it is, though nobody reads its value. */
function isStatement(expression: Expression): boolean {
  if (expression.kind === "set") return expression.attr.reads > 0 && !mayKeep(expression.attr, expression.first, true);
  return expression.kind !== "sequence" && expression.kind !== "conditional" && !isRemovable(expression);
}

function keepEffects(expression: Expression, site: Site | undefined): void {
  if (isStatement(expression)) kept.push(evaluate(expression, site));
  else if (isRemovable(expression)) addReads(expression, -1);
  else if (expression.kind !== "set") keepParts(expression, undefined, site);
  else if (expression.attr.reads === 0 || expression.first.attr === expression.attr)
    keepEffects(expression.first, site);
  else keepParts(expression.first, expression, site);
}

/** Of a conditional or a sequence. Its value goes where `assignment` puts its own, if anywhere. */
function keepParts(whole: Expression, assignment: Assignment | undefined, site: Site | undefined): void {
  if (whole.kind === "conditional") {
    const start = kept.height;
    keepEffects(assignment ? set(assignment, whole.second) : whole.second, site);
    const yes = kept.take(start);
    keepEffects(assignment ? set(assignment, whole.third) : whole.third, site);
    kept.push(when(whole.first, yes, kept.take(start), site));
  } else if (whole.kind === "sequence") {
    keepEffects(whole.first, site);
    if (whole.third) keepEffects(whole.second, site);
    const last = whole.third ?? whole.second;
    keepEffects(assignment ? set(assignment, last) : last, site);
  }
}

/** Whether one way through the expression ends in the variable's own value. */
function mayKeep(binding: Binding, value: Expression, isWhole = false): boolean {
  if (value.kind === "conditional") return mayKeep(binding, value.second) || mayKeep(binding, value.third);
  if (value.kind === "sequence") return mayKeep(binding, value.third ?? value.second);
  return value.attr === binding && (isWhole || value.kind === "local");
}
