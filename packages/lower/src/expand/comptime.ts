/** `comptime` blocks, and the functions and directives that exist only inside them. */
import {
  constant,
  Float,
  forEachClosureIn,
  help,
  literalSize,
  MAX_CONSTANT_DEPTH,
  NONE,
  type Operand,
  type Span,
  type Value,
} from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { describeArity } from "@shapec/resolve";
import type { Call, Comptime, Directive, ExtendDecl } from "@shapec/syntax";
import { type Body, literal, NONE_VALUE, type Typed, typed, UNIT_VALUE } from "../body/body.ts";
import { lowerExpr } from "../body/expressions.ts";
import { findVariable } from "../body/variables.ts";
import { objectValue } from "../model/constants.ts";
import { ARRAY, BOOL, INT, NUMBER, STRING, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { applyDirectives, declareAdded, newSubject } from "./directives.ts";
import { evaluateCode, IMPLEMENTED, MARK } from "./evaluation.ts";
import type { Expansion } from "./state.ts";

/** The most parts that a block's value may have. It becomes a literal of the program. */
const MAX_RESULT_SIZE = 10_000_000;

/** The same everywhere, so that the same source always compiles to the same bytes. */
const BUILD_CONFIG = { debug: false, target_arch: "js", target_os: "node", version: "0.1.8" };

/** A block is evaluated where it is lowered, so one in dead code is evaluated too. */
export function lowerComptime(expansion: Expansion, b: Body, node: Comptime): Typed {
  if (b.comptime && !expansion.values.has(node)) return lowerExpr(b, node.body);
  const value = valueOfBlock(expansion, b.namespace, node);
  return value === undefined ? b.broken(node) : literal(value, typeOfValue(value));
}

function valueOfBlock(expansion: Expansion, namespace: Namespace, node: Comptime): Value | undefined {
  const { values } = expansion;
  if (!values.has(node)) {
    values.set(node, undefined);
    const evaluated = evaluateCode(expansion, namespace, node.body, node);
    if (!evaluated) return undefined;
    const subject = newSubject(namespace, "expression", "", undefined);
    applyDirectives(expansion, subject, evaluated.directives, node);
    declareAdded(subject);
    values.set(node, asConstant(namespace, evaluated.value, node));
  }
  return values.get(node);
}

/** The value, if a program can hold it as a literal. Else undefined, with an error. */
export function asConstant({ program }: Namespace, value: Value, site: Span): Value | undefined {
  let isPlain = literalSize(value, MAX_RESULT_SIZE) !== Infinity;
  if (isPlain) forEachClosureIn(value, () => (isPlain = false));
  if (isPlain) return value;
  program.error("const-eval", "this compile-time value cannot be written as a literal", site, [
    help(`give scalars, strings, dates, collections, objects and enums, nested at most ${MAX_CONSTANT_DEPTH} deep`),
  ]);
  return undefined;
}

function typeOfValue(value: Value): StaticType {
  if (typeof value === "number") return INT;
  if (typeof value === "string") return STRING;
  if (typeof value === "boolean") return BOOL;
  return value instanceof Float ? NUMBER : Array.isArray(value) ? ARRAY : UNKNOWN;
}

interface ComptimeBuiltin {
  readonly arity: number;
  lower(expansion: Expansion, b: Body, node: Call): Typed;
}

const BUILTINS: ReadonlyMap<string, ComptimeBuiltin> = new Map<string, ComptimeBuiltin>([
  ["error", { arity: 1, lower: (_, b, node) => lowerError(b, node) }],
  ["warning", { arity: 1, lower: lowerWarning }],
  ["implements", { arity: 2, lower: (_, b, node) => lowerImplements(b, node) }],
  ["build_config", { arity: 0, lower: () => literal(objectValue(BUILD_CONFIG), UNKNOWN) }],
]);

export function isComptimeBuiltin(name: string): boolean {
  return BUILTINS.has(name);
}

/** Undefined unless the call is of one of the functions that only compile-time code has. */
export function lowerComptimeCall(expansion: Expansion, b: Body, name: string, node: Call): Typed | undefined {
  const builtin = BUILTINS.get(name);
  const own = b.namespace.find("values", name);
  if (!builtin || (own?.kind === "function" && own.decl.isComptime)) return undefined;
  const given = node.args.length + node.named.length;
  if (given === builtin.arity && node.named.length === 0) return builtin.lower(expansion, b, node);
  return b.error("arity", describeArity(name, builtin.arity, builtin.arity, given), node);
}

function lowerError(b: Body, node: Call): Typed {
  b.fail(lowerExpr(b, node.args[0]).value, node);
  return NONE_VALUE;
}

function lowerWarning(expansion: Expansion, b: Body, node: Call): Typed {
  tell(expansion, b, node, lowerExpr(b, node.args[0]).value);
  return UNIT_VALUE;
}

/** A type or trait is given as a string, or as its bare name. */
function lowerImplements(b: Body, node: Call): Typed {
  const [type, trait] = node.args.map((arg) =>
    arg.kind === "name" && !findVariable(b, arg) ? constant(arg.name) : lowerExpr(b, arg).value,
  );
  const key = b.op("format", [trait, constant(" "), type], node);
  return typed(b.named("method", "includes", [b.named("get_global", IMPLEMENTED, [], node), key], node), BOOL);
}

export function lowerDirective(expansion: Expansion, b: Body, node: Directive | ExtendDecl): void {
  tell(expansion, b, node, node.kind === "directive" && node.value ? lowerExpr(b, node.value).value : NONE);
}

function tell(expansion: Expansion, b: Body, node: Directive | ExtendDecl | Call, value: Operand): void {
  const site = constant(expansion.issuers.push(node) - 1);
  b.named("builtin", "print", [constant(MARK), site, b.intrinsic(".type_of", [value], node), value], node);
}
