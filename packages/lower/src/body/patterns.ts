/** Patterns that cannot refuse: those of `let`, `for`, parameters and destructuring assignment. */
import { constant, type Operand, type Span } from "@shapec/ir";
import type { ArrayPattern, Destructure, Name, ObjectPattern, Pattern, TypedPattern } from "@shapec/syntax";
import { ARRAY, elementOf, OBJECT, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { fieldType, resolveType } from "../model/written-type.ts";
import { objectOf } from "./aggregates.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { matchOrFail } from "./match.ts";
import { checkField } from "./members.ts";
import { assignName } from "./places.ts";
import { type Binder, declareVariable } from "./variables.ts";

/** Receives each name of a pattern with its value, and its type if the pattern gives one. */
export type Bind = (name: Name, value: Typed, written?: StaticType) => void;

export function bindPattern(b: Body, pattern: Pattern, subject: Typed, binder: Binder): void {
  if (pattern.kind === "name") declareVariable(b, pattern, subject, binder);
  else takeApart(b, pattern, subject, (name, value, written) => declareVariable(b, name, value, binder, written));
}

export function lowerDestructure(b: Body, node: Destructure): Typed {
  const subject = lowerExpr(b, node.value);
  takeApart(b, node.pattern, subject, (name, value) => assignName(b, name, value));
  return subject;
}

/** Missing elements and fields are None, and extra ones are ignored. */
function takeApart(b: Body, pattern: Pattern, subject: Typed, bind: Bind): void {
  const visit = (part: Pattern, value: Typed): void => takeApart(b, part, value, bind);
  switch (pattern.kind) {
    case "name":
      bind(pattern, subject);
      break;
    case "wildcard":
      break;
    case "restPattern":
      bind(pattern.name, subject);
      break;
    case "typedPattern":
      bind(pattern.name, subject, resolveType(b.namespace, pattern.type));
      break;
    case "arrayPattern":
      forEachElement(b, pattern, expect(b, subject, "array", pattern), visit);
      break;
    case "objectPattern":
      for (const { key } of pattern.fields) checkField(b, subject.type, key);
      forEachField(b, pattern, expect(b, subject, "object", pattern), visit);
      break;
    case "decomposePattern":
      for (const part of pattern.parts) bind(part.name, project(b, part, subject.value));
      break;
    default:
      matchOrFail(b, pattern, subject, bind);
  }
}

function expect(b: Body, subject: Typed, what: "array" | "object", span: Span): Typed {
  if (subject.value.op === (what === "array" ? "array" : "record")) return subject;
  return typed(b.intrinsic(".expect", [subject.value, constant(what)], span), subject.type);
}

type Visit = (part: Pattern, value: Typed) => void;

/** The elements after `...rest` count from the end. */
export function forEachElement(b: Body, { elements }: ArrayPattern, { value, type }: Typed, visit: Visit): void {
  const element = type.kind === "array" ? elementOf(type) : UNKNOWN;
  let fromEnd = false;
  elements.forEach((part, i) => {
    if (part.kind === "restPattern") {
      const rest = b.intrinsic(".rest", [value, constant(i), constant(elements.length - i - 1)], part);
      visit(part.name, typed(rest, type.kind === "array" ? type : ARRAY));
      fromEnd = true;
    } else if (part.kind !== "wildcard") {
      visit(part, typed(b.op("index", [value, constant(fromEnd ? i - elements.length : i)], part), element));
    }
  });
}

export function forEachField(b: Body, { fields, rest }: ObjectPattern, { value, type }: Typed, visit: Visit): void {
  for (const { key, pattern } of fields) {
    visit(pattern, typed(b.named("field", key.name, [value], key), fieldType(type, key.name)));
  }
  if (!rest) return;
  const taken = fields.map(({ key }) => constant(key.name));
  visit(rest.name, typed(b.intrinsic(".without", [value, ...taken], rest), OBJECT));
}

/** One part of `(a: A, b: B)`: the fields that its type has. */
function project(b: Body, part: TypedPattern, whole: Operand): Typed {
  const type = resolveType(b.namespace, part.type);
  const layout = type.symbol?.kind === "struct" ? type.symbol.layout : undefined;
  const keys = layout?.keys ?? (type.fields && [...type.fields.keys()]);
  if (!keys) return b.error("type-mismatch", "only a struct or an object type can take a part of an object", part.type);
  const values = keys.map((key) => b.named("field", key, [whole], part));
  return typed(layout ? b.withLayout("record", layout, values, part) : objectOf(b, keys, values, part), type);
}
