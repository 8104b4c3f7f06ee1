/** Exported functions as JavaScript sees them: each argument is checked and converted by its declared type. */
import { ANY_FORM, type Form, formsWithin, layoutOfForm, type NamedForms, paramsOf, type RecordForm } from "@shapec/ir";
import {
  type Fact,
  fieldPart,
  type Given,
  givenBy,
  isOnly,
  K,
  KNOWN_DEPTH,
  partOf,
  SCALAR_KINDS,
} from "@shapec/passes";
import type { Unit } from "../emit/unit.ts";
import { quote } from "../tree/spelling.ts";
import type { ExportSignature, ModuleInterface } from "./signature.ts";

/** What the analysis may assume of each argument. */
export function givenTo({ params }: ExportSignature, named: NamedForms): Given[] {
  return params.map(({ form, presence }) => {
    const given = givenBy(form, named);
    return presence === "optional" ? { ...given, kinds: given.kinds | K.Unit } : given;
  });
}

export class ExportWriter {
  private readonly named: NamedForms;

  constructor(
    private readonly unit: Unit,
    private readonly declared: ModuleInterface,
  ) {
    this.named = declared.named;
  }

  /** A function expression. `repeatable` is the function's index among those that may be called again. */
  write({ fn, name, params, result }: ExportSignature, repeatable: number | undefined): string {
    const { unit } = this;
    const kinds = unit.kindsOf(fn);
    const args = params.map(({ form, presence, name: shown }, i) => {
      const read = this.read(`$${i}`, this.placed(form, kinds.of(paramsOf(fn)[i]), KNOWN_DEPTH), `${name}(${shown})`);
      return presence === "optional" ? `$${i} === undefined ? ${unit.use("UNIT")} : ${read}` : read;
    });
    const isNatural = isOnly(kinds.result, K.None | K.Bool | K.Int | K.String | (kinds.result.unboxed ? K.Float : 0));
    const written = (value: string): string =>
      isNatural ? value : `${this.boundary()}.write(${value}, ${this.formText(result)})`;
    const declared = params.map(({ presence }, i) => `${presence === "rest" ? "..." : ""}$${i}`);
    const [before, after] =
      repeatable === undefined
        ? ["", "throw $launcher.errorOf($thrown)"]
        : [
            "\n  const $printed = host.printed;",
            `return ${written(`$deep.repeat($thrown, ${repeatable}, $printed, () => [${args.join(", ")}])`)}`,
          ];
    return `function (${declared.join(", ")}) {${before}
  try {
    return ${written(`${unit.nameOf(fn)}(${args.join(", ")})`)};
  } catch ($thrown) {
    ${after};
  }
}`;
  }

  private read(variable: string, form: Form, where: string): string {
    const { kind } = form;
    if (kind === "int" && form.width) return this.unit.call("sizedFrom", variable, quote(form.width), quote(where));
    if (kind === "unboxed" || kind === "date" || kind === "duration" || kind in SCALAR_KINDS)
      return this.unit.call(`${kind as "int"}From`, variable, quote(where));
    return `${this.boundary()}.read(${variable}, ${this.formText(form)}, ${quote(where)})`;
  }

  private boundary(): string {
    const { unit, named } = this;
    const make = (): string =>
      `new ${unit.use("Boundary")}($launcher, new Map(${JSON.stringify([...named])}), ${this.makers()}, ${this.declared.richResults === true})`;
    return unit.declare(this, "boundary", make);
  }

  /** The text of a `Makers`. The function of the defaults exists whenever a native may arrive. */
  private makers(): string {
    const {
      unit,
      declared: { signatures, named, defaults },
    } = this;
    if (!defaults) return "{}";
    const forms = [
      ...formsWithin(
        signatures.flatMap(({ params, result }) => [result, ...params.map(({ form }) => form)]),
        named,
      ),
    ];
    const natives = (["date", "duration", "table"] as const).filter((kind) => forms.some((form) => form.kind === kind));
    const defaultOf = `defaultOf: ($index) => ${unit.call("share", `${unit.nameOf(defaults)}($index)`)}`;
    return `{ ${[defaultOf, ...natives.map((kind) => `${kind}: ${unit.use(`${kind}From`)}`)].join(", ")} }`;
  }

  private formText(form: Form): string {
    return this.unit.hoisted("form", JSON.stringify(form));
  }

  /** The form with its numbers unboxed wherever `place` holds them so. It goes as far as `givenBy` does. */
  private placed(form: Form, place: Fact, depth: number): Form {
    switch (form.kind) {
      case "number":
        return place.unboxed ? { kind: "unboxed" } : form;
      case "named":
        return depth > 0 ? this.placed(this.named.get(form.name) ?? ANY_FORM, place, depth - 1) : form;
      case "option":
        return { ...form, parts: [this.placed(form.parts[0], place, depth)] };
      case "array":
        return { ...form, parts: [this.placed(form.parts[0], partOf(place, "items"), depth)] };
      case "struct":
      case "enum":
        return { ...form, records: form.records.map((record) => this.placedRecord(record, place, depth)) };
      default:
        return form;
    }
  }

  private placedRecord(record: RecordForm, place: Fact, depth: number): RecordForm {
    const layout = layoutOfForm(record);
    const fields = record.fields.map((field, i) =>
      this.placed(field, partOf(place, fieldPart(layout, layout.slots[i])), depth),
    );
    return { ...record, fields };
  }
}
