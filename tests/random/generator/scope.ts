import type { Choices } from "./choices.ts";
import type { Names } from "./names.ts";
import type { Namesake } from "./namesakes.ts";
import type { Type } from "./types.ts";

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  readonly mutable: boolean;
  /** Closures may not capture a reference parameter. */
  readonly reference?: boolean;
  readonly global?: boolean;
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

/** What holds throughout one program. Each has only a few of the features, so that those meet each other often. */
export interface Program {
  readonly names: Names;
  /** Items that the code generated so far needs. */
  readonly declarations: string[];
  /** The weight of probes among expressions. */
  readonly probes: number;
  /** Whether values may break their declared types. */
  readonly loose: boolean;
  namesake: Namesake | undefined;
  /** How many more expressions may nest. Many small programs find more than a few large ones. */
  budget: number;
}

/** What the code being generated may use. */
export interface Scope {
  readonly choose: Choices;
  readonly program: Program;
  readonly isTopLevel: boolean;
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
  return { ...scope, variables: [...scope.variables], room: scope.room - 1, isTopLevel: false, ...changes };
}

export function declare(scope: Scope, type: Type, mutable: boolean, { mayShadow = false } = {}): Variable {
  const { variables, isTopLevel } = scope;
  const id = scope.choose.newId();
  const name = scope.program.names.variable(id, mayShadow && !mutable && !isTopLevel);
  const shadowed = variables.findIndex((other) => other.name === name);
  if (shadowed >= 0) variables.splice(shadowed, 1);
  const variable = { id, name, type, mutable, global: isTopLevel };
  variables.push(variable);
  return variable;
}

export function anyType({ choose, types }: Scope): Type {
  return choose.of(types);
}

export function braces(lines: readonly string[]): string {
  if (lines.length === 1 && !lines[0].includes("\n")) return `{ ${lines[0]} }`;
  return `{\n${lines.map((line) => `  ${line.replaceAll("\n", "\n  ")}\n`).join("")}}`;
}
