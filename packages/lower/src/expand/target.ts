/** The `target` that a comptime handler is given: a description of what the annotation stands on. */
import { spanText, type Value } from "@shapec/ir";
import type { Annotation, Expr, FieldDecl, Param, Stmt, TargetKind, TypeExpr } from "@shapec/syntax";
import { objectValue } from "../model/constants.ts";

export interface AnnotationTarget {
  readonly kind: TargetKind;
  readonly name: string;
  readonly annotations: readonly Annotation[];
  readonly fields?: readonly Value[];
  readonly params?: readonly Param[];
  readonly returnType?: TypeExpr;
}

export function annotationName(annotation: Annotation): string {
  return annotation.path.map((segment) => segment.name).join("::");
}

export function paramName({ pattern }: Param): string {
  if (pattern.kind === "name") return pattern.name;
  return pattern.kind === "restPattern" ? pattern.name.name : "<destructured>";
}

export function describeTarget({
  kind,
  name,
  annotations,
  fields = [],
  params = [],
  returnType,
}: AnnotationTarget): Value {
  return objectValue({
    kind,
    name,
    fields: [...fields],
    params: params.map((param) =>
      objectValue({ name: paramName(param), type: param.type ? typeText(param.type) : "any", const: param.isConst }),
    ),
    return_type: returnType ? typeText(returnType) : null,
    annotations: annotations.map(annotationName),
    captures: [],
  });
}

function field(name: string, type: string, optional = false, annotations: readonly Annotation[] = []): Value {
  const described = annotations.map((use) =>
    objectValue({ name: annotationName(use), args: use.args.map(argumentText) }),
  );
  return objectValue({ name, type, annotations: described, optional });
}

function argumentText(argument: Expr): string {
  return argument.kind === "string" ? argument.value : spanText(argument);
}

/** `T?` is described as an optional `T`. */
export function describeFields(fields: readonly FieldDecl[]): Value[] {
  return fields.map(({ name, type, optional, annotations }) => {
    const inner = type.kind === "namedType" && type.name === "Option" ? type.args[0] : undefined;
    return field(name.name, typeText(inner ?? type), optional || inner !== undefined, annotations);
  });
}

const MEMBER_TYPES: Partial<Record<Stmt["kind"], string>> = {
  function: "function",
  struct: "type",
  enum: "type",
  alias: "type",
  module: "module",
  annotationDecl: "annotation",
};

/** A module's fields are what it declares. */
export function describeMembers(items: readonly Stmt[]): Value[] {
  return items.flatMap((item) => {
    if (item.kind === "let" && item.pattern.kind === "name") {
      return [field(item.pattern.name, item.type ? typeText(item.type) : "any")];
    }
    const type = MEMBER_TYPES[item.kind];
    return type && "isPublic" in item && "name" in item ? [field(item.name.name, type)] : [];
  });
}

export function typeText(type: TypeExpr): string {
  const list = (types: readonly TypeExpr[], separator = ", "): string => types.map(typeText).join(separator);
  switch (type.kind) {
    case "namedType":
      if (type.args.length === 0) return type.name;
      return type.name === "Array" || type.name === "Vec" ? `[${list(type.args)}]` : `${type.name}<${list(type.args)}>`;
    case "tupleType":
      return `(${list(type.members)})`;
    case "unionType":
      return list(type.members, " | ");
    case "intersectionType":
      return list(type.members, " & ");
    case "dynType":
      return `dyn ${list(type.members, " + ")}`;
    case "objectType":
      return `{${type.fields.map((member) => `${member.name.name}: ${typeText(member.type)}`).join(", ")}}`;
    case "functionType":
      return `(${list(type.params)}) => ${typeText(type.result)}`;
  }
}
