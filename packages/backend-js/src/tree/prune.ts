/**
 * Removes what is computed for nobody, and turns expressions that are there for their effects into statements.
 *
 *   const v = xs.length;                              =>    if (fits) xs.push(x); else xs = opPush(host, xs, x);
 *   xs = fits ? (xs.push(x), xs) : opPush(host, xs, x);
 *
 * Sound because only an expression that neither writes nor fails is dropped. It leaves each local's count of reads exact.
 */
import { truncate } from "@shapec/ir";
import { type Binding, type Expression, isRemovable, withOperand } from "./expressions.ts";
import type { Site } from "./sites.ts";
import { evaluate, type Statement, when } from "./statements.ts";

export function prune(body: Statement[]): void {
  countReadsIn(body);
  pruneList(body);
}

function countReadsIn(statements: readonly Statement[]): void {
  for (const { value, body, otherwise } of statements) {
    addReads(value, 1);
    if (body.length > 0) countReadsIn(body);
    if (otherwise.length > 0) countReadsIn(otherwise);
  }
}

function addReads(expression: Expression, count: number): void {
  if (expression.kind === "local") expression.attr.reads += count;
  for (const operand of expression.operands) addReads(operand, count);
}

/** Backwards, so that a definition is met after all that read it. */
function pruneList(statements: Statement[]): void {
  /** Last first. Until a statement changes, they are those that the list ends with. */
  let kept: Statement[] | undefined;
  for (let at = statements.length - 1; at >= 0; at--) {
    const statement = statements[at];
    if (statement.otherwise.length > 0) pruneList(statement.otherwise);
    if (statement.body.length > 0) pruneList(statement.body);
    if (!isOnlyForEffect(statement)) {
      kept?.push(statement);
      continue;
    }
    kept ??= statements.slice(at + 1).reverse();
    const remains = effectsOf(statement.value, statement.site);
    for (let i = remains.length - 1; i >= 0; i--) kept.push(remains[i]);
  }
  if (!kept) return;
  truncate(statements, kept.length);
  for (let i = 0; i < kept.length; i++) statements[i] = kept[kept.length - 1 - i];
}

function isOnlyForEffect({ kind, value, local, body, otherwise }: Statement): boolean {
  if (local) return local.attr.reads === 0;
  if (kind === "evaluate") return value.kind !== "set" || !isPlainSet(value.attr, value.operands[0]);
  return kind === "if" && body.length + otherwise.length === 0;
}

/** Whether the assignment is to stay as it is. */
function isPlainSet(binding: Binding, value: Expression): boolean {
  return binding.reads > 0 && value.attr !== binding && !mayKeep(binding, value);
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
  if (isPlainSet(expression.attr, value)) return [evaluate(expression, site)];
  if (expression.attr.reads === 0 || value.attr === expression.attr) return effectsOf(value, site);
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
