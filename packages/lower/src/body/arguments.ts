/** Matches the arguments of a call with the parameters of a known function. */

import { type Const, help, note, type Operand, type Span } from "@shapec/ir";
import type { FunctionSymbol, ParamInfo, Signature } from "@shapec/resolve";
import { CHANGED, describeArity, isLiteral, listNames, rootOf, signatureOf, suggest } from "@shapec/resolve";
import type { Argument, Expr, Name } from "@shapec/syntax";
import { BOOL, isNumeric, type StaticType } from "../model/static-type.ts";
import { resultType } from "../model/written-type.ts";
import { type Body, type Typed, typed, UNIT_VALUE, type Variable } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { lowerLiteral } from "./literals.ts";
import { findPlace, type Place, readPlace, writePlace } from "./places.ts";
import { findMutablePlace } from "./references.ts";
import { checkMutable, findVariable } from "./variables.ts";

/** A named argument cannot be passed to a callee whose parameters are not known. */
export const UNKNOWN_NAME = "a named argument of this callee";

/** The arguments as a call writes them. */
export interface CallSite extends Span {
  /** The receiver of a method. */
  readonly object?: Expr;
  readonly args: readonly Expr[];
  readonly named: readonly Argument[];
}

/**
 * Evaluates the arguments in the order written, after those in `leading`, and gives `emit` one operand for each
 * parameter. A variable that the callee writes through is copied into a cell, and out again after the call.
 */
export function passArguments(
  b: Body,
  signature: Signature,
  result: StaticType,
  leading: readonly Operand[],
  site: CallSite,
  emit: (args: Operand[], asWritten: () => Operand[]) => Operand,
): Typed {
  const { params } = signature;
  const operands: (Operand | undefined)[] = [...leading];
  const borrowed = new Map<number, Place>();
  const pass = (node: Expr, at: number): void => {
    const param = params[at];
    const place = param?.isCell ? findArgumentPlace(b, node) : undefined;
    if (place) borrowed.set(at, place);
    const { value, type } = place ? UNIT_VALUE : lowerExpr(b, node);
    if (param) checkArgument(b, signature, param, node, type);
    operands[at] = value;
  };
  site.args.forEach((node, i) => {
    pass(node, leading.length + i);
  });
  let isValid = true;
  for (const { name, value } of site.named) {
    const at = params.findIndex((param) => param.name === name.name);
    if (at >= 0 && operands[at] === undefined) pass(value, at);
    else isValid = reportNamed(b, signature, name, at >= 0);
  }
  const written = operands.slice(0, leading.length + site.args.length) as Operand[];
  const rest = params.length - 1;
  if (params[rest]?.decl?.pattern.kind === "restPattern") {
    operands[rest] = b.op("array", operands.splice(rest) as Operand[], site);
  }
  if (!isValid || !checkArity(b, signature, operands, leading.length, site)) return b.broken(site);
  checkAliasing(b, borrowed, site);
  const args = params.map((param, at) => {
    const place = borrowed.get(at);
    if (place && holdsCell(place)) return place.variable.slot.value;
    const value = place ? readPlace(b, place).value : (operands[at] ?? omitted(param));
    return param.isCell ? b.op("cell", [value], site) : value;
  });
  const value = emit([...args], () => {
    const values = written.map((operand, at) => (borrowed.has(at) ? b.op("load", [args[at]], site) : operand));
    const named = site.named.length > 0 ? [b.opaque(UNKNOWN_NAME, [], site.named[0]).value] : [];
    return [...values, ...named];
  });
  for (const [at, place] of borrowed) if (!holdsCell(place)) writePlace(b, place, b.op("load", [args[at]], site), site);
  return typed(value, result);
}

/** A variable that the scan did not see passed to this callee cannot be written, so it goes as a copy. */
function findArgumentPlace(b: Body, node: Expr): Place | undefined {
  if (node.kind === "call") return findMutablePlace(b, node);
  const target = node.kind === "reference" ? node.operand : node;
  const root = rootOf(target);
  const uses = root.kind === "name" ? (findVariable(b, root)?.uses ?? 0) : 0;
  return uses & CHANGED ? findPlace(b, target) : undefined;
}

function holdsCell({ variable, projections }: Place): boolean {
  return variable.isCell && projections.length === 0;
}

