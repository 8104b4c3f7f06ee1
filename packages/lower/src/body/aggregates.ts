/** Array, object, struct and variant literals. One made of constants is one constant. */
import {
  constant,
  Float,
  help,
  type Layout,
  layoutOf,
  MAX_CONSTANT_DEPTH,
  makeRecord,
  NONE,
  note,
  OPS,
  type Operand,
  partsOf,
  type Span,
  type Value,
} from "@shapec/ir";
import type { StructSymbol, VariantSymbol } from "@shapec/resolve";
import { listNames, plural, resolveRecord, suggest, wordsOf } from "@shapec/resolve";
import type { ArrayLiteral, Expr, FieldDecl, FieldInit, ObjectLiteral, StructLiteral, TypeExpr } from "@shapec/syntax";
import * as types from "../model/static-type.ts";
import {
  containing,
  describeType,
  isNumeric,
  isOpen,
  joinTypes,
  newType,
  type StaticType,
  UNKNOWN,
} from "../model/static-type.ts";
import { resolveType, typeInside, typeOfSymbol } from "../model/written-type.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { lowerExpr } from "./expressions.ts";
import { lowerIn } from "./members.ts";
import { fitted } from "./variables.ts";

/** An operand that is about to be stored in a collection. */
export function lowerStored(b: Body, node: Expr): Typed {
  if (node.kind !== "reference") return lowerExpr(b, node);
  return b.error("reference", "a reference cannot be stored in a collection", node, [
    help("remove the `&` to store a copy"),
  ]);
}

/**
 * How deep and how large each constant collection is. Without the bound on size, a chain of `let b = [a, a]` would
 * make a literal that is exponential in the source.
 */
const measures = new WeakMap<Operand, { readonly depth: number; readonly size: number }>();
const MAX_REUSED_SIZE = 64;

function constantOf(parts: readonly Operand[], make: (values: Value[]) => Value): Operand | undefined {
  let depth = 1;
  let size = 1;
  for (const part of parts) {
    if (part.op !== "const") return undefined;
    const measure = typeof part.attr === "object" && partsOf(part.attr) ? measures.get(part) : { depth: 0, size: 1 };
    if (!measure) return undefined;
    depth = Math.max(depth, measure.depth + 1);
    size += measure.size;
  }
  if (depth >= MAX_CONSTANT_DEPTH || size > 1 + parts.length * MAX_REUSED_SIZE * depth) return undefined;
  const result = constant(make(parts.map((part) => part.attr as Value)));
  measures.set(result, { depth, size });
  return result;
}

/** An empty array is made to be filled, and a constant would have to be copied first. */
function arrayOf(b: Body, elements: Operand[], span: Span): Operand {
  return (elements.length > 0 && constantOf(elements, (values) => values)) || b.op("array", elements, span);
}

export function recordOf(b: Body, layout: Layout, fields: Operand[], span: Span): Operand {
  return constantOf(fields, (values) => makeRecord(layout, values)) ?? b.withLayout("record", layout, fields, span);
}

export function objectOf(b: Body, keys: readonly string[], values: Operand[], span: Span): Operand {
  return recordOf(b, layoutOf("", "", keys), values, span);
}

export function lowerArray(b: Body, node: ArrayLiteral): Typed {
  const leading: Operand[] = [];
  let whole: Operand | undefined;
  let element: StaticType | undefined;
  for (const part of node.elements) {
    const { value, type } = part.kind === "spread" ? lowerExpr(b, part.operand) : lowerStored(b, part);
    if (part.kind === "spread" && part === node.elements[0]) whole = b.intrinsic(".spread_first", [value], part);
    else if (part.kind === "spread") whole = b.intrinsic(".spread", [whole ?? arrayOf(b, leading, node), value], part);
    else if (whole) whole = b.op("push", [whole, value], part);
    else leading.push(value);
    const each = part.kind === "spread" ? types.elementOf(type) : type;
    element = element ? joinTypes(element, each) : each;
  }
  return typed(whole ?? arrayOf(b, leading, node), containing(types.ARRAY, element ?? UNKNOWN));
}

