/**
 * Removes what is computed for nobody, and turns expressions that are there for their effects into statements.
 *
 *   const v = xs.length;                              =>    if (fits) xs.push(x); else xs = opPush(host, xs, x);
 *   xs = fits ? (xs.push(x), xs) : opPush(host, xs, x);
 *
 * Sound because only an expression that neither writes nor fails is dropped. It leaves each local's count of reads exact.
 */
import { type Binding, type Expression, isRemovable, withOperand } from "./expressions.ts";
import type { Site } from "./sites.ts";
import { bodiesIn, evaluate, expressionIn, type Statement, when } from "./statements.ts";

export function prune(body: Statement[]): void {
  countReadsIn(body);
  pruneList(body);
}

function countReadsIn(statements: readonly Statement[]): void {
  for (const statement of statements) {
    const expression = expressionIn(statement);
    if (expression) addReads(expression, 1);
    for (const body of bodiesIn(statement)) countReadsIn(body);
  }
}

function addReads(expression: Expression, count: number): void {
  if (expression.kind === "local") expression.attr.reads += count;
  for (const operand of expression.operands) addReads(operand, count);
}

/** Backwards, so that a definition is met after all that read it. */
function pruneList(statements: Statement[]): void {
  const kept: Statement[] = [];
  for (let statement = statements.pop(); statement; statement = statements.pop()) {
    const bodies = bodiesIn(statement);
    for (let i = bodies.length - 1; i >= 0; i--) pruneList(bodies[i]);
    const remains = "value" in statement && isOnlyForEffect(statement) && effectsOf(statement.value, statement.site);
    if (!remains) kept.push(statement);
    else for (let i = remains.length - 1; i >= 0; i--) kept.push(remains[i]);
  }
  for (let i = kept.length - 1; i >= 0; i--) statements.push(kept[i]);
}

function isOnlyForEffect(statement: Statement): boolean {
  if (statement.kind === "define") return statement.local.attr.reads === 0;
  return statement.kind === "if" ? statement.yes.length + statement.no.length === 0 : statement.kind === "evaluate";
}

function effectsOf(expression: Expression, site: Site | undefined): Statement[] {
  const { operands } = expression;
  if (isRemovable(expression)) {
    addReads(expression, -1);
    return [];
  }
  if (expression.kind === "sequence") return operands.flatMap((operand) => effectsOf(operand, site));
  if (expression.kind === "conditional") {
    return [when(operands[0], effectsOf(operands[1], site), effectsOf(operands[2], site), site)];
  }
  if (expression.kind !== "set") return [evaluate(expression, site)];
  const [value] = operands;
  if (expression.attr.reads === 0 || value.attr === expression.attr) return effectsOf(value, site);
  if (!mayKeep(expression.attr, value)) return [evaluate(expression, site)];
  const setting = (part: Expression): Statement[] => effectsOf(withOperand(expression, 0, part), site);
  const parts = value.operands;
  if (value.kind === "conditional") return [when(parts[0], setting(parts[1]), setting(parts[2]), site)];
  return [...parts.slice(0, -1).flatMap((part) => effectsOf(part, site)), ...setting(parts[parts.length - 1])];
}

/** Whether one way through the expression ends in the variable's own value. */
function mayKeep(binding: Binding, { kind, attr, operands }: Expression): boolean {
  if (kind === "conditional") return mayKeep(binding, operands[1]) || mayKeep(binding, operands[2]);
  return kind === "sequence" ? mayKeep(binding, operands[operands.length - 1]) : kind === "local" && attr === binding;
}
