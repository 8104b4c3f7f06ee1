/** `type-mismatch`: a value that cannot have the type that is declared for it. */
import { ELEMENT, help, type Note, note, type Span, spanText, suggestion } from "@shapec/ir";
import { isLiteral } from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import { builtinType, type WrittenType } from "./declared-types.ts";
import type { Findings } from "./findings.ts";

/** Types of one family stand in for one another. A type of none may be anything. */
const FAMILIES: ReadonlyMap<string, string> = new Map([
  ...["int", "number", "decimal"].map((name) => [name, "number"] as const),
  ...["string", "char"].map((name) => [name, "string"] as const),
  ...["array", "range"].map((name) => [name, "array"] as const),
  ...["bool", "none", "HashMap", "Set", "Deque", "PriorityQueue", "Iterator"].map((name) => [name, name] as const),
]);

const MAX_DEPTH = 4;

export function isCore({ kind, name }: WrittenType): boolean {
  return kind === "builtin" && FAMILIES.has(name);
}

/** Whether some value of the type `given` has the type `wanted`. */
export function mayFit(given: WrittenType, wanted: WrittenType, depth = 0): boolean {
  if (given === wanted || depth > MAX_DEPTH || isOpen(given) || isOpen(wanted)) return true;
  if (given.symbol && given.symbol === wanted.symbol) return true;
  // A function that is declared to give a Result may give the bare value, which `?` passes on.
  if (wanted.members[0]?.name === "Result") return true;
  if (wanted.kind === "union") return wanted.members.some((member) => mayFit(given, member, depth + 1));
  if (given.kind === "union") return given.members.some((member) => mayFit(member, wanted, depth + 1));
  if (given.kind === "record" && wanted.kind === "record") {
    if (given.variant || wanted.variant) return given.name === wanted.name;
    // Another struct does as well, if it has the fields.
    return !given.symbol || [...wanted.parts.keys()].every((field) => given.parts.has(field));
  }
  if (given.kind !== wanted.kind || FAMILIES.get(given.name) !== FAMILIES.get(wanted.name)) return false;
  const [element, wantedElement] = [given.parts.get(ELEMENT), wanted.parts.get(ELEMENT)];
  return !element || !wantedElement || mayFit(element, wantedElement, depth + 1);
}

function isOpen(type: WrittenType): boolean {
  return type.kind === "unknown" || (type.kind === "builtin" && !isCore(type)) || type.members[0]?.kind === "unknown";
}

/** Where a value must have a declared type. */
export interface Expectation {
  readonly type: WrittenType;
  readonly declaration: Span;
  /** What is declared, such as "the parameter `period`". */
  readonly what: string;
}

export function checkFits(node: Expr, given: WrittenType, expected: Expectation, findings: Findings): void {
  const { type, declaration, what } = expected;
  const digits = node.kind === "unary" && node.op === "-" ? node.operand : node;
  const isFraction = digits.kind === "number" && !Number.isInteger(digits.value) && type.name === "int";
  if (!isFraction && mayFit(given, type)) {
    const element = type.name === "array" ? type.parts.get(ELEMENT) : undefined;
    if (node.kind !== "array" || !element) return;
    const each = { type: element, declaration, what: `an element of ${what}` };
    for (const part of node.elements) if (isLiteral(part)) checkFits(part, builtinType(part.kind), each, findings);
    return;
  }
  const notes = [note("the type is declared here", declaration), mend(node, given, type)];
  findings.warn("type-mismatch", `${what} is \`${type.text}\`, but this is \`${given.text}\``, node, notes);
}

function mend(node: Expr, given: WrittenType, wanted: WrittenType): Note {
  if (node.kind === "string" && FAMILIES.get(wanted.name) === "number" && /^-?\d+(\.\d+)?$/.test(node.value))
    return suggestion("remove the quotes", node, node.value);
  if (wanted.name === "string" && (node.kind === "int" || node.kind === "number"))
    return suggestion("put it in quotes", node, `"${spanText(node)}"`);
  if (given.name === "none") return help(`declare the type as \`Option<${wanted.text}>\``);
  return help(`give a value of type \`${wanted.text}\`, or declare the type as \`${given.text}\``);
}
