/**
 * Runs compile-time code. It is lowered like any other, but into a module of its own, so that none of it reaches the
 * program and it can call nothing of the program's.
 */
import {
  constant,
  type Diagnostic,
  Float,
  type Func,
  forEachMention,
  help,
  intOf,
  MAX_EXHAUSTED,
  note,
  requiredConstantError,
  type Span,
  type Value,
  warning,
} from "@shapec/ir";
import type { FunctionSymbol, Namespace, Program } from "@shapec/resolve";
import type { Directive, Expr, ExtendDecl } from "@shapec/syntax";
import { lowerFunction } from "../body/functions.ts";
import { defineFunction } from "./items.ts";
import { type Expansion, isBroken, lowerAside } from "./state.ts";

/** The module constant that `implements` searches. */
export const IMPLEMENTED = "comptime.implemented";
/**
 * Compile-time code has one way to tell anything but its result: it prints. A directive or `warning` prints this mark,
 * its site, and the type and text of its value.
 */
export const MARK = "\0";

/** For one evaluation, which may print in a loop. */
const MAX_WARNINGS = 100;

export interface Issued {
  readonly node: Directive | ExtendDecl;
  /** Undefined unless it is None, a bool, an int, a number or a string. */
  readonly value: Value | undefined;
}

export interface Evaluated {
  readonly value: Value;
  readonly directives: readonly Issued[];
}

/** Undefined after an error, which is reported at `site`. */
export function evaluateCode(
  expansion: Expansion,
  namespace: Namespace,
  body: Expr,
  site: Span,
): Evaluated | undefined {
  const { program } = namespace;
  const spec = {
    name: program.uniqueName("comptime"),
    label: "comptime",
    span: site,
    params: [],
    body,
    comptime: true,
  };
  const fn = lowerAside(expansion, expansion.comptime, () => lowerFunction(expansion.environment, namespace, spec));
  return fn && evaluateCall(expansion, program, fn, [], site);
}

export function evaluateCall(
  expansion: Expansion,
  program: Program,
  fn: Func,
  args: readonly Value[],
  site: Span,
): Evaluated | undefined {
  const { comptime, issuers, implemented, exhausted } = expansion;
  const { functions, globals } = comptime.module;
  functions.set(fn.name, fn);
  if (!link(expansion, program, fn) || exhausted >= MAX_EXHAUSTED) return undefined;
  if ((globals.get(IMPLEMENTED)?.initial?.attr as Value[] | undefined)?.length !== implemented.length) {
    globals.set(IMPLEMENTED, { name: IMPLEMENTED, mutable: false, span: site, initial: constant([...implemented]) });
  }
  const outcome = expansion.environment.host.evaluate(comptime.module, fn, args);
  const directives: Issued[] = [];
  const warnings = new Map<string, Diagnostic>();
  for (const line of outcome.output) {
    const [mark, index, type, ...words] = line.split(" ");
    const node = mark === MARK ? issuers[Number(index)] : undefined;
    if (node && node.kind !== "call") directives.push({ node, value: decode(type, words.join(" ")) });
    else if (warnings.size >= MAX_WARNINGS) continue;
    else if (node) warnings.set(line, warning("comptime-warning", words.join(" "), site, [note("raised here", node)]));
    else warnings.set(line, warning("comptime-output", `printed at compile time: ${line}`, site));
  }
  program.diagnostics.push(...warnings.values());
  if (outcome.kind === "value") return { value: outcome.value, directives };
  if (outcome.kind === "limit") expansion.exhausted++;
  program.diagnostics.push(requiredConstantError({ ...outcome, code: outcome.kind }, site));
  return undefined;
}

function decode(type: string, text: string): Value | undefined {
  if (type === "string") return text;
  if (type === "int") return /^-?\d+$/.test(text) ? intOf(BigInt(text)) : undefined;
  if (type === "number") return new Float(Number(text));
  if (type === "bool") return text === "true";
  return type === "none" ? null : undefined;
}

/** Whatever calls a function with an error is not run, and reports nothing more. */
export function lowerWaiting(expansion: Expansion, symbol: FunctionSymbol): void {
  const { waiting, comptime, broken } = expansion;
  waiting.delete(symbol.name);
  broken.add(symbol.name);
  const isSound = lowerAside(expansion, comptime, () => {
    defineFunction(expansion, symbol);
    return true;
  });
  if (isSound) broken.delete(symbol.name);
}

/** Lowers each `comptime fn` that the function can reach. False if one has an error, or something else is called. */
function link(expansion: Expansion, program: Program, root: Func): boolean {
  const { comptime, waiting, linked, broken } = expansion;
  const reached = new Set([root]);
  let isComplete = true;
  const need = (name: string, span: Span): void => {
    const symbol = waiting.get(name);
    if (symbol) lowerWaiting(expansion, symbol);
    const callee = comptime.module.functions.get(name);
    if (callee && !broken.has(name)) {
      if (!linked.has(callee)) reached.add(callee);
      return;
    }
    isComplete = false;
    if (broken.has(name)) return;
    program.error("not-const", `compile-time code cannot call \`${name}\`, which is not a \`comptime fn\``, span, [
      help("declare it with `comptime fn`"),
    ]);
  };
  for (const fn of reached) {
    if (isBroken(fn)) isComplete = false;
    forEachMention(fn, (name, _kind, span) => need(name, span));
  }
  if (isComplete) for (const fn of reached) linked.add(fn);
  return isComplete;
}
