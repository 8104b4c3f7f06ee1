/** Declarations, patterns and assignments: how variables get their types. */
import { help, note, type Span, spanText, suggestion } from "@shapec/ir";
import { CHANGED, isLiteral, resolvePattern, rootOf, Usage, variableOf } from "@shapec/resolve";
import {
  type Assign,
  boundNames,
  type Expr,
  type FieldPattern,
  type Let,
  type Name,
  type Param,
  type Pattern,
  type VariantPattern,
} from "@shapec/syntax";
import type { LocalCopy, Variable } from "../report/updates.ts";
import { mayEqual } from "../types/operators.ts";
import { elementOf, isList, isOption, join, loosened, mayFit, opened, present } from "../types/relations.ts";
import {
  arrayOf,
  HOLE,
  is,
  isSized,
  NEVER,
  NONE,
  NUMBER,
  objectOf,
  recordSymbolOf,
  type Type,
  textOf,
  UNIT,
  UNKNOWN,
} from "../types/type.ts";
import type { Body } from "./body.ts";
import { type Destination, infer, inferAs, inferPlace } from "./expressions.ts";
import { learn } from "./narrowing.ts";
import { typeOfArithmetic } from "./operations.ts";

export function declare(
  b: Body,
  name: Name,
  given: Type,
  keyword: Variable["keyword"],
  written?: Span,
  copy?: LocalCopy,
): void {
  const symbol = variableOf(b.namespace, name);
  if (!symbol) return;
  const mayChange = symbol.uses & CHANGED || given === NONE || given === NEVER;
  const type = !written && mayChange ? whileChanging(given, symbol.uses) : given;
  const variable = { declaration: name, type, keyword, written, copy };
  b.locals.set(symbol, variable);
  if (symbol.kind === "variable" && !symbol.isRedeclared) b.checker.globals.set(symbol, variable);
  b.form?.types.set(name, type);
}

function whileChanging(given: Type, uses: number): Type {
  // A list whose elements are changed or added to is no tuple.
  const type = loosened(given.kind === "tuple" ? arrayOf(elementOf(given) as Type) : given);
  return uses & (Usage.Shared | Usage.Global) ? opened(type) : type;
}

export function bindParameter(
  b: Body,
  { pattern, type, defaultValue }: Param,
  given: Type,
  copy: LocalCopy | undefined,
): void {
  if (defaultValue && defaultValue.kind !== "none") {
    const expected = type && { type: given, what: "$1", subject: pattern, origin: type };
    inferAs(b, defaultValue, expected);
  }
  if (pattern.kind === "name") declare(b, pattern, given, "let mut", type, copy);
  else bindPattern(b, pattern, pattern.kind === "restPattern" ? arrayOf(UNKNOWN) : given, "let mut");
}

export function inferLet(b: Body, { pattern, type, value, keyword, mutable, annotations }: Let): Type {
  const declared = type && b.written(type);
  const isPlain = annotations.length === 0;
  const expected =
    declared && isPlain
      ? { type: declared, what: "$1", subject: pattern, owner: "the pattern", origin: type }
      : undefined;
  const given = value ? inferAs(b, value, expected) : HOLE;
  const word = keyword === "var" ? "var" : mutable || !value ? "let mut" : "let";
  if (pattern.kind !== "name") bindPattern(b, pattern, declared ?? (isPlain ? given : UNKNOWN), word);
  else {
    declare(b, pattern, declared ?? (isPlain ? given : UNKNOWN), word, type);
    noteValue(b, pattern, declared ?? given, given);
  }
  if (declared && value) checkStored(b, value, declared);
  return given === NEVER ? NEVER : UNIT;
}

/** An Option that has just been given a value needs no test. */
function noteValue(b: Body, place: Expr, type: Type, given: Type): void {
  if (isOption(type)) b.facts = learn(b.facts, place, isOption(given) || given === NONE ? "nothing" : "present");
}

/** What a declared type does not do to the value that is stored under it. */
function checkStored(b: Body, value: Expr, declared: Type): void {
  if (
    value.kind === "array" &&
    is(declared, "Array") &&
    declared.arg(0) === NUMBER &&
    value.elements.length > 0 &&
    value.elements.every(({ kind }) => kind === "int")
  ) {
    const edit = suggestion(
      "write them as numbers",
      value,
      `[${value.elements.map((each) => `${spanText(each)}.0`).join(", ")}]`,
    );
    const message = "these stay `int`s in an `Array<number>`, so their sum divides as an `int`";
    b.findings.warn("int-division", message, value, [note("the type is declared here", declared.details.origin), edit]);
  }
  if (value === b.unwrappedProduct && isSized(declared)) {
    const message = `this product is an \`int\`, which does not wrap, but it goes into \`${declared.name}\``;
    b.findings.warn("unwrapped-product", message, value, [
      help(`give each operand the type \`${declared.name}\`, as in \`255${declared.name}\``),
    ]);
  }
}

