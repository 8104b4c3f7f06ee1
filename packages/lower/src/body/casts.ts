/** `as`, `instanceof` and `using`. */
import { constant, FALSE, help, OK, type Operand, type Span, TRUE } from "@shapec/ir";
import { runtimeName, suggest } from "@shapec/resolve";
import type { Cast, InstanceOf, TypeExpr, Using } from "@shapec/syntax";
import { BOOL, containing, describeType, RESULT, STRING, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { resolveType, withOverrides } from "../model/written-type.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { overloaded } from "./dispatch.ts";
import { lowerExpr } from "./expressions.ts";

const PRIMITIVES: ReadonlySet<string> = new Set(["int", "number", "decimal", "string", "bool", "char"]);

const CONVERSION = /\.(into|tryInto|from|tryFrom)$/;

export function lowerCast(b: Body, node: Cast): Typed {
  const operand = lowerExpr(b, node.operand);
  const written = node.type;
  const inner = written.kind === "namedType" && written.name === "Option" ? written.args[0] : undefined;
  const target = withOverrides(b.namespace, resolveType(b.namespace, inner ?? written), node.overrides);
  const name = runtimeName(b.namespace, inner ?? written);
  const isPrimitive = PRIMITIVES.has(name);
  const ok = (value: Operand): Operand => b.withLayout("record", OK, [value], node);
  const builtin = (): Operand => {
    const { value } = operand;
    if (target.width) {
      const wrapped = b.intrinsic(".wrap", [b.intrinsic(".field_int", [value], node), constant(target.width)], node);
      return inner ? ok(wrapped) : wrapped;
    }
    if (isPrimitive)
      return inner ? b.intrinsic(".try_as", [value, constant(name)], node) : b.intrinsic(`.as_${name}`, [value], node);
    checkConvertible(b, node, operand.type, target);
    return inner ? ok(value) : value;
  };
  // The standard library defines the conversions between primitives by these very casts.
  if (isPrimitive && PRIMITIVES.has(operand.type.name) && CONVERSION.test(b.fn.label))
    return typed(builtin(), inner ? containing(RESULT, target) : target);
  if (!inner)
    return typed(
      convert(b, `into ${name}`, operand, node, (value) => value, builtin),
      target,
    );
  const infallible = (): Operand => convert(b, `into ${name}`, operand, node, ok, builtin);
  return typed(
    convert(b, `tryInto ${name}`, operand, node, (value) => value, infallible),
    containing(RESULT, target),
  );
}

/** Calls the operand's conversion method if its type has one. */
function convert(
  b: Body,
  method: string,
  { value, type }: Typed,
  span: Span,
  finish: (converted: Operand) => Operand,
  otherwise: () => Operand,
): Operand {
  const fallback = (): Typed => typed(otherwise(), UNKNOWN);
  return overloaded(b, method, type, [value], span, fallback, (result) => typed(finish(result.value), UNKNOWN)).value;
}

function checkConvertible(b: Body, node: Cast, from: StaticType, to: StaticType): void {
  if (!to.symbol || from.name === to.name || !(from.symbol || PRIMITIVES.has(from.name))) return;
  const [source, target] = [describeType(from), describeType(to)];
  b.program.error("type-mismatch", `cannot convert \`${source}\` to \`${target}\``, node, [
    help(`add \`impl Into<${target}> for ${source}\` or \`impl From<${source}> for ${target}\``),
  ]);
}

/** A type that we know nothing of, such as a trait or a type parameter, takes every value. */
export function testType(
  b: Body,
  value: Operand,
  type: StaticType,
  written: TypeExpr | undefined,
  span: Span,
): Operand {
  if (!type.members) {
    const name = type === UNKNOWN ? nativeTypeName(b, written) : type.name;
    return name === undefined ? TRUE : b.intrinsic(".is_type", [value, constant(name)], span);
  }
  const done = b.label();
  const spelled = unaliased(b, written);
  for (const [i, member] of type.members.entries()) {
    const part = spelled?.kind === "unionType" ? spelled.members[i] : undefined;
    b.divert(testType(b, value, member, part, span), done, span, TRUE);
  }
  return b.join(done, span, FALSE);
}

/** The library's types are unknown statically, which keeps operators on them generic, but their values have a type. */
function nativeTypeName(b: Body, written: TypeExpr | undefined): string | undefined {
  const type = unaliased(b, written);
  return type?.kind === "namedType" && b.program.host.isNativeType?.(type.name) ? type.name : undefined;
}

function unaliased(b: Body, written: TypeExpr | undefined): TypeExpr | undefined {
  const seen = new Set<TypeExpr>();
  let type = written;
  while (type?.kind === "namedType" && !seen.has(type)) {
    seen.add(type);
    const symbol = b.namespace.find("types", type.name);
    if (symbol?.kind !== "alias") break;
    type = symbol.decl.type;
  }
  return type;
}

export function lowerInstanceOf(b: Body, node: InstanceOf): Typed {
  return typed(
    testType(b, lowerExpr(b, node.operand).value, resolveType(b.namespace, node.type), node.type, node),
    BOOL,
  );
}

/** Except before a method call, `using` can only choose how the value is displayed. */
export function lowerUsing(b: Body, node: Using): Typed {
  const operand = lowerExpr(b, node.operand);
  const { name } = node.name;
  const { methods } = b.program;
  if (methods.has(`${name}::display`))
    return typed(b.named("method", `${name}::display`, [operand.value], node), STRING);
  const impls = [...methods.keys()].filter((key) => /^\w+::/.test(key)).map((key) => key.slice(0, key.indexOf(":")));
  if (impls.includes(name)) return operand;
  return b.error(
    "undefined-name",
    `cannot find an impl named \`${name}\``,
    node.name,
    suggest(b.program, node.name, impls),
  );
}
