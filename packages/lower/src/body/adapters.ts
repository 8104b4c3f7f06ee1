/**
 * Functions as values. A call through a value knows nothing of its callee: it passes plain values, and None for what is
 * missing. A function that takes cells or has defaults is therefore called through an adapter, as is a built-in.
 */

import { Closure, help, newFunction, type Operand, type Span } from "@shapec/ir";
import {
  CONSTRUCTORS,
  type FunctionSymbol,
  signatureOf,
  type ValueSymbol,
  warnOfMissingLibrary,
} from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import { FUNCTION, newType, UNKNOWN } from "../model/static-type.ts";
import { resultType } from "../model/written-type.ts";
import { Body, literal, type Typed, typed, UNIT_VALUE } from "./body.ts";
import { construct } from "./builtin-calls.ts";
import type { Environment } from "./environment.ts";

/** Reports a use of a `comptime fn` in code that runs. */
export function checkCallable(b: Body, symbol: FunctionSymbol, span: Span): boolean {
  if (!symbol.decl.isComptime || b.comptime) return true;
  b.program.error(
    "comptime-only",
    `\`${symbol.label}\` is a \`comptime fn\`, which only compile-time code can use`,
    span,
    [help("wrap the call in `comptime { ... }`")],
  );
  return false;
}

export function valueOfSymbol(b: Body, symbol: ValueSymbol, node: Expr): Typed {
  if (symbol.kind === "builtin") return literal(new Closure(builtinAdapter(b, symbol.name, node), []), FUNCTION);
  if (symbol.kind === "opaque") warnOfMissingLibrary(b.program, symbol.name, node);
  if (symbol.kind === "opaque" || !checkCallable(b, symbol, node)) return b.opaque(`\`${symbol.name}\``, [], node);
  return literal(
    new Closure(dynamicEntry(b.environment, symbol), []),
    newType("function", "function", { signature: signatureOf(symbol), result: resultType(symbol) }),
  );
}

/** The function to call when the caller does not know the signature. */
export function dynamicEntry(environment: Environment, symbol: FunctionSymbol): string {
  const { params } = signatureOf(symbol);
  if (!params.some((param) => param.isCell || param.decl?.defaultValue)) return symbol.name;
  const { adapters } = environment.output;
  const name = adapters.get(symbol) ?? defineAdapter(environment, symbol, `${symbol.name}.value`, symbol.name);
  adapters.set(symbol, name);
  return name;
}

export function defineAdapter(environment: Environment, symbol: FunctionSymbol, name: string, callee: string): string {
  const span = symbol.decl.name;
  const b = new Body(environment, newFunction(name, symbol.label, span), symbol.namespace, undefined);
  const { params } = signatureOf(symbol);
  const given = params.map((param) => b.param(b.block, span, param.name));
  const args = params.map((param, i) => {
    const value = param.decl?.defaultValue ? noneAsUnit(b, given[i], span) : given[i];
    return param.isCell ? b.intrinsic(".as_cell", [value], span) : value;
  });
  b.return(b.named("call", callee, args, span), span);
  b.output.module.functions.set(name, b.finish());
  return name;
}

export function noneAsUnit(b: Body, value: Operand, span: Span): Operand {
  const done = b.label();
  b.require(b.op("is_none", [value], span), done, span, value);
  return b.join(done, span, UNIT_VALUE.value);
}

/** One for each use, so that a failure inside it points there. */
function builtinAdapter({ environment, namespace, methodArguments }: Body, builtin: string, node: Expr): string {
  const { program } = namespace;
  const b = new Body(
    environment,
    newFunction(program.uniqueName(`${builtin}.value`), builtin, node),
    namespace,
    undefined,
  );
  const { minArgs = 1, maxArgs = 1 } = program.host.builtin(builtin) ?? {};
  const least = builtin === "min" || builtin === "max" ? 2 : Math.min(Math.max(minArgs, 1), maxArgs);
  // `map` offers its callback an index, which is no optional argument.
  const most = builtin.startsWith(".") && !methodArguments?.includes(node) && maxArgs < Infinity ? maxArgs : least;
  const args = Array.from({ length: most }, () => b.param(b.block, node));
  // A module's function also takes its optional arguments, up to the last that is not None.
  for (let count = most; count > least; count--) {
    const fewer = b.label();
    b.divert(b.op("is_none", [args[count - 1]], node), fewer, node);
    b.return(b.named("builtin", builtin, args.slice(0, count), node), node);
    b.enter(fewer, node);
  }
  const isConstructor = CONSTRUCTORS.has(builtin);
  b.return(
    isConstructor
      ? construct(b, builtin, typed(args[0], UNKNOWN), node).value
      : b.named("builtin", builtin, args.slice(0, least), node),
    node,
  );
  b.output.module.functions.set(b.fn.name, b.finish());
  return b.fn.name;
}
