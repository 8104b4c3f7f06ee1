/** The type of each kind of node. */
import { type Span, spanText, suggestion } from "@shapec/ir";
import {
  isLiteral,
  recordTypeOf,
  resolvePath,
  resolveRecord,
  type ValueSymbol,
  valueNamed,
  variableOf,
} from "@shapec/resolve";
import {
  type ArrayLiteral,
  type Expr,
  type Field,
  forEachChild,
  type Index,
  type Name,
  type Node,
  type ObjectLiteral,
  type Path,
  type StructLiteral,
} from "@shapec/syntax";
import type { Expectation } from "../report/mismatch.ts";
import { Bindings, bind, substitute } from "../types/generics.ts";
import { elementOf, isOption, joinAll, present, unwrapped } from "../types/relations.ts";
import {
  arrayOf,
  BOOL,
  DATE_TIME,
  DURATION,
  FUNCTION,
  HOLE,
  INT,
  is,
  NEVER,
  NUMBER,
  named,
  OBJECT,
  objectOf,
  RANGE,
  SIMPLE_TYPES,
  STRING,
  type Type,
  tupleOf,
  UNIT,
  UNKNOWN,
  WHOLE,
} from "../types/type.ts";
import type { Body } from "./body.ts";
import { inferCall, typeOfFunction } from "./calls.ts";
import { inferLambda, inferLocalFunction } from "./closures.ts";
import {
  elementsOf,
  inferBranch,
  inferIf,
  inferJump,
  inferLoop,
  inferMatch,
  inferStatements,
  warnNoResult,
} from "./control.ts";
import { claimOn } from "./narrowing.ts";
import { checkBound, inferBinary, inferUnary, typeOfField, typeOfIndex } from "./operations.ts";
import { bindPattern, inferAssign, inferLet } from "./variables.ts";

/** What becomes of a value. That of a function's last expression is `returned`; one that is `tested` may be None. */
export type Destination = "used" | "tested" | "dropped" | "returned";

/** Reading is recursive, so what is nested deeper than this is passed over. */
export const MAX_DEPTH = 250;

export function infer(b: Body, node: Node, destination: Destination): Type {
  if (b.depth > MAX_DEPTH) return UNKNOWN;
  const { expected } = b.frame;
  const { kind } = node;
  const isResult =
    destination === "returned" &&
    kind !== "if" &&
    kind !== "match" &&
    kind !== "block" &&
    kind !== "for" &&
    kind !== "while";
  if (isResult && expected) return inferAs(b, node as Expr, expected);
  b.depth++;
  b.checker.depth++;
  let type = typeOf(b, node, destination);
  b.checker.depth--;
  b.depth--;
  if (b.facts && (kind === "name" || (isOption(type) && kind !== "block" && kind !== "if" && kind !== "match"))) {
    const claim = claimOn(b.facts, node as Expr);
    if (claim !== "nothing") type = claim === "tested" ? UNKNOWN : present(type);
  }
  b.form?.types.set(node, type);
  return type;
}

/** Reads an expression whose value must have a type, which closures and the elements of literals learn from. */
export function inferAs(b: Body, node: Expr, expected: Expectation | undefined): Type {
  if (!expected || b.depth > MAX_DEPTH) return infer(b, node, "used");
  const wanted = present(expected.type);
  if (node.kind === "lambda" && wanted.kind === "function") return inferLambda(b, node, { ...expected, type: wanted });
  if (node.kind === "rows" || (node.kind === "array" && is(wanted, "Table"))) {
    infer(b, node, "used");
    return wanted;
  }
  if (node.kind === "array" && is(wanted, "Array") && wanted.kind !== "tuple") {
    const each = { ...expected, type: wanted.arg(0), what: `an element of ${expected.what}` };
    b.depth++;
    const type = inferArray(b, node, each);
    b.depth--;
    b.form?.types.set(node, type);
    return type;
  }
  const type = infer(b, node, "used");
  if (type === UNIT && expected === b.frame.expected) warnNoResult(b, node);
  else b.check(node, type, expected);
  return type;
}

