/** Exported functions as JavaScript sees them: each argument is checked and converted by its declared type. */

import { ANY_FORM, type Form, layoutOfForm, type NamedForms, paramsOf, type RecordForm } from "@shapec/ir";
import { fieldPart, type Given, givenBy, K, type KindFact, KNOWN_DEPTH, partOf } from "@shapec/passes";
import { HOST, type Unit } from "../emit/unit.ts";
import * as js from "../tree/index.ts";
import { textOfFunction } from "../tree/print.ts";
import { BorrowedArguments } from "./borrowed-arguments.ts";
import { Converters } from "./converters.ts";
import { Readers } from "./readers.ts";
import type { ExportSignature, ModuleInterface } from "./signature.ts";
import { Writers } from "./writers.ts";

/** What the analysis may assume of each argument. */
export function givenTo({ params }: ExportSignature, named: NamedForms): Given[] {
  return params.map(({ form, presence }) => {
    const given = givenBy(form, named);
    return presence === "optional" ? { ...given, kinds: given.kinds | K.Unit } : given;
  });
}

export class ExportWriter {
  private readonly named: NamedForms;
  private readonly converters: Converters;
  private readonly readers: Readers;
  private readonly writers: Writers;
  private readonly borrowed: BorrowedArguments;

  constructor(
    private readonly unit: Unit,
    declared: ModuleInterface,
  ) {
    this.named = declared.named;
    this.converters = new Converters(unit, declared);
    this.readers = new Readers(this.converters);
    this.writers = new Writers(this.converters);
    this.borrowed = new BorrowedArguments(unit, declared);
  }

  /** A function expression. `repeatable` is the function's index among those that may be called again. */
  write(signature: ExportSignature, repeatable: number | undefined): string {
    const { fn, name, params, result } = signature;
    const { unit } = this;
    const locals = params.map((param) => js.constant(param.name));
    const args = locals.map((local, i) => this.argument(signature, i, local));
    const written = (value: js.Expression): js.Statement =>
      js.give(this.writers.result(value, unit.kindsOf(fn).result, result));

    // Arguments are read in order, so that the first wrong one is named.
    const values = params.map((param) => js.variable(param.name));
    const reading = (way: "quick" | "general"): js.Statement[] =>
      values.map((value, i) => js.define(value, args[i][way]));
    const isSimple = args.every(({ quick, general }) => quick === general);
    const call = js.call(unit.nameOf(fn), isSimple ? args.map(({ general }) => general) : values);
    const steps = [...(isSimple ? [] : [js.attempt(reading("quick"), reading("general"))]), written(call)];

    let body: js.Statement[];
    if (repeatable === undefined) {
      body = [js.attempt(steps, [js.raise(js.method(js.name("$launcher"), "errorOf", js.Does.Act, js.THROWN))])];
    } else {
      const printed = js.constant("printed");
      const again = [
        js.THROWN,
        js.literal(repeatable),
        printed,
        js.arrow([], js.array(args.map(({ general }) => general))),
      ];
      body = [
        js.define(printed, js.member(HOST, "printed")),
        js.attempt(steps, [written(js.method(js.name("$deep"), "repeat", js.Does.Act, js.list(again)))]),
      ];
    }
    const hasRest = params.at(-1)?.presence === "rest";
    return textOfFunction({ name: "", label: name, site: undefined, params: locals, hasRest, body });
  }

  /** Two ways to read it, which are one where nothing is quicker than the general way. */
  private argument(
    signature: ExportSignature,
    position: number,
    given: js.Local,
  ): Record<"quick" | "general", js.Expression> {
    const { unit, converters, readers } = this;
    const { form: declared, presence, name } = signature.params[position];
    const place = unit.kindsOf(signature.fn).of(paramsOf(signature.fn)[position]);
    const [form, where] = [this.placed(declared, place, KNOWN_DEPTH), `${signature.name}(${name})`];
    const ifGiven = (read: js.Expression): js.Expression =>
      presence === "optional"
        ? js.conditional(js.compare(given, "===", js.UNDEFINED), unit.runtime("UNIT"), read)
        : read;
    const scalar = readers.scalar(given, form, where);
    const general = ifGiven(scalar ?? converters.readGenerally(given, form, where));
    if (scalar || form.kind === "any" || form.kind === "union" || converters.holdsFunction(form))
      return { quick: general, general };
    return { quick: ifGiven(readers.argument(given, form, this.borrowed.of(signature, form, place))), general };
  }

  /** The form with its numbers unboxed wherever `place` holds them so. It goes as far as `givenBy` does. */
  private placed(form: Form, place: KindFact, depth: number): Form {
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

  private placedRecord(record: RecordForm, place: KindFact, depth: number): RecordForm {
    const layout = layoutOfForm(record);
    const fields = record.fields.map((field, i) =>
      this.placed(field, partOf(place, fieldPart(layout, layout.slots[i])), depth),
    );
    return { ...record, fields };
  }
}
