/** Names the locals of a finished function, and finds which of them must be declared at its top. */
import type { Binding, Expression } from "./expressions.ts";
import { Names } from "./names.ts";
import { bodiesIn, expressionIn, type FunctionTree, type Statement } from "./statements.ts";

/** Every variable takes room on the stack, so a function keeps any more than these in an array. */
const MAX_VARIABLES = 1000;
const SPILLED = "$0";

/** What the function's `let` declares. */
export function declareLocals({ params, body }: FunctionTree): string[] {
  const mentioned = new Set<string>();
  /** For each local, the statements that define it, if it is a constant. */
  const scopes = new Map<Binding, readonly Statement[] | undefined>(params.map(({ attr }) => [attr, undefined]));
  const open = new Set<readonly Statement[] | undefined>();

  const visitExpression = (expression: Expression): void => {
    if (expression.kind === "name") mentioned.add(expression.attr);
    const isLocal = expression.kind === "local" || expression.kind === "set";
    if (isLocal && !open.has(scopes.get(expression.attr))) scopes.set(expression.attr, undefined);
    for (const operand of expression.operands) visitExpression(operand);
  };
  const visit = (statements: readonly Statement[]): void => {
    open.add(statements);
    for (const statement of statements) {
      const expression = expressionIn(statement);
      if (expression) visitExpression(expression);
      if (statement.kind === "define") scopes.set(statement.local.attr, statements);
      for (const inner of bodiesIn(statement)) visit(inner);
    }
    open.delete(statements);
  };
  visit(body);

  const names = new Names((name) => mentioned.has(name));
  const declared: string[] = [];
  let [count, unnamed, spilled] = [0, 0, 0];
  for (const [binding, scope] of scopes) {
    const isParam = count++ < params.length;
    if (!isParam && count > MAX_VARIABLES) {
      binding.identifier = `${SPILLED}[${spilled++}]`;
      continue;
    }
    binding.identifier = binding.hint === undefined ? `$${++unnamed}` : names.fresh(binding.hint);
    binding.isConst = scope !== undefined;
    if (!isParam && !binding.isConst) declared.push(binding.identifier);
  }
  return spilled > 0 ? [...declared, `${SPILLED} = new Array(${spilled}).fill(null)`] : declared;
}