/** Reads the target of an assignment. `origin` is where its type is declared, if it is. */
export function inferPlace(
  b: Body,
  node: Name | Field | Index,
): { readonly type: Type; readonly origin: Span | undefined } {
  if (node.kind === "name") {
    const type = b.variable(node)?.type ?? UNKNOWN;
    b.form?.types.set(node, type);
    return { type, origin: undefined };
  }
  const owner = infer(b, node.object, "used");
  const { symbol, origin } = present(owner).details;
  if (node.kind === "index") return { type: typeOfIndex(b, node, owner), origin };
  const declared = b.types.fieldsOf(present(owner))?.get(node.name.name);
  const type = typeOfField(b, node, owner, true);
  return {
    type: declared ?? type,
    origin: symbol?.kind === "struct" ? symbol.fields.get(node.name.name)?.type : undefined,
  };
}

function typeOf(b: Body, node: Node, destination: Destination): Type {
  switch (node.kind) {
    case "int":
      return node.width ? (SIMPLE_TYPES.get(node.width) as Type) : INT;
    case "number":
      return Number.isInteger(node.value) && !spanText(node).includes(".") ? WHOLE : NUMBER;
    case "name":
      return (
        b.variable(node)?.type ??
        (variableOf(b.namespace, node) ? UNKNOWN : typeOfValue(b, valueNamed(b.namespace, node.name), node))
      );
    case "path":
      return typeOfPath(b, node);
    case "let":
      return inferLet(b, node);
    case "assign":
      return inferAssign(b, node, destination);
    case "block":
      if (node.endsWithSemicolon && destination === "returned")
        return node.statements.length > 0 && inferStatements(b, node, "dropped") === NEVER ? NEVER : UNIT;
      return inferStatements(b, node, node.endsWithSemicolon ? "dropped" : destination);
    case "if":
      return inferIf(b, node, destination);
    case "match":
      return inferMatch(b, node, destination);
    case "for":
    case "while":
      return inferLoop(b, node, destination);
    case "return":
    case "break":
    case "continue":
      return inferJump(b, node);
    case "binary":
      return inferBinary(b, node);
    case "unary":
      return inferUnary(b, node);
    case "field":
      return typeOfField(b, node, infer(b, node.object, node.optional ? "tested" : "used"), destination === "tested");
    case "index":
      return typeOfIndex(b, node, infer(b, node.object, "used"));
    case "call":
    case "methodCall":
      return inferCall(b, node, destination);
    case "lambda":
      return inferLambda(b, node, undefined);
    case "function":
      return inferLocalFunction(b, node);
    case "array":
      return inferArray(b, node, undefined);
    case "object":
      return inferObject(b, node);
    case "structLiteral":
      return inferStruct(b, node);
    case "comprehension": {
      const { facts } = b;
      for (const { pattern, iterable, filter } of node.clauses) {
        bindPattern(b, pattern, elementsOf(b, iterable), "let");
        if (filter) b.facts = inferBranch(b, filter).whenTrue;
      }
      const element = infer(b, node.element, "used");
      b.facts = facts;
      return arrayOf(element);
    }
    case "range":
      checkBound(b, node.from);
      checkBound(b, node.to);
      return RANGE;
    case "cast": {
      infer(b, node.operand, "tested");
      const type = b.written(node.type);
      return isOption(type) ? named("Result", [present(type), UNKNOWN]) : type;
    }
    case "try":
      if (isLiteral(node.operand) && node.operand.kind !== "none") {
        const advice = suggestion("remove the `?`", node, spanText(node.operand));
        b.findings.warn("type-mismatch", "`?` takes a `Result` or an `Option`, but this is a plain value", node, [
          advice,
        ]);
      }
      return unwrapped(infer(b, node.operand, "tested"));
    case "reference":
    case "using":
    case "await":
      return infer(b, node.operand, "used");
    case "annotated":
      infer(b, node.operand, "used");
      return UNKNOWN;
    case "destructure":
      infer(b, node.value, "used");
      return UNIT;
    case "template":
      for (const part of node.parts) infer(b, part, "used");
      return node.isContent ? UNKNOWN : STRING;
    case "interpolation":
      infer(b, node.value, "used");
      return UNKNOWN;
    case "duration":
      return DURATION;
    case "moment":
      return DATE_TIME;
    // Compile-time code has other names in scope, and items are read on their own.
    case "comptime":
    case "annotationDecl":
    case "module":
    case "impl":
    case "extend":
    case "trait":
    case "struct":
    case "enum":
    case "alias":
    case "import":
    case "use":
    case "export":
      return UNKNOWN;
    case "namedType":
      return b.written(node);
  }
  if (isLiteral(node)) return SIMPLE_TYPES.get(node.kind) as Type;
  forEachChild(node, (child) => void infer(b, child, "used"));
  return node.kind === "fuzzy" || node.kind === "instanceOf" ? BOOL : UNKNOWN;
}