/** The callee evaluates a default when it is given unit. A literal is passed at once, for the analyses to see. */
export function omitted({ decl }: ParamInfo): Operand {
  const node = decl?.defaultValue;
  const isPlain = node?.kind === "int" || node?.kind === "number" || node?.kind === "string" || node?.kind === "bool";
  return isPlain ? lowerLiteral(node).value : UNIT_VALUE.value;
}

/** The same for each parameter of a function that has a default. */
export function omittedArguments(symbol: FunctionSymbol): (Const | undefined)[] {
  return signatureOf(symbol).params.map((param) =>
    param.decl?.defaultValue && !param.isCell ? (omitted(param) as Const) : undefined,
  );
}

/** Calls a method with operands that are ready, as operators and casts do. */
export function callWithValues(b: Body, method: FunctionSymbol, values: Operand[], span: Span): Typed {
  const site = { file: span.file, start: span.start, end: span.end, args: [], named: [] };
  return passArguments(b, signatureOf(method), resultType(method), values, site, (args) =>
    b.call(method.name, args, span),
  );
}

function checkArgument(b: Body, signature: Signature, { decl, name }: ParamInfo, node: Expr, type: StaticType): void {
  if (!decl) return;
  // An unannotated parameter may be an inferred reference, but never to a scalar.
  const isByValue = decl.passing === "value" && (decl.type !== undefined || isNumeric(type) || type.name === BOOL.name);
  if (node.kind === "reference" && isByValue) {
    b.program.error("reference", `\`${signature.label}\` takes this argument by value`, node, [
      note("the parameter is declared here", decl),
      help(`remove the \`&\`, or declare the parameter as \`&${name}\``),
    ]);
  }
  if (decl.isConst && !isBuiltFromLiterals(node)) {
    b.program.error("not-const", `the argument for \`const ${name}\` must be built from literals`, node, [
      note("the parameter is declared here", decl),
    ]);
  }
}

export function isBuiltFromLiterals(root: Expr): boolean {
  const work = [root];
  for (let node = work.pop(); node; node = work.pop()) {
    if (node.kind === "binary") work.push(node.left, node.right);
    else if (node.kind === "unary") work.push(node.operand);
    else if (node.kind === "array") for (const element of node.elements) work.push(element);
    else if (node.kind === "object")
      for (const entry of node.entries) work.push(entry.kind === "spread" ? entry : entry.value);
    else if (!isLiteral(node)) return false;
  }
  return true;
}

export function reportNamed(b: Body, { label, params }: Signature, name: Name, isRepeated: boolean): false {
  const names = params.flatMap((param) => (param.decl && param.name ? [param.name] : []));
  if (isRepeated) b.program.error("arity", `the argument \`${name.name}\` is given more than once`, name);
  else
    b.program.error("arity", `\`${label}\` has no parameter \`${name.name}\``, name, suggest(b.program, name, names));
  return false;
}

export function checkArity(
  b: Body,
  { label, declaration, params, required }: Signature,
  operands: readonly (Operand | undefined)[],
  implicit: number,
  site: CallSite,
): boolean {
  const missing = params.filter((param, at) => operands[at] === undefined && param.decl?.defaultValue === undefined);
  if (missing.length === 0 && operands.length <= params.length) return true;
  const names = missing.flatMap((param) => param.name ?? []);
  const given = site.args.length + site.named.length;
  const message = describeArity(label, Math.max(required - implicit, 0), Math.max(params.length - implicit, 0), given);
  b.program.error("arity", message, site, [
    ...(declaration ? [note(`\`${label}\` is declared here`, declaration)] : []),
    ...(names.length > 0 ? [help(`pass a value for ${listNames(names)}`)] : []),
  ]);
  return false;
}

/** What a callee writes through must not be a constant, nor be seen through another of its parameters. */
function checkAliasing(b: Body, borrowed: ReadonlyMap<number, Place>, site: CallSite): void {
  const seen = new Set<Variable>();
  for (const { variable, root, projections } of borrowed.values()) {
    if (variable.access === "const" || variable.access === "shared reference") {
      checkMutable(b, variable, "let a function change", root);
    }
    if (projections.length > 0 || seen.has(variable)) continue;
    seen.add(variable);
    const other = site.args
      .map((arg) => (arg.kind === "reference" ? arg.operand : arg))
      .find((arg) => arg !== root && arg.kind === "name" && arg.name === variable.name);
    if (!other) continue;
    b.program.error("reference", `\`${variable.name}\` is passed twice to a function that changes it`, other, [
      note("it is changed through this argument", root),
      help(`pass \`${variable.name}.clone()\` as the other argument`),
    ]);
  }
}
