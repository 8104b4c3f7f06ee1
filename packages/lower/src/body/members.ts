/** Fields, indexes and slices. */
import { NONE, note, type Operand, type Span } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { listNames, suggest } from "@shapec/resolve";
import type { Expr, Field, Index, Name } from "@shapec/syntax";
import { type ComptimeField, elementOf, INT, STRING, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { fieldType, typeOfSymbol } from "../model/written-type.ts";
import { lowerVariant } from "./aggregates.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { mayOverload, overloaded } from "./dispatch.ts";
import { lowerExpr } from "./expressions.ts";
import { styleConstant } from "./library-literals.ts";
import { rangeOperands } from "./operators.ts";
import { findVariable } from "./variables.ts";

/** The type that an expression names, as `Currency` does in `Currency.symbol`. */
export function namedType(b: Body, node: Expr): StaticType | undefined {
  if (node.kind !== "name" || b.local(node)) return undefined;
  const symbol = b.namespace.find("types", node.name);
  return symbol && symbol.kind !== "opaque" && !findVariable(b, node) ? typeOfSymbol(symbol) : undefined;
}

export function lowerField(b: Body, node: Field): Typed {
  const { name } = node;
  const owner = namedType(b, node.object);
  const variant = owner?.symbol?.kind === "enum" ? owner.symbol.variants.get(name.name) : undefined;
  if (variant) return lowerVariant(b, variant, [], node);
  const fixed = owner && comptimeField(owner, name.name);
  if (fixed) return lowerIn(b, fixed.namespace, fixed.value);
  const style = owner ? undefined : styleConstant(b, node);
  if (style) return style;
  const object = lowerExpr(b, node.object);
  return node.optional
    ? unlessNone(b, object, node, (present) => readField(b, present, node))
    : readField(b, object, node);
}

function readField(b: Body, { value, type }: Typed, node: Field): Typed {
  const { name } = node.name;
  const fixed = comptimeField(type, name);
  if (fixed) return lowerIn(b, fixed.namespace, fixed.value);
  checkField(b, type, node.name);
  const isLength = name === "length" && (type.kind === "array" || type === STRING);
  return typed(b.named("field", name, [value], node), isLength ? INT : fieldType(type, name));
}

/** `object?.rest` is None if the object is. */
export function unlessNone(b: Body, object: Typed, span: Span, rest: (present: Typed) => Typed): Typed {
  const done = b.label();
  b.divert(b.op("is_none", [object.value], span), done, span, NONE);
  const { value } = rest(typed(object.value, UNKNOWN));
  return typed(b.join(done, span, value), UNKNOWN);
}

export function comptimeField({ symbol, overrides }: StaticType, name: string): ComptimeField | undefined {
  const field = symbol?.kind === "struct" ? symbol.fields.get(name) : undefined;
  if (!symbol || !field?.isComptime) return undefined;
  return overrides?.get(name) ?? (field.defaultValue && { value: field.defaultValue, namespace: symbol.namespace });
}

/** Lowers, in place, an expression of a type's declaration, which sees no variable of this function. */
export function lowerIn(b: Body, namespace: Namespace, node: Expr): Typed {
  if (b.expanding.includes(node)) return b.error("type-mismatch", "this default value needs itself", node);
  return b.isolated(namespace, node, () => lowerExpr(b, node));
}

/** Reports a field that a known struct, or an object that never changes, lacks. */
export function checkField(b: Body, { symbol, fields, isExact }: StaticType, name: Name): void {
  const known = symbol?.kind === "struct" ? symbol.fields : isExact && name.name !== "length" ? fields : undefined;
  const field = known?.get(name.name);
  if (!known || field) return;
  const names = [...known.keys()];
  const owner = symbol ? `\`${symbol.decl.name.name}\`` : "this object";
  b.program.error("unknown-field", `${owner} has no field \`${name.name}\``, name, [
    note(names.length > 0 ? `it has ${listNames(names)}` : "it has none", symbol?.decl.name),
    ...suggest(b.program, name, names),
  ]);
}

export function lowerIndex(b: Body, node: Index): Typed {
  const { value, type } = lowerExpr(b, node.object);
  const isArray = type.kind === "array";
  if (node.index.kind === "range") {
    const slice = b.intrinsic(".slice", [value, ...rangeOperands(b, node.index)], node);
    return typed(slice, isArray || type === STRING ? type : UNKNOWN);
  }
  const key = lowerExpr(b, node.index);
  return readIndex(
    b,
    typed(value, type),
    key.value,
    isArray && key.type.name !== "range" ? elementOf(type) : UNKNOWN,
    node,
  );
}

export function readIndex(b: Body, { value, type }: Typed, key: Operand, element: StaticType, span: Span): Typed {
  if (!mayOverload(b, "operator index", type)) return typed(b.op("index", [value, key], span), element);
  return overloaded(b, "operator index", type, [value, key], span, () =>
    typed(b.op("index", [value, key], span), element),
  );
}

/** Gives the changed collection. */
export function writeIndex(b: Body, { value, type }: Typed, key: Operand, element: Operand, span: Span): Operand {
  const store = (): Typed => typed(b.op("set_index", [value, key, element], span), type);
  if (!mayOverload(b, "operator indexset", type)) return store().value;
  return overloaded(b, "operator indexset", type, [value, key, element], span, store).value;
}
