/** Calls of built-in functions, and of `Some`, `Ok` and `Err`. */

import { constant, ERR, OK, type Operand, type Span, warning } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import {
  accepts,
  type BuiltinHint,
  type BuiltinSymbol,
  CONSTRUCTORS,
  describeArity,
  parameterNames,
} from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import { containing, INT, OPTION, RESULT, UNKNOWN } from "../model/static-type.ts";
import { resultOf } from "../model/written-type.ts";
import { lowerStored, recordOf } from "./aggregates.ts";
import { type CallSite, UNKNOWN_NAME } from "./arguments.ts";
import { type Body, NONE_VALUE, type Typed, typed } from "./body.ts";
import { callFunction, lowerArguments } from "./calls.ts";
import { mayOverload, overloaded } from "./dispatch.ts";
import { lowerExpr } from "./expressions.ts";
import { dateReader } from "./library-literals.ts";
import { typeArgument, typeParameterOf } from "./type-arguments.ts";

const CONSTRUCTOR: BuiltinHint = { minArgs: 1, maxArgs: 1, overloads: [] };

export function callBuiltin(b: Body, { name, replaced }: BuiltinSymbol, leading: Operand[], site: CallSite): Typed {
  const given = leading.length + site.args.length;
  const hint = CONSTRUCTORS.has(name) ? CONSTRUCTOR : (b.program.host.builtin(name) as BuiltinHint);
  const fits = accepts(hint, given);
  if (replaced && (!fits || site.named.length > 0)) return callFunction(b, replaced(), leading, site);
  if (site.named.length > 0) return callWithNames(b, name, hint, leading, site);
  if (!fits) {
    lowerArguments(b, leading, site);
    const message = describeArity(name.slice(name.lastIndexOf(".") + 1), hint.minArgs, hint.maxArgs, given);
    // Only the arity of a free function has ever stopped a compilation.
    return name.includes(".") ? failIfRun(b, message, site) : b.errorUnlessLenient("arity", message, site);
  }
  if (hint === CONSTRUCTOR)
    return construct(b, name, leading[0] ? typed(leading[0], UNKNOWN) : lowerStored(b, site.args[0]), site);
  if (name === "len" && b.program.overloadsOperators && leading.length === 0) return lowerLen(b, site);
  const at = given > 1 && name.startsWith(".") ? typeParameterOf(hint) - leading.length : -1;
  const described = at >= 0 && at < site.args.length ? typeArgument(b, site.args[at]) : undefined;
  const args =
    name === "print"
      ? site.args.map((arg) => interpolated(b, arg))
      : described
        ? site.args.toSpliced(at, 1)
        : site.args;
  const values = lowerArguments(b, leading, args === site.args ? site : { ...site, args });
  const operands = described ? values.toSpliced(leading.length + at, 0, described) : values;
  const chosen = name === "DateTime.parse" ? dateReader(operands) : given === 1 ? taggedIfWanted(b, name) : name;
  return typed(b.named("builtin", chosen, operands, site), resultOf(hint, name));
}

/** In a file that imports the `Json` enum, `parse` gives one, as upstream's does. */
function taggedIfWanted({ namespace, program }: Body, name: string): string {
  if (name !== ".json.parse") return name;
  for (let scope: Namespace | undefined = namespace; scope; scope = scope.parent) {
    const importsJson = scope.declarations.some(
      (item) =>
        (item.kind === "import" || item.kind === "use") &&
        item.path[0]?.name === "std" &&
        item.path.at(-1)?.name === "json_value",
    );
    if (importsJson && program.host.builtin(".json.__parse_tagged")) return ".json.__parse_tagged";
  }
  return name;
}

/** Named arguments may come in any order, but must fill the next parameters without a gap. */
function callWithNames(b: Body, name: string, hint: BuiltinHint, leading: Operand[], site: CallSite): Typed {
  const values = lowerArguments(b, leading, { ...site, named: [] });
  const named = new Map(site.named.map((argument) => [argument.name.name, lowerExpr(b, argument.value).value]));
  const params = parameterNames(b.program.host.builtin(name) ?? CONSTRUCTOR);
  const rest = params
    .slice(values.length, values.length + site.named.length)
    .flatMap((param) => named.get(param) ?? []);
  if (hint.maxArgs < Infinity && rest.length === site.named.length && accepts(hint, values.length + rest.length)) {
    return typed(b.named("builtin", name, [...values, ...rest], site), resultOf(hint, name));
  }
  return b.opaque(UNKNOWN_NAME, [...values, ...named.values()], site.named[0]);
}

function lowerLen(b: Body, site: CallSite): Typed {
  const { value, type } = lowerExpr(b, site.args[0]);
  const builtin = (): Typed => typed(b.named("builtin", "len", [value], site), INT);
  return mayOverload(b, "operator len", type) ? overloaded(b, "operator len", type, [value], site, builtin) : builtin();
}

function failIfRun(b: Body, message: string, span: Span): Typed {
  b.program.diagnostics.push(warning("will-fail", `this fails if it runs: ${message}`, span));
  b.fail(constant(message), span);
  return NONE_VALUE;
}

/** `print` interpolates even a plain string. */
function interpolated(b: Body, node: Expr): Expr {
  return (node.kind === "string" && b.namespace.bodies.templateOf(node)) || node;
}

/** `Some(x)` is just `x`. */
export function construct(b: Body, name: string, { value, type }: Typed, span: CallSite | Expr): Typed {
  if (name === "Some") return typed(value, containing(OPTION, type));
  return typed(recordOf(b, name === "Ok" ? OK : ERR, [value], span), name === "Ok" ? containing(RESULT, type) : RESULT);
}
