import type { Choices } from "./choices.ts";
import type { Type } from "./types.ts";

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  readonly mutable: boolean;
  /** Closures may not capture a reference parameter. */
  readonly reference?: boolean;
}

export interface Signature {
  readonly id: number;
  readonly name: string;
  readonly params: readonly Variable[];
  readonly returns: Type;
  readonly pure: boolean;
  /** Whether it takes, before `params`, a small int that bounds its recursion. */
  readonly recursive: boolean;
}

/** What the code being generated may use. */
export interface Scope {
  readonly choose: Choices;
  /** A statement that declares a variable appends it. */
  readonly variables: Variable[];
  readonly functions: readonly Signature[];
  /** The types that this program favours, so that its variables meet each other. */
  readonly types: readonly Type[];
  /** Whether printing and changing outer variables are ruled out. */
  readonly pure: boolean;
  /** Whether operations that are likely to fail are allowed. */
  readonly risky: boolean;
  /** How much more nesting is allowed. */
  readonly room: number;
  readonly inLoop: boolean;
  /** What `return` must give; none at top level. */
  readonly returns: Type | undefined;
  /** The enclosing function, where it may call itself. */
  readonly self: Signature | undefined;
}

export function nested(scope: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...scope, variables: [...scope.variables], room: scope.room - 1, ...changes };
}

export function declare(scope: Scope, type: Type, mutable: boolean): Variable {
  const id = scope.choose.newId();
  const variable = { id, name: `v${id}`, type, mutable };
  scope.variables.push(variable);
  return variable;
}

export function anyType({ choose, types }: Scope): Type {
  return choose.of(types);
}

export function braces(lines: readonly string[]): string {
  if (lines.length === 1 && !lines[0].includes("\n")) return `{ ${lines[0]} }`;
  return `{\n${lines.map((line) => `  ${line.replaceAll("\n", "\n  ")}\n`).join("")}}`;
}
