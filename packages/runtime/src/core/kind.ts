import { type Boxed, isRecord, type Value } from "@shapec/ir";
import { Native } from "./native.ts";

const KINDS = [
  "none",
  "unit",
  "bool",
  "int",
  "number",
  "decimal",
  "char",
  "string",
  "array",
  "record",
  "function",
  "range",
  "Iterator",
  "HashMap",
  "Set",
  "Deque",
  "PriorityQueue",
  "cell",
  "series",
  "native",
] as const;

/** What selects a built-in method. For a boxed value it is its `type`, except that all natives are of one kind. */
export type Kind = (typeof KINDS)[number];

export function isKind(name: string): name is Kind {
  return (KINDS as readonly string[]).includes(name);
}

const SCALAR_KINDS: ReadonlySet<Kind | undefined> = new Set(KINDS.slice(0, KINDS.indexOf("array")));

/** Whether a value of the kind certainly has no parts. */
export function isScalarKind(kind: Kind | undefined): boolean {
  return SCALAR_KINDS.has(kind);
}

export function kindOf(value: Value): Kind {
  if (typeof value === "object") {
    if (value === null) return "none";
    if (Array.isArray(value)) return "array";
    if (isRecord(value)) return "record";
    return value instanceof Native ? "native" : ((value as Boxed).type as Kind);
  }
  if (typeof value === "string") return "string";
  return typeof value === "boolean" ? "bool" : "int";
}

/** The name under which a module declares methods for the value: its struct or enum, `object`, or its kind. */
export function typeName(value: Value): string {
  if (isRecord(value)) return value.layout.type || "object";
  const kind = kindOf(value);
  return kind === "native" ? (value as Native).type : kind === "series" ? "array" : kind;
}