/** Calls of the method `name` must look for a callable field first, unless no field of that name can hold a function. */
export function noteField(b: Body, name: string, type: StaticType): void {
  if (isOpen(type) || type.kind === "function") b.output.module.fieldNames.add(name);
}

export function lowerObject(b: Body, node: ObjectLiteral): Typed {
  const known = new Map<string, StaticType>();
  const run = new Map<string, Operand>();
  let whole: Operand | undefined;
  const endRun = (): Operand => {
    if (whole && run.size === 0) return whole;
    const object = objectOf(b, [...run.keys()], [...run.values()], node);
    run.clear();
    return whole ? b.intrinsic(".merge", [whole, object], node) : object;
  };
  for (const entry of node.entries) {
    if (entry.kind === "spread") {
      whole = b.intrinsic(".merge", [endRun(), lowerExpr(b, entry.operand).value], entry);
      known.clear();
      continue;
    }
    const { value, type } = lowerStored(b, entry.value);
    noteField(b, entry.key.name, type);
    run.set(entry.key.name, value);
    known.set(entry.key.name, entry.type ? resolveType(b.namespace, entry.type) : type);
  }
  return typed(endRun(), newType("object", "object", { fields: known, isExact: whole === undefined }));
}

export function lowerStructLiteral(b: Body, node: StructLiteral): Typed {
  const target = resolveRecord(b.namespace, node.path);
  if (typeof target === "string") return b.error("type-mismatch", `\`${target}\` has no named fields`, node);
  if (target.kind === "opaque") {
    const values = node.fields.map((field) => lowerExpr(b, field.value).value);
    return b.opaque(target.name, values, node);
  }
  if (target.kind === "variant") {
    const fields = lowerFields(b, node, target.owner, target.decl.fields ?? [], false);
    const missing = target.layout.keys.length - fields.length;
    if (missing > 0) return b.error("arity", `\`${target.layout.variant}\` has no named fields`, node);
    return typed(recordOf(b, target.layout, fields, node), typeOfSymbol(target.owner));
  }
  const named = typeOfSymbol(target);
  const { symbol } = named;
  if (symbol?.kind !== "struct") return lowerObject(b, { ...node, kind: "object", entries: node.fields });
  const fields = lowerFields(b, node, symbol, [...symbol.fields.values()], true);
  const spelling = spellGeneric(symbol, node);
  const type = spelling ? newType("struct", named.name, { ...named, spelling }) : named;
  return typed(recordOf(b, symbol.layout, fields, node), type);
}

/** The type arguments that a literal's literal fields show, unless they are just the defaults. */
function spellGeneric({ decl, fields }: StructSymbol, node: StructLiteral): string | undefined {
  if (decl.typeParams.length === 0) return undefined;
  const nameOf = (type: TypeExpr | undefined): string | undefined =>
    type?.kind === "namedType" ? type.name : undefined;
  const args = decl.typeParams.map(({ name, defaultType }) => {
    const shown = node.fields.find(
      ({ key, value }) => SCALAR_LITERALS.has(value.kind) && nameOf(fields.get(key.name)?.type) === name.name,
    );
    return shown?.value.kind ?? nameOf(defaultType);
  });
  const isDefault = args.every((arg, i) => arg === nameOf(decl.typeParams[i].defaultType));
  return isDefault || args.includes(undefined) ? undefined : `${decl.name.name}<${args.join(", ")}>`;
}

