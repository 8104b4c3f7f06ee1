/**
 * The argument that a type's name becomes, as in `parse(text, Quote)`. It is a function, so that the analyses see what
 * the defaults do: given the number of a field's default it computes that, and given -1 it gives an array. That holds
 * the forms as JSON, and then a sample of each kind of record and native that a read may make.
 */
import { ANY_FORM, Closure, type Form, isRecord, type List, type NamedForms, type Rec, type Value } from "@shapec/ir";
import { fail, type Host, Native } from "@shapec/runtime/code";
import type { Table } from "../tables/table.ts";

export interface Description {
  readonly root: Form;
  readonly named: NamedForms;
  defaultOf(index: number): Value;
  tableOf(names: readonly string[], rows: List): Value;
}

const parsedForms = /* @__PURE__ */ new Map<string, Pick<Description, "root" | "named">>();

export function descriptionOf(host: Host, type: Value): Description {
  const given = type instanceof Closure ? host.call(type, [-1]) : type;
  const [text, ...samples] = Array.isArray(given) ? given : [];
  const forms = typeof text === "string" && type instanceof Closure ? formsOfJson(text) : formsOfList(given);
  if (!forms) return fail("this argument must be the name of a type");
  // By way of its sample, a module that reads no table carries none of their code.
  const table = samples.find((sample) => sample instanceof Native && sample.type === "Table") as Table;
  return {
    ...forms,
    defaultOf: (index) => host.call(type as Closure, [index]),
    tableOf: (names, rows) => table.withColumns(names, rows),
  };
}

function formsOfJson(text: string): Pick<Description, "root" | "named"> | undefined {
  if (!parsedForms.has(text)) {
    if (!text.startsWith('[{"kind":')) return undefined;
    const [root, ...named] = JSON.parse(text) as [Form, ...[string, Form][]];
    if (parsedForms.size >= 1000) parsedForms.clear();
    parsedForms.set(text, { root, named: new Map(named) });
  }
  return parsedForms.get(text);
}

/** Stored IR may list structs as `{ blank, fields: [{ key, type, optional }] }`. A `type` is a name, an index or `[type]`. */
function formsOfList(list: Value): Pick<Description, "root" | "named"> | undefined {
  if (!Array.isArray(list) || !list.length || !list.every((each) => isRecord(each) && "$blank" in each))
    return undefined;
  const formOf = (type: Value): Form => {
    if (Array.isArray(type)) return { kind: "array", parts: [formOf(type[0])] };
    return typeof type === "number" ? { kind: "named", name: `${type}` } : type ? { kind: type as "int" } : ANY_FORM;
  };
  const structs = (list as Rec[]).map(({ $blank, $fields }, i): [string, Form] => {
    const [{ type, keys }, listed] = [($blank as Rec).layout, $fields as Rec[]];
    const fields = listed.map(
      ({ $type, $optional }): Form => ($optional ? { kind: "option", parts: [formOf($type)] } : formOf($type)),
    );
    const aliases = listed.map(({ $key }) => $key as string);
    return [`${i}`, { kind: "struct", records: [{ type, variant: "", keys, fields, aliases }] }];
  });
  return { root: formOf(0), named: new Map(structs) };
}