function typeOfValue(b: Body, symbol: ValueSymbol | undefined, use: Name | Path): Type {
  if (symbol?.kind === "function") return typeOfFunction(b, symbol, use);
  if (symbol?.kind === "builtin") return FUNCTION;
  // A typed reader takes the name of a type.
  const type = !symbol && use.kind === "name" && b.namespace.find("types", use.name);
  return type ? named("Type", [b.types.ofSymbol(type)]) : UNKNOWN;
}

function typeOfPath(b: Body, node: Path): Type {
  const target = b.namespace.program.quietly(() => resolvePath(b.namespace, node.segments));
  switch (target.kind) {
    case "variant":
      return target.decl.elements ? FUNCTION : substitute(b.types.generic(target.owner), new Bindings());
    case "variable":
      return b.checker.global(target)?.type ?? UNKNOWN;
    case "none":
      return SIMPLE_TYPES.get("none") as Type;
    case "associated":
      return UNKNOWN;
    default:
      return typeOfValue(b, target, node);
  }
}

const MAX_TUPLE = 8;

/** A short literal of unlike elements is a tuple. */
function inferArray(b: Body, { elements }: ArrayLiteral, expected: Expectation | undefined): Type {
  const types = elements.map((each) =>
    each.kind === "spread"
      ? (elementOf(present(infer(b, each.operand, "used"))) ?? UNKNOWN)
      : inferAs(b, each, expected),
  );
  const element = joinAll(types);
  const isUnlike = present(element).kind === "union" || (element === UNKNOWN && types.some((type) => type.family));
  const isTuple = isUnlike && elements.length <= MAX_TUPLE && elements.every(({ kind }) => kind !== "spread");
  // A gap in literal data is tested for in ways that cannot be followed, such as by its index.
  return isTuple ? tupleOf(types) : arrayOf(element === NEVER ? HOLE : present(element));
}

function inferObject(b: Body, { entries }: ObjectLiteral): Type {
  const fields = new Map<string, Type>();
  let isExact = entries.length > 0;
  for (const entry of entries) {
    if (entry.kind === "fieldInit") {
      const type = infer(b, entry.value, "used");
      fields.set(entry.key.name, entry.type ? b.written(entry.type) : is(type, "None") ? HOLE : type);
      continue;
    }
    const spread = infer(b, entry.operand, "used");
    const known = b.types.fieldsOf(spread);
    if (!spread.details.isExact && !spread.details.symbol) fields.clear();
    isExact &&= !!spread.details.isExact;
    for (const [key, type] of known ?? []) fields.set(key, type);
  }
  return fields.size > 0 ? objectOf(fields, isExact) : OBJECT;
}

function inferStruct(b: Body, { path, fields }: StructLiteral): Type {
  const target = b.namespace.program.quietly(() => resolveRecord(b.namespace, path));
  const symbol = typeof target === "string" ? undefined : target.kind === "variant" ? target : recordTypeOf(target);
  if (!symbol || symbol.kind === "enum") {
    for (const { value } of fields) infer(b, value, "used");
    return UNKNOWN;
  }
  const type = b.types.generic(symbol.kind === "variant" ? symbol.owner : symbol);
  const parts = b.types.partsOf(symbol, type.args);
  const bindings = new Bindings();
  for (const { key, value } of fields) {
    const part = parts.get(key.name);
    const origin = symbol.kind === "struct" ? symbol.fields.get(key.name)?.type : symbol.decl.name;
    const given = inferAs(
      b,
      value,
      part && { type: part, what: "the field $1", subject: key.name, origin, converts: true },
    );
    if (part && type.args.length > 0) bind(part, given, bindings);
  }
  return type.args.length > 0 ? substitute(type, bindings) : type;
}
