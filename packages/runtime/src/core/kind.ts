import { type Boxed, isRecord, type Value } from "@shapec/ir";

/** What selects a built-in method. For a boxed value it is its `type`. */
export type Kind =
  | "none"
  | "unit"
  | "bool"
  | "int"
  | "number"
  | "decimal"
  | "char"
  | "string"
  | "array"
  | "record"
  | "function"
  | "range"
  | "Iterator"
  | "HashMap"
  | "Set"
  | "Deque"
  | "PriorityQueue"
  | "cell";

export function kindOf(value: Value): Kind {
  if (typeof value === "object") {
    if (value === null) return "none";
    if (Array.isArray(value)) return "array";
    return isRecord(value) ? "record" : ((value as Boxed).type as Kind);
  }
  if (typeof value === "string") return "string";
  return typeof value === "boolean" ? "bool" : "int";
}

/** The name under which a module declares methods for the value: its struct or enum, `object`, or its kind. */
export function typeName(value: Value): string {
  return isRecord(value) ? value.layout.type || "object" : kindOf(value);
}
