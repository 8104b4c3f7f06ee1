/** Exported functions as JavaScript sees them: each argument is checked and converted by its declared type. */
import { type Func, paramsOf } from "@shapec/ir";
import { ANYTHING, type Fact, fieldPart, type Given, isOnly, K, partOf } from "@shapec/passes";
import { Names } from "../emit/names.ts";
import { key, quote } from "../emit/syntax.ts";
import type { Unit } from "../emit/unit.ts";
import type { Form, Forms, RecordForm, Signature } from "./forms.ts";

/** Named types are followed this far. What lies deeper is still converted, but the analysis does not learn of it. */
const KNOWN_DEPTH = 3;

const SCALAR_KINDS = {
  int: K.Int | K.Big,
  number: K.Float,
  decimal: K.Decimal,
  bool: K.Bool,
  string: K.String,
  char: K.Char,
};

/** What the analysis may assume of each argument. A default is selected by passing unit. */
export function givenTo({ params }: Signature, forms: Forms): Given[] {
  return params.map(({ form, use }) => plus(givenBy(form, forms, KNOWN_DEPTH), use === "optional" ? K.Unit : 0));
}

function plus(given: Given, kinds: number): Given {
  return { ...given, kinds: given.kinds | kinds };
}

function givenBy(form: Form, forms: Forms, depth: number): Given {
  const inner = (part: Form): Given => givenBy(part, forms, depth);
  if (form.kind === "named" && depth > 0) return givenBy(forms.definitionOf(form.name), forms, depth - 1);
  if (form.kind === "option") return plus(inner(form.parts[0]), K.None);
  if (form.kind === "array") return { kinds: K.Array, items: inner(form.parts[0]) };
  if ("records" in form)
    return { kinds: K.Record, records: form.records.map(([layout, fields]) => [layout, fields.map(inner)]) };
  return { kinds: SCALAR_KINDS[form.kind as "int"] ?? K.Any };
}

export class ExportWriter {
  /** The readers of named types, which box all. They are functions so that they can call each other. */
  private readonly named = new Map<string, string>();
  readonly declarations: string[] = [];

  constructor(
    private readonly unit: Unit,
    private readonly forms: Forms,
  ) {}

  write(fn: Func, { name, params }: Signature): string {
    const { unit } = this;
    const kinds = unit.kindsOf(fn);
    const names = new Names((taken) => unit.names.has(taken));
    const variables = params.map((param) => names.fresh(param.name));
    const args = params.map(({ form, use, name: shown }, i) => {
      const reader = this.readerOf(form, kinds.of(paramsOf(fn)[i]), KNOWN_DEPTH);
      const read = `${reader.includes("(") ? unit.hoisted("reader", reader) : reader}(${variables[i]}, ${quote(`${name}(${shown})`)})`;
      return use === "optional" ? `${variables[i]} === undefined ? ${unit.use("UNIT")} : ${read}` : read;
    });
    const call = `${unit.nameOf(fn)}(${args.join(", ")})`;
    const isNatural = isOnly(kinds.result, K.None | K.Bool | K.Int | K.String | (kinds.result.bare ? K.Float : 0));
    // `toJs` leaves a bare number as it is, wherever it finds one.
    const result = isNatural ? call : unit.call("toJs", call);
    const declared = variables
      .map((variable, i) => (params[i].use === "rest" ? `...${variable}` : variable))
      .join(", ");
    const wrapper = unit.names.fresh(`export_${name}`, "$");
    return `function ${wrapper}(${declared}) {
  $launcher.printed = 0;
  try {
    return ${result};
  } catch ($thrown) {
    return $launcher.recover($thrown, ${quote(name)}, [${declared}]);
  }
}
export { ${wrapper} as ${key(name)} };
`;
  }

  /** `place` says how the value is to be held. */
  private readerOf(form: Form, place: Fact, depth: number): string {
    const { unit } = this;
    const boxed = (part: Form): string => this.readerOf(part, ANYTHING, 0);
    const record = ([layout, fields]: RecordForm): string[] => {
      const readers = fields.map((field, i) =>
        this.readerOf(field, partOf(place, fieldPart(layout, layout.slots[i])), depth),
      );
      return [unit.layout(layout), `[${readers.join(", ")}]`];
    };
    switch (form.kind) {
      case "named":
        return depth > 0
          ? this.readerOf(this.forms.definitionOf(form.name), place, depth - 1)
          : this.namedReader(form.name);
      case "option":
        return unit.call("optionFrom", this.readerOf(form.parts[0], place, depth));
      case "array":
        return unit.call("arrayFrom", this.readerOf(form.parts[0], partOf(place, "items"), depth));
      case "struct":
        return unit.call("structFrom", ...record(form.records[0]));
      case "enum":
        return unit.call("enumFrom", `[${form.records.map((each) => `[${record(each).join(", ")}]`).join(", ")}]`);
      case "tuple":
        return unit.call("tupleFrom", `[${form.parts.map(boxed).join(", ")}]`);
      case "set":
      case "map":
        return unit.call(`${form.kind}From`, ...form.parts.map(boxed));
      case "function":
        return unit.call("functionFrom", boxed(form.parts[form.parts.length - 1]));
      case "union":
      case "void":
        return unit.use("anyFrom");
      default:
        return unit.use(form.kind === "number" && place.bare ? "bareFrom" : `${form.kind}From`);
    }
  }

  private namedReader(type: string): string {
    const known = this.named.get(type);
    if (known) return known;
    const name = this.unit.names.fresh(`read_${type}`, "$");
    this.named.set(type, name);
    const reader = this.unit.hoisted("reader", this.readerOf(this.forms.definitionOf(type), ANYTHING, 0));
    this.declarations.push(`function ${name}($value, $where) {\n  return ${reader}($value, $where);\n}\n`);
    return name;
  }
}
