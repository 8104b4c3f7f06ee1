/**
 * Operands with an effect, which show whether each is evaluated once and in order. Every probe has a function of its
 * own, so that analyses know as much of its result as they would of a plain operand.
 */
import { expression } from "./expressions.ts";
import { literal } from "./operations.ts";
import { anyType, nested, type Scope } from "./scope.ts";
import { update } from "./statements.ts";
import type { Type } from "./types.ts";

export function probe(scope: Scope, type: Type): string {
  const { choose } = scope;
  const globals = scope.variables.filter(({ mutable, global }) => mutable && global);
  const result = (): string => literal(inside(scope), type);
  return choose.weighted([
    [3, () => call(scope, "", `print(${choose.newId()}); ${result()}`)],
    [2, () => call(scope, expression(scope, type), `print(${choose.newId()}); given`)],
    [2, () => probeAround(scope, type, expression(scope, choose.chance(50) ? type : anyType(scope)))],
    [globals.length && 3, () => call(scope, "", `${update(inside(scope), choose.named(globals))}; ${result()}`)],
  ]);
}

/** Prints the argument, and gives something else. */
export function probeAround(scope: Scope, type: Type, argument: string): string {
  return call(scope, argument, `print(given); ${literal(inside(scope), type)}`);
}

function inside(scope: Scope): Scope {
  return nested(scope, { variables: [], functions: [], self: undefined, room: 0, pure: true });
}

function call({ choose, program }: Scope, argument: string, body: string): string {
  const name = program.names.function(choose.newId());
  const annotation = choose.chance(60) ? "@outlined " : "";
  program.declarations.push(`${annotation}fn ${name}(${argument && "given"}) { ${body} }`);
  return `${name}(${argument})`;
}
