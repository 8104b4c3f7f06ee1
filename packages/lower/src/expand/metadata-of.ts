/**
 * `metadata_of(NAME)` reads a module variable, to which the evaluation of metadata gives its value. `metadata_of(f(x))`
 * runs the handlers of `f` on the arguments that they need, as ordinary code, so it folds where those are constant.
 */
import { constant, type Func, forEachUse, help, type Operand, paramsOf, type Span, UNIT } from "@shapec/ir";
import { type FunctionSymbol, mentionedNames, resolvePath, signatureOf, valueNamed, wordsOf } from "@shapec/resolve";
import type { Call, Expr, MethodCall, Name } from "@shapec/syntax";
import { checkArity, omitted, reportNamed } from "../body/arguments.ts";
import { type Body, NONE_VALUE, type Typed, typed } from "../body/body.ts";
import { lowerExpr } from "../body/expressions.ts";
import { reportUndefined } from "../body/names.ts";
import { findVariable } from "../body/variables.ts";
import { objectValue } from "../model/constants.ts";
import { UNKNOWN } from "../model/static-type.ts";
import { typeOfSymbol } from "../model/written-type.ts";
import { describeDefinition, lowerHandler } from "./definitions.ts";
import { argumentFunction, paramsOfItem, readsOf } from "./items.ts";
import type { Expansion } from "./state.ts";
import { paramName } from "./target.ts";
import { findUses } from "./uses.ts";

const USAGE = help(
  "name a function or a type, as in `metadata_of(ema)`, or write a call, as in `metadata_of(ema(xs, 14))`",
);

export function lowerMetadataOf(expansion: Expansion, b: Body, node: Call): Typed {
  if (node.args.length !== 1 || node.named.length > 0)
    return b.error("arity", "`metadata_of` takes one argument", node, [USAGE]);
  if (b.comptime) return b.error("not-const", "compile-time code runs before metadata is known", node);
  const [subject] = node.args;
  if (subject.kind === "methodCall") {
    const { value, type } = lowerExpr(b, subject.object);
    const method = b.program.methods.get(subject.name.name)?.get(type.name);
    if (method) return resolved(expansion, b, method, [value], subject);
    return b.error("not-const", "`metadata_of` cannot tell which declared method this is", subject.name, [
      help(`name its type, as in \`metadata_of(Type::${subject.name.name}(value))\``),
    ]);
  }
  const named = subject.kind === "call" ? subject.callee : subject;
  const symbol = functionNamed(b, named);
  if (symbol)
    return subject.kind === "call"
      ? resolved(expansion, b, symbol, [], subject)
      : known(expansion, b, symbol.decl.name, node);
  const type =
    subject.kind === "name"
      ? b.namespace.find("types", subject.name)
      : subject.kind === "path" && b.namespace.findPath("types", wordsOf(subject.segments));
  if (type && "decl" in type) return known(expansion, b, type.decl.name, node);
  if (named.kind === "name" && !findVariable(b, named) && !valueNamed(b.namespace, named.name))
    return reportUndefined(b, named, "function");
  return b.error("not-const", "`metadata_of` needs something that the program declares", subject, [USAGE]);
}

function functionNamed(b: Body, node: Expr): FunctionSymbol | undefined {
  const found =
    node.kind === "path"
      ? b.program.quietly(() => resolvePath(b.namespace, node.segments))
      : node.kind === "name" && !findVariable(b, node)
        ? valueNamed(b.namespace, node.name)
        : undefined;
  if (found?.kind === "associated") return b.program.methods.get(found.name.name)?.get(typeOfSymbol(found.owner).name);
  return found?.kind === "function" ? found : found?.kind === "builtin" ? found.replaced?.() : undefined;
}

function known({ described, output }: Expansion, b: Body, declared: Name, span: Span): Typed {
  let name = described.get(declared);
  if (name === undefined) {
    name = b.program.uniqueName(`${declared.name}.metadata`);
    described.set(declared, name);
    output.module.globals.set(name, { name, mutable: false, span: declared, initial: undefined });
  }
  return typed(b.named("get_global", name, [], span), UNKNOWN);
}

/** One argument of a handler: the function that computes it, with the parameters that it takes and those that it uses. */
interface Input {
  readonly callee: string;
  readonly reads: readonly number[];
  readonly used: readonly number[];
}

