/** Names the locals of a finished function, and finds which of them must be declared at its top. */
import type { Binding, Expression } from "./expressions.ts";
import { Names } from "./names.ts";
import type { FunctionTree, Statement } from "./statements.ts";

/** Every variable takes room on the stack, so a function keeps any more than these in an array. */
const MAX_VARIABLES = 1000;
const SPILLED = "$0";

/** What the function's `let` declares. */
export function declareLocals({ params, body }: FunctionTree): string[] {
  const scopes = new Scopes();
  for (const { attr } of params) scopes.note(attr, TOP);
  scopes.visit(body);
  const names = new Names((name) => scopes.mentioned.has(name));
  const declared: string[] = [];
  let [count, unnamed, spilled] = [0, 0, 0];
  for (const binding of scopes.bindings) {
    const isParam = count++ < params.length;
    if (!isParam && count > MAX_VARIABLES) {
      binding.identifier = `${SPILLED}[${spilled++}]`;
      continue;
    }
    binding.identifier = binding.hint === undefined ? `$${++unnamed}` : names.fresh(binding.hint);
    binding.isConst = binding.scope !== TOP;
    if (!isParam && !binding.isConst) declared.push(binding.identifier);
  }
  return spilled > 0 ? [...declared, `${SPILLED} = new Array(${spilled}).fill(null)`] : declared;
}

/** The scope of a local that is not a constant of the list of statements that defines it. */
const TOP = 0;

class Scopes {
  /** In the order of their first mention. */
  readonly bindings: Binding[] = [];
  /** The outer names that a local could hide. */
  readonly mentioned = new Set<string>();
  /** By scope. Lists of statements are numbered as they are met. */
  private readonly isOpen = [true];

  note(binding: Binding, scope: number): void {
    if (binding.scope === undefined) this.bindings.push(binding);
    binding.scope = scope;
  }

  visit(statements: readonly Statement[]): void {
    const scope = this.isOpen.push(true) - 1;
    for (const { value, local, body, otherwise } of statements) {
      this.visitExpression(value);
      if (local) this.note(local.attr, scope);
      if (body.length > 0) this.visit(body);
      if (otherwise.length > 0) this.visit(otherwise);
    }
    this.isOpen[scope] = false;
  }

  private visitExpression(expression: Expression): void {
    if (expression.kind === "name") this.mentioned.add(expression.attr);
    else if (expression.kind === "local" || expression.kind === "set") {
      const { scope } = expression.attr;
      if (scope === undefined || !this.isOpen[scope]) this.note(expression.attr, TOP);
    }
    for (const operand of expression.operands) this.visitExpression(operand);
  }
}
