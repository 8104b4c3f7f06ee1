/** The kinds of data that has been checked against a declared type on its way in: by an export, or by a reader. */
import {
  ANY_FORM,
  type Form,
  layoutOfForm,
  type Module,
  type NamedForms,
  type Operand,
  type RecordForm,
} from "@shapec/ir";
import { evidentFunction } from "../behaviour.ts";
import { K } from "./fact.ts";
import type { Given } from "./literals.ts";

/** Named types are followed this far. What lies deeper is still converted, but the analysis does not learn of it. */
export const KNOWN_DEPTH = 3;

export const SCALAR_KINDS: Readonly<Record<string, number>> = {
  int: K.Int | K.Big,
  number: K.Float,
  decimal: K.Decimal,
  bool: K.Bool,
  string: K.String,
  char: K.Char,
};

function allowing(given: Given, kinds: number): Given {
  return { ...given, kinds: given.kinds | kinds };
}

export function givenBy(form: Form, named: NamedForms, depth = KNOWN_DEPTH): Given {
  const inner = (part: Form): Given => givenBy(part, named, depth);
  if (form.kind === "named" && depth > 0) return givenBy(named.get(form.name) ?? ANY_FORM, named, depth - 1);
  if (form.kind === "option") return allowing(inner(form.parts[0]), K.None);
  if (form.kind === "array") return { kinds: K.Array, items: inner(form.parts[0]) };
  if ("records" in form) {
    // Nothing checks that a default has its field's type.
    const fieldsOf = ({ fields, defaults }: RecordForm): Given[] =>
      fields.map((field, i) => inner((defaults?.[i] ?? null) === null ? field : ANY_FORM));
    return { kinds: K.Record, records: form.records.map((record) => [layoutOfForm(record), fieldsOf(record)]) };
  }
  return { kinds: SCALAR_KINDS[form.kind as "int"] ?? K.Any };
}

/** What a reader makes of the argument that a type's name has become: a function that gives the type's forms for -1. */
export function givenByReader(module: Module, type: Operand): Given | undefined {
  const known = evidentFunction(type);
  const [entry] = (known?.captures.length === 0 && module.functions.get(known.name)?.blocks) || [];
  const test = entry?.exit.op === "branch" ? entry.exit.value : undefined;
  if (test?.op !== "eq" || test.args[0] !== entry.params[0] || test.args[1].attr !== -1) return undefined;
  const { op, value } = entry.exit.edges[0].target.exit;
  const first = value.op === "array" && value.args[0]?.op === "const" ? value.args[0].attr : undefined;
  const text = Array.isArray(value.attr) ? value.attr[0] : first;
  if (op !== "return" || typeof text !== "string" || !text.startsWith('[{"kind":')) return undefined;
  try {
    const [root, ...named] = JSON.parse(text) as [Form, ...[string, Form][]];
    return givenBy(root, new Map(named));
  } catch {
    // Such a text was written by hand, and the reader will refuse it.
    return undefined;
  }
}