function resolved(
  expansion: Expansion,
  b: Body,
  symbol: FunctionSymbol,
  leading: Operand[],
  site: Call | MethodCall,
): Typed {
  const { decl, namespace } = symbol;
  const params = paramsOfItem(symbol);
  const uses = findUses(expansion, namespace, decl.annotations, "function").filter(
    ({ definition }) => describeDefinition(expansion, definition).metadata,
  );
  if (uses.some(({ node }) => node.args.some((arg) => expansion.resolving.has(arg))))
    return b.error("not-const", `the metadata of \`${symbol.label}\` needs itself`, site);
  const inputs = uses.map(({ node, definition }) => {
    const mentioned = mentionedNames(definition.handlers.metadata?.body as Expr);
    for (const { defaultValue } of definition.decl.params) if (defaultValue) mentionedNames(defaultValue, mentioned);
    return definition.decl.params.map((param, at): Input | undefined => {
      const argument = node.args[at];
      if (!argument || !mentioned.has(paramName(param))) return undefined;
      const fn = once(expansion, argument, `${decl.name.name}.argument`, (name) =>
        argumentFunction(expansion, namespace, name, argument, params),
      );
      const reads = readsOf(argument, params);
      return { callee: fn.name, reads, used: reads.filter((_, i) => isUsed(fn, paramsOf(fn)[i])) };
    });
  });
  const needed = new Set(inputs.flat().flatMap((input) => input?.used ?? []));
  const given = lowerNeeded(b, symbol, leading, site, needed);
  if (!given) return b.broken(site);
  if (needed.size === 0) return known(expansion, b, decl.name, site);
  const results = uses.map(({ definition }, i): Operand => {
    const handler = definition.handlers.metadata as NonNullable<typeof definition.handlers.metadata>;
    const fn = once(expansion, handler, `${definition.decl.name.name}.metadata`, (name) =>
      lowerHandler(expansion, definition, handler, name, definition.decl.params),
    );
    const args = inputs[i].map((input) =>
      input
        ? b.call(
            input.callee,
            input.reads.map((at) => given[at]),
            site,
          )
        : constant(UNIT),
    );
    return b.intrinsic(".merge", [constant(objectValue({})), b.call(fn.name, args, site)], site);
  });
  return typed(
    results.reduce((first, second) => stacked(b, first, second, site)),
    UNKNOWN,
  );
}

/** The function for this piece of source, lowered into the current module unless it is there. */
function once(
  { resolvers, resolving, output, program }: Expansion,
  source: Span,
  stem: string,
  lower: (name: string) => Func,
): Func {
  const name = resolvers.get(source) ?? program.uniqueName(stem);
  resolvers.set(source, name);
  const { functions } = output.module;
  if (!functions.has(name)) {
    resolving.add(source);
    functions.set(name, lower(name));
    resolving.delete(source);
  }
  return functions.get(name) as Func;
}

function isUsed({ blocks }: Func, param: Operand): boolean {
  let found = false;
  for (const block of blocks) forEachUse(block, (operand) => (found ||= operand === param));
  return found;
}

/** One operand for each parameter. Only the needed arguments are evaluated, in the order written. Undefined after an error. */
function lowerNeeded(
  b: Body,
  symbol: FunctionSymbol,
  leading: readonly Operand[],
  site: Call | MethodCall,
  needed: ReadonlySet<number>,
): Operand[] | undefined {
  const signature = signatureOf(symbol);
  const { params } = signature;
  const rest = params.at(-1)?.decl?.pattern.kind === "restPattern" ? params.length - 1 : Infinity;
  const operands: (Operand | undefined)[] = [...leading];
  const pass = (node: Expr, at: number): void => {
    const value = node.kind === "reference" ? node.operand : node;
    operands[at] = (needed.has(Math.min(at, rest)) ? lowerExpr(b, value) : NONE_VALUE).value;
  };
  for (const [i, node] of site.args.entries()) pass(node, leading.length + i);
  for (const { name, value } of site.named) {
    const at = params.findIndex((param) => param.name === name.name);
    if (at < 0 || operands[at] !== undefined) return reportNamed(b, signature, name, at >= 0) || undefined;
    pass(value, at);
  }
  if (rest < Infinity) operands[rest] = b.op("array", operands.splice(rest) as Operand[], site);
  if (!checkArity(b, signature, operands, leading.length, site)) return undefined;
  return params.map((param, at) => operands[at] ?? omitted(param));
}

/** The first wins a clash and keeps its keys in front; `code_lens` lists are joined. */
function stacked(b: Body, first: Operand, second: Operand, span: Span): Operand {
  const merged = b.intrinsic(".merge", [b.intrinsic(".merge", [first, second], span), first], span);
  const done = b.label();
  const apart = b.label();
  for (const side of [first, second])
    b.require(b.intrinsic(".has_field", [side, constant("code_lens")], span), apart, span);
  const lenses = [first, second].map((side) => b.named("field", "code_lens", [side], span));
  b.goto(done, span, b.named("set_field", "code_lens", [merged, b.op("add", lenses, span)], span));
  b.enter(apart, span);
  return b.join(done, span, merged);
}
