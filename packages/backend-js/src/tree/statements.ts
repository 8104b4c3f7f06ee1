/** JavaScript statements and functions. All statements have the same fields, so that one walk serves for every kind. */
import { Does, type Expression, type Local, name, set, TRUE } from "./expressions.ts";
import type { Site } from "./sites.ts";

/** These start by evaluating `value`, once. No case of a `switch` falls through. */
type Leading = "define" | "evaluate" | "return" | "if" | "switch";

export interface Statement {
  readonly kind: Leading | "while" | "do" | "block" | "case" | "break" | "continue" | "try" | "throw";
  /** For a loop its test; true where there is none. */
  value: Expression;
  readonly site: Site | undefined;
  /** What a `define` defines. */
  readonly local: Local | undefined;
  readonly label: string | undefined;
  /** For an `if` its first arm, and for a `switch` its cases, which are numbered from 0. */
  body: Statement[];
  otherwise: Statement[];
}

export interface FunctionTree {
  readonly name: string;
  /** What call stacks call it. */
  readonly label: string;
  /** Undefined if it stands for no function of the source, so that call stacks leave it out. */
  readonly site: Site | undefined;
  readonly params: readonly Local[];
  /** Whether the last parameter takes all further arguments. */
  readonly hasRest?: boolean;
  readonly body: Statement[];
}

/** Nothing is ever added to it. */
export const NOTHING: Statement[] = [];

function statement(
  kind: Statement["kind"],
  value: Expression,
  site: Site | undefined,
  local?: Local,
  label?: string,
  body = NOTHING,
  otherwise = NOTHING,
): Statement {
  return { kind, value, site, local, label, body, otherwise };
}

/** A function that stands for none of the source. */
export function auxiliary(name: string, params: readonly Local[], body: Statement[]): FunctionTree {
  return { name, label: "", site: undefined, params, body };
}

export function evaluate(value: Expression, site?: Site): Statement {
  return statement("evaluate", value, site);
}

/** Gives a value to a local of either sort. */
export function define(local: Local, value: Expression, site?: Site): Statement {
  return local.effects & Does.ReadLocal ? evaluate(set(local, value), site) : statement("define", value, site, local);
}

export function give(value: Expression, site?: Site): Statement {
  return statement("return", value, site);
}

export function when(test: Expression, yes: Statement[], no = NOTHING, site?: Site): Statement {
  return statement("if", test, site, undefined, undefined, yes, no);
}

export function select(value: Expression, cases: readonly Statement[][]): Statement {
  const body = cases.map((each) => statement("case", TRUE, undefined, undefined, undefined, each));
  return statement("switch", value, undefined, undefined, undefined, body);
}

export function loop(
  kind: "while" | "do",
  test: Expression,
  body: Statement[],
  label?: string,
  site?: Site,
): Statement {
  return statement(kind, test, site, undefined, label, body);
}

export function block(label: string, body: Statement[]): Statement {
  return statement("block", TRUE, undefined, undefined, label, body);
}

/** What the handler of an `attempt` has caught. */
export const THROWN: Expression = name("$thrown");

/** `prune` and `nest` know nothing of exceptions, so a function that has these two is printed as it is made. */
export function attempt(body: Statement[], handler: Statement[]): Statement {
  return statement("try", THROWN, undefined, undefined, undefined, body, handler);
}

export function raise(value: Expression): Statement {
  return statement("throw", value, undefined);
}

export function jump(kind: "break" | "continue", label?: string): Statement {
  return statement(kind, TRUE, undefined, undefined, label);
}

export const BREAK: Statement = jump("break");
export const CONTINUE: Statement = jump("continue");

export function isLeading({ kind }: Statement): boolean {
  return kind === "define" || kind === "evaluate" || kind === "if" || kind === "return" || kind === "switch";
}

export function isJump({ kind }: Statement): boolean {
  return kind === "break" || kind === "continue";
}

export function effectsIn(statements: readonly Statement[]): number {
  let effects = 0;
  for (const { value, body, otherwise } of statements) {
    effects |= value.effects;
    if (body.length + otherwise.length > 0) effects |= effectsIn(body) | effectsIn(otherwise);
  }
  return effects;
}