export function bindPattern(b: Body, pattern: Pattern, subject: Type, keyword: Variable["keyword"]): void {
  const type = present(subject);
  switch (pattern.kind) {
    case "name":
      declare(b, pattern, subject, keyword);
      break;
    case "typedPattern":
      declare(b, pattern.name, b.written(pattern.type), keyword, pattern.type);
      break;
    case "restPattern":
      declare(b, pattern.name, subject, keyword);
      break;
    case "arrayPattern": {
      const element = (isList(type) && elementOf(type)) || UNKNOWN;
      if (type.family === "number" || type.family === "bool") warnNoMatch(b, pattern, subject, "an array");
      for (const [i, each] of pattern.elements.entries())
        bindPattern(
          b,
          each,
          each.kind === "restPattern" ? arrayOf(element) : type.kind === "tuple" ? type.arg(i) : element,
          keyword,
        );
      break;
    }
    case "objectPattern":
      bindFields(b, pattern.fields, b.types.fieldsOf(type), keyword);
      if (pattern.rest) declare(b, pattern.rest.name, UNKNOWN, keyword);
      break;
    case "variantPattern": {
      const parts = payloadOf(b, pattern, subject);
      for (const [i, each] of (pattern.elements ?? []).entries())
        bindPattern(b, each, parts?.get(`${i}`) ?? UNKNOWN, keyword);
      bindFields(b, pattern.fields ?? [], parts, keyword);
      break;
    }
    default:
      if (isLiteral(pattern) && !mayEqual(subject, infer(b, pattern, "used")))
        warnNoMatch(b, pattern, subject, `\`${textOf(infer(b, pattern, "used"))}\``);
      for (const name of boundNames(pattern, [])) declare(b, name, UNKNOWN, keyword);
  }
}

function bindFields(
  b: Body,
  fields: readonly FieldPattern[],
  types: ReadonlyMap<string, Type> | undefined,
  keyword: Variable["keyword"],
): void {
  for (const { key, pattern } of fields) bindPattern(b, pattern, types?.get(key.name) ?? UNKNOWN, keyword);
}

function payloadOf(b: Body, pattern: VariantPattern, subject: Type): ReadonlyMap<string, Type> | undefined {
  const type = present(subject);
  const own = recordSymbolOf(type);
  const target = b.namespace.program.quietly(() => resolvePattern(b.namespace, pattern.path, own));
  if (target === "Some") return new Map([["0", type === NONE ? UNKNOWN : type]]);
  if (typeof target === "string")
    return is(type, "Result") ? new Map([["0", type.arg(target === "Ok" ? 0 : 1)]]) : undefined;
  if (target.kind !== "variant" && target.kind !== "struct") return undefined;
  const owner = target.kind === "variant" ? target.owner : target;
  if (owner.kind === "enum" && !mayEqual(subject, b.types.ofSymbol(owner)))
    warnNoMatch(b, pattern, subject, `\`${owner.decl.name.name}\``);
  return b.types.partsOf(target, owner === own ? type.args : []);
}

function warnNoMatch(b: Body, pattern: Pattern, subject: Type, what: string): void {
  const message = `the value is \`${textOf(subject)}\`, but this pattern is for ${what}`;
  b.findings.warn("type-mismatch", message, pattern, [help("it can never match: check the value and the pattern")]);
}

export function inferAssign(b: Body, node: Assign, destination: Destination): Type {
  const { target, value, op } = node;
  const root = rootOf(target);
  const variable = root.kind === "name" ? b.variable(root) : undefined;
  const { type: place, origin } = op ? { type: infer(b, target, "used"), origin: undefined } : inferPlace(b, target);
  const declaration = origin ?? (target.kind === "name" ? variable?.written : undefined);
  const expected = declaration && {
    type: op && variable?.written ? variable.type : place,
    what: "$1",
    subject: target,
    owner: "the target",
    origin: declaration,
    converts: target.kind !== "name",
  };
  let given = inferAs(b, value, op ? undefined : expected);
  if (op) given = typeOfArithmetic(b, op, target, place, value, given, node);
  if (op && expected) b.check(node, given, expected);
  if (expected) checkStored(b, op ? node : value, place);
  else if (variable && !variable.written) widen(b, variable, target, value, given);
  noteValue(b, target, target.kind === "name" && variable ? variable.type : place, given);
  // Assigning a loop's variable moves the loop on.
  const isMoot = target.kind === "name" && (destination !== "dropped" || variable?.copy?.kind === "element");
  if (variable) b.noteChange(variable, node, !isMoot);
  return given === NEVER ? NEVER : op || target.kind !== "name" ? UNKNOWN : UNIT;
}

/** A variable without a declared type takes on what is stored in it, or in a part of it. */
function widen(b: Body, variable: Variable, target: Expr, value: Expr, given: Type): void {
  const stored = loosened(given);
  const before = variable.type;
  if (target.kind !== "name") {
    const isElement = target.kind === "index" && target.object.kind === "name" && is(before, "Array");
    if (isElement) addElement(b, variable, value, given);
    else variable.type = opened(before);
    const fields = target.kind === "field" && target.object.kind === "name" && before.details.fields;
    if (fields)
      variable.type = objectOf(
        new Map(fields).set(target.name.name, join(fields.get(target.name.name) ?? HOLE, stored)),
        false,
      );
    if (fields) b.form?.types.set(variable.declaration, variable.type);
    return;
  }
  const isUnlike = stored.kind !== "union" && stored.family !== "record" && stored.family !== present(before).family;
  if (isUnlike && variable.keyword === "let mut" && !variable.copy && stored !== UNIT)
    b.check(value, stored, {
      type: before,
      what: "$1",
      subject: target,
      origin: variable.declaration,
      isInferred: true,
    });
  variable.type =
    isUnlike && !mayFit(stored, before, b.types) ? UNKNOWN : join(before, isOption(before) ? stored : present(stored));
  b.form?.types.set(variable.declaration, variable.type);
}

/** For `xs.push(value)` and `xs[i] = value`, where `xs` has no declared type. */
export function addElement(b: Body, variable: Variable, value: Expr, given: Type): void {
  const element = variable.type.arg(0);
  const stored = loosened(given);
  if (variable.keyword === "let mut" && !variable.copy && element.family !== "record" && element.kind !== "union")
    b.check(value, present(stored), {
      type: element,
      what: "an element of $1",
      subject: variable.declaration.name,
      origin: variable.declaration,
      isInferred: true,
    });
  variable.type = arrayOf(join(element, stored));
  b.form?.types.set(variable.declaration, variable.type);
}
