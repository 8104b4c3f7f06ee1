/** Names the locals of a finished function, and finds which of them must be declared at its top. */
import { appended } from "@shapec/ir";
import type { Binding, Expression } from "./expressions.ts";
import { Names } from "./names.ts";
import type { FunctionTree, Statement } from "./statements.ts";

/** Every variable takes room on the stack, so a function keeps any more than these in an array. */
const MAX_VARIABLES = 1000;
const SPILLED = "$0";

/** The scope of a local that is not a constant of the list of statements that defines it. */
const TOP = 0;

/** The identifiers of locals without a name, by their number. */
const NUMBERED: string[] = [SPILLED];

/** Whether its definition also declares it, rather than the top of the function. */
export function isConst({ scope }: Binding): boolean {
  return scope !== TOP;
}

/** It serves one function after another, with the same tables. */
export class Scopes {
  private readonly names = new Names();
  /** In the order of their first mention. */
  private readonly bindings: Binding[] = [];
  private bindingCount = 0;
  /** By scope. Lists of statements are numbered as they are met. */
  private readonly isOpen = [true];
  private scopeCount = 1;

  /** Gives what the function's `let` declares. */
  nameLocals({ params, body }: FunctionTree): string[] {
    this.names.forget();
    this.bindingCount = 0;
    this.scopeCount = 1;
    for (const { attr } of params) this.note(attr, TOP);
    this.visit(body);
    let declared: string[] = [];
    let [unnamed, spilled] = [0, 0];
    for (let at = 0; at < this.bindingCount; at++) {
      const binding = this.bindings[at];
      const isParam = at < params.length;
      if (!isParam && at >= MAX_VARIABLES) {
        binding.identifier = `${SPILLED}[${spilled++}]`;
        binding.scope = TOP;
        continue;
      }
      binding.identifier = binding.hint === undefined ? numbered(++unnamed) : this.names.fresh(binding.hint);
      if (!isParam && !isConst(binding)) declared = appended(declared, binding.identifier);
    }
    if (spilled > 0) declared.push(`${SPILLED} = new Array(${spilled}).fill(null)`);
    return declared;
  }

  private note(binding: Binding, scope: number): void {
    if (binding.scope === undefined) this.bindings[this.bindingCount++] = binding;
    binding.scope = scope;
  }

  private visit(statements: readonly Statement[]): void {
    const scope = this.scopeCount++;
    this.isOpen[scope] = true;
    for (const { value, local, body, otherwise } of statements) {
      this.visitExpression(value);
      if (local) this.note(local.attr, scope);
      if (body.length > 0) this.visit(body);
      if (otherwise.length > 0) this.visit(otherwise);
    }
    this.isOpen[scope] = false;
  }

  private visitExpression(expression: Expression): void {
    if (expression.kind === "local" || expression.kind === "set") {
      const { scope } = expression.attr;
      if (scope === undefined || !this.isOpen[scope]) this.note(expression.attr, TOP);
    } else if (expression.kind === "name" || expression.kind === "invocation") this.names.avoid(expression.attr);
    const { first, second, third } = expression;
    if (first) this.visitExpression(first);
    if (second) this.visitExpression(second);
    if (third) this.visitExpression(third);
  }
}

function numbered(number: number): string {
  if (number === NUMBERED.length) NUMBERED.push(`$${number}`);
  return NUMBERED[number];
}