/** Evaluates the fields in the order of their declaration. */
function lowerFields(
  b: Body,
  node: StructLiteral,
  owner: StructSymbol | VariantSymbol["owner"],
  declared: readonly FieldDecl[],
  converts: boolean,
): Operand[] {
  const given = new Map<string, FieldInit>();
  for (const field of node.fields) given.set(field.key.name, field);
  const label = node.path.length === 1 ? node.path[0].name : wordsOf(node.path).join("::");
  const missing: string[] = [];
  const values: Operand[] = [];
  for (const field of declared) {
    if (field.isComptime) continue;
    const { name } = field.name;
    const init = given.get(name);
    given.delete(name);
    if (!init && !field.defaultValue && !field.optional) missing.push(name);
    const type = typeInside(owner, field.type);
    const fallback = !init && field.defaultValue && lowerIn(b, owner.namespace, field.defaultValue);
    const value = init ? lowerStored(b, init.value) : fallback || typed(NONE, UNKNOWN);
    if (init && converts) checkLiteralType(b, init, value.type, type, field);
    noteField(b, name, type === UNKNOWN ? value.type : type);
    values.push(converts ? asField(b, value, type, init ?? node) : value.value);
  }
  for (const { key } of given.values()) {
    const isComptime = declared.some((field) => field.name.name === key.name);
    const problem = isComptime
      ? `cannot set comptime field \`${key.name}\` of \`${label}\``
      : `\`${label}\` has no field \`${key.name}\``;
    const names = declared.map((field) => field.name.name);
    b.program.error("unknown-field", problem, key, suggest(b.program, key, missing, names));
  }
  if (missing.length > 0 && given.size === 0) {
    b.program.error("missing-field", `this \`${label}\` lacks ${listNames(missing)}`, node.path[node.path.length - 1], [
      note(`\`${label}\` is declared here`, owner.decl.name),
      help(`add \`${missing[0]}: ...\` to the literal`),
    ]);
  }
  return values;
}

const SCALAR_LITERALS: ReadonlySet<string> = new Set(["int", "number", "decimal", "string", "bool"]);

function checkLiteralType(
  b: Body,
  { key, value }: FieldInit,
  found: StaticType,
  expected: StaticType,
  field: FieldDecl,
): void {
  if (!SCALAR_LITERALS.has(value.kind) || !SCALAR_LITERALS.has(expected.name) || found.name === expected.name) return;
  if (value.kind === "int" && (isNumeric(expected) || expected === types.DECIMAL)) return;
  const message = `field \`${key.name}\` is \`${describeType(expected)}\`, but this is \`${describeType(found)}\``;
  b.program.error("type-mismatch", message, value, [note("the field is declared here", field.name)]);
}

/** A struct's `number` field stores a float, and its `int` field truncates one. */
export function asField(b: Body, given: Typed, type: StaticType, span: Span): Operand {
  const { value } = given;
  const known = value.op === "const" ? value.attr : undefined;
  if (type.kind === "number") {
    if (typeof known === "number") return constant(new Float(known));
    return known instanceof Float || known === null || (OPS[value.op].typed === "number" && !OPS[value.op].tests)
      ? value
      : b.intrinsic(".field_number", [value], span);
  }
  if (type.kind !== "int") return fitted(b, given, type, span);
  return typeof known === "number" || known === null ? value : b.intrinsic(".field_int", [value], span);
}

export function payloadType({ owner, decl }: VariantSymbol, key: string): StaticType {
  return typeInside(owner, decl.elements?.[Number(key)] ?? decl.fields?.find((field) => field.name.name === key)?.type);
}

export function lowerVariant(b: Body, variant: VariantSymbol, args: readonly Expr[], span: Span): Typed {
  const { layout, owner } = variant;
  const values = args.map((arg) => lowerStored(b, arg).value);
  if (values.length === layout.keys.length) return typed(recordOf(b, layout, values, span), typeOfSymbol(owner));
  const label = `${owner.decl.name.name}::${layout.variant}`;
  return b.error(
    "arity",
    `\`${label}\` holds ${plural(layout.keys.length, "value")}, but is given ${values.length}`,
    span,
    [note("the variant is declared here", variant.decl.name)],
  );
}
