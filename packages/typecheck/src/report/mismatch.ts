/** A value that cannot have the type that is wanted of it, or that loses something on its way there. */
import { help, type Note, note, type Span, spanText, suggestion } from "@shapec/ir";
import { listNames } from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import { isInt, isOpen, isOption, mayFit, membersOf, present } from "../types/relations.ts";
import { BOOL, DATE_TIME, is, NONE, NUMBER, STRING, type Type, textOf } from "../types/type.ts";
import type { WrittenTypes } from "../types/written.ts";
import type { Findings } from "./findings.ts";

/** Where a value must have a type. */
export interface Expectation {
  readonly type: Type;
  /** Such as "the parameter $1 of $2". Few are ever reported, so only `describe` puts in the subject and the owner. */
  readonly what: string;
  /** A name, or code to quote. If that is too long, `owner` stands for it. */
  readonly subject?: string | Span;
  readonly owner?: string;
  /** Where the type comes from. */
  readonly origin: Span | undefined;
  /** Whether the origin is a value, and not a written type. */
  readonly isInferred?: boolean;
  /** Whether a number is converted to the type's kind, as it is in a field. */
  readonly converts?: boolean;
}

const MAX_QUOTED = 40;

export function quoted(node: Span, otherwise = "this"): string {
  const text = node.end - node.start > MAX_QUOTED ? "\n" : spanText(node);
  return text.includes("\n") ? otherwise : `\`${text}\``;
}

export function describe({ what, subject = "", owner }: Expectation): string {
  const first = typeof subject === "string" ? `\`${subject}\`` : quoted(subject, owner);
  return what.replace(/\$[12]/g, (mark) => (mark === "$1" ? first : `\`${owner}\``));
}

/** Gives whether it fits. */
export function checkFits(
  node: Expr,
  given: Type,
  expected: Expectation,
  types: WrittenTypes,
  findings: Findings,
): boolean {
  if (given === expected.type || given.kind === "unknown") return true;
  const { type, origin, isInferred, converts } = expected;
  const wanted = present(type);
  const isFraction = given === NUMBER && isInt(wanted) && !converts && !isInferred;
  if (!isFraction && mayFit(given, type, types)) {
    if (
      isOption(given) &&
      !isOpen(type) &&
      !membersOf(type).some((each) => each === NONE || isOpen(each) || is(each, "void"))
    )
      warnMaybeNone(node, given, `${describe(expected)} is \`${textOf(type)}\``, findings);
    if (wanted === NUMBER && !isInferred) checkQuotient(given, expected, findings);
    return true;
  }
  const notes = origin ? [note(isInferred ? "the type comes from here" : "the type is declared here", origin)] : [];
  const message = `${describe(expected)} is \`${textOf(type)}\`, but this is \`${textOf(given)}\``;
  findings.warn("type-mismatch", message, node, [...notes, mend(node, given, expected, types)]);
  return false;
}

function mend(node: Expr, given: Type, { type, origin, isInferred }: Expectation, types: WrittenTypes): Note {
  const wanted = present(type);
  const { symbol } = wanted.details;
  if (symbol?.kind === "trait") {
    const missing = listNames(types.missingMethods(given, symbol).map(({ name }) => name.name));
    return help(`add \`impl ${symbol.decl.name.name} for ${given.name} { ... }\`, with ${missing}`);
  }
  if (is(given, "Result")) return unwrapAdvice(node);
  if (given === NONE) return help(`declare the type as \`Option<${textOf(wanted)}>\``);
  if (given === NUMBER && isInt(wanted)) return suggestion("drop the fraction", node, `${operand(node)} as int`);
  const otherwise = origin && !isInferred ? `, or declare the type as \`${textOf(given)}\`` : "";
  return conversion(node, wanted) ?? help(`give a value of type \`${textOf(type)}\`${otherwise}`);
}

/** The edit that makes a literal one of the wanted type. */
export function conversion(node: Expr, wanted: Type): Note | undefined {
  const { symbol } = wanted.details;
  if (wanted === STRING && (node.kind === "int" || node.kind === "number"))
    return suggestion("put it in quotes", node, `"${spanText(node)}"`);
  if (node.kind !== "string") return undefined;
  const isBare =
    wanted.family === "number"
      ? /^-?\d+(\.\d+)?$/.test(node.value)
      : wanted === BOOL && /^(true|false)$/.test(node.value);
  if (isBare) return suggestion("remove the quotes", node, node.value);
  if (wanted === DATE_TIME) return suggestion("read it as a date", node, `DateTime.parse(${spanText(node)})`);
  const isVariant = symbol?.kind === "enum" && symbol.variants.has(node.value);
  return isVariant ? suggestion("name the variant", node, `${wanted.name}::${node.value}`) : undefined;
}

/** The text of an expression, fit to stand before a postfix operator. */
function operand(node: Expr): string {
  const isTight = ["name", "field", "index", "call", "methodCall", "int", "number"].includes(node.kind);
  return isTight ? spanText(node) : `(${spanText(node)})`;
}

export function unwrapAdvice(node: Expr): Note {
  return suggestion("take its value with `?`, or `match` on `Ok` and `Err`", node, `${operand(node)}?`);
}

/** `use` says what needs the value. */
export function warnMaybeNone(node: Expr, type: Type, use: string, findings: Findings): void {
  const value = present(type);
  const zero = value === STRING ? '""' : value === NUMBER ? "0.0" : isInt(value) ? "0" : undefined;
  const advice = "test it against None first, or give a default with `??`";
  const notes = [zero ? suggestion(advice, node, `(${operand(node)} ?? ${zero})`) : help(advice)];
  findings.warn("maybe-none", `${quoted(node)} is \`${textOf(type)}\`, and may be None, but ${use}`, node, notes);
}

export function checkQuotient({ details: { quotient } }: Type, expected: Expectation, findings: Findings): void {
  if (!quotient) return;
  const message = `this divides an \`int\` by an \`int\`, which drops the fraction, but ${describe(expected)} is \`number\``;
  const { left } = quotient;
  const text = left.kind === "int" ? `${spanText(left)}.0` : `(${operand(left)} as number)`;
  findings.warn("int-division", message, quotient, [suggestion("divide as numbers", left, text)]);
}
