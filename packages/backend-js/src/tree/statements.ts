/** JavaScript statements and functions. */
import { type Expression, type Local, set } from "./expressions.ts";
import type { Site } from "./sites.ts";

/** A statement that starts by evaluating `value`, once. */
interface Leading<Kind> {
  readonly kind: Kind;
  readonly value: Expression;
  readonly site: Site | undefined;
}

export type Definition = Leading<"define"> & { readonly local: Local };
export type If = Leading<"if"> & { readonly yes: Statement[]; readonly no: Statement[] };

export interface Loop {
  readonly kind: "while" | "do";
  readonly label: string | undefined;
  readonly test: Expression;
  readonly site: Site | undefined;
  readonly body: Statement[];
}

export type Statement =
  | Definition
  | Leading<"evaluate" | "return">
  | If
  /** No case falls through. */
  | (Leading<"switch"> & { readonly cases: Statement[][] })
  | Loop
  | { readonly kind: "block"; readonly label: string; readonly body: Statement[] }
  | { readonly kind: "break" | "continue"; readonly label: string | undefined };

export interface FunctionTree {
  readonly name: string;
  readonly site: Site;
  readonly params: readonly Local[];
  readonly body: Statement[];
}

export function evaluate(value: Expression, site?: Site): Statement {
  return { kind: "evaluate", value, site };
}

/** Gives a value to a local of either sort. */
export function define(local: Local, value: Expression, site?: Site): Statement {
  return local.attr.isReassigned ? evaluate(set(local, value), site) : { kind: "define", value, site, local };
}

export function when(value: Expression, yes: Statement[], no: Statement[] = [], site?: Site): If {
  return { kind: "if", value, site, yes, no };
}

export function expressionIn(statement: Statement): Expression | undefined {
  return "value" in statement ? statement.value : "test" in statement ? statement.test : undefined;
}

const NO_BODIES: readonly Statement[][] = [];

export function bodiesIn(statement: Statement): readonly Statement[][] {
  if (statement.kind === "if") return [statement.yes, statement.no];
  if (statement.kind === "switch") return statement.cases;
  return "body" in statement ? [statement.body] : NO_BODIES;
}

export function effectsIn(statements: readonly Statement[]): number {
  let effects = 0;
  for (const statement of statements) {
    effects |= expressionIn(statement)?.effects ?? 0;
    for (const body of bodiesIn(statement)) effects |= effectsIn(body);
  }
  return effects;
}
