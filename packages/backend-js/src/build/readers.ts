/**
 * A function for each declared type, which checks a value of JavaScript's and makes Shape's.
 *
 *   function read_Point$(value) {
 *     if (!isJsObject(value)) return misfit();
 *     return { layout: Point$, shared: false, $x: unboxedFrom(value.x, ""), $y: unboxedFrom(value.y, "") };
 *   }
 *
 * They keep no path, and recurse as their types do. If one throws, for a wrong value or for want of stack, the export asks
 * the general reader, which needs no stack and names the place.
 */
import { type Form, layoutOfForm, type RecordForm, resolveForm } from "@shapec/ir";
import { record } from "../emit/values.ts";
import * as js from "../tree/index.ts";
import { Borrowing } from "./borrowed-arguments.ts";
import { type Converters, forEachElement, mapElements } from "./converters.ts";

const SCALARS = ["int", "number", "unboxed", "decimal", "bool", "string", "char", "date", "duration"] as const;

export class Readers {
  constructor(private readonly converters: Converters) {}

  /** For a type that has no parts, the whole conversion, with its own error. */
  scalar(value: js.Expression, form: Form, where: string): js.Expression | undefined {
    const { unit } = this.converters;
    if (form.kind === "int" && form.width)
      return unit.invoke("sizedFrom", value, js.literal(form.width), js.literal(where));
    const kind = SCALARS.find((each) => each === form.kind);
    return kind && unit.invoke(`${kind}From`, value, js.literal(where));
  }

  /** `value` may be evaluated more than once. */
  argument(value: js.Expression, form: Form, borrowing: Borrowing): js.Expression {
    const copy = this.read(value, form);
    const test = borrowing === Borrowing.None ? undefined : this.testOf(value, form, borrowing === Borrowing.Any);
    return test ? js.conditional(test, value, copy) : copy;
  }

  private read(value: js.Expression, form: Form): js.Expression {
    return this.scalar(value, form, "") ?? js.call(this.readerOf(form), [value]);
  }

  private readerOf(given: Form): js.Expression {
    const form = resolveForm(given, this.converters.declared.named);
    const hint = `read_${("records" in form && form.records[0]?.type) || form.kind}`;
    return this.converters.declare(`read ${JSON.stringify(form)}`, hint, (value) => this.bodyOf(value, form));
  }

  private bodyOf(value: js.Expression, form: Form): js.Statement[] {
    const { unit } = this.converters;
    switch (form.kind) {
      case "option": {
        const isAbsent = js.compare(js.logical(value, "??", js.NULL), "===", js.NULL);
        return [js.give(js.conditional(isAbsent, js.NULL, this.read(value, form.parts[0])))];
      }
      case "array": {
        const test = form.parts[0].kind === "array" ? undefined : this.testOf(value, form, false);
        return [
          ...(test ? [js.when(test, [js.give(js.method(value, "slice", js.Does.ReadHeap))])] : []),
          this.require(unit.compute("isJsArray", value)),
          ...mapElements(value, (element) => this.read(element, form.parts[0])),
        ];
      }
      case "tuple":
        return [this.requireTuple(value, form.parts), js.give(js.array(this.elementsOf(value, form.parts)))];
      case "map":
        return [js.give(unit.invoke("mapFrom", value, js.list(form.parts.map((part) => this.readerOf(part)))))];
      case "set":
        return [js.give(unit.invoke("setFrom", value, this.readerOf(form.parts[0])))];
      case "struct":
        return this.struct(value, form.records[0]);
      case "enum":
        return this.variants(value, form.records);
      default:
        return [js.give(this.scalar(value, form, "") ?? this.converters.readGenerally(value, form, "an argument"))];
    }
  }

  private require(test: js.Expression): js.Statement {
    return js.when(js.opposite(test), [js.evaluate(this.converters.unit.invoke("misfit"))]);
  }

  private requireTuple(value: js.Expression, forms: readonly Form[]): js.Statement {
    return js.evaluate(this.converters.unit.invoke("tupleOf", value, js.literal(forms.length), js.literal("")));
  }

  private elementsOf(value: js.Expression, forms: readonly Form[]): js.Expression[] {
    return forms.map((form, i) => this.read(js.element(value, js.literal(i)), form));
  }

  private struct(value: js.Expression, form: RecordForm): js.Statement[] {
    const { converters } = this;
    const { unit } = converters;
    const out = [this.require(unit.compute("isJsObject", value))];
    const fields = form.keys.map((key, i) => {
      const field = key in {} ? unit.invoke("ownField", value, js.literal(key)) : js.member(value, key);
      const index = form.defaults?.[i] ?? null;
      const fallback = index === null ? undefined : converters.defaultOf(js.literal(index));
      if (!fallback) return this.read(field, form.fields[i]);
      const given = js.constant();
      out.push(js.define(given, field));
      return js.conditional(js.compare(given, "===", js.UNDEFINED), fallback, this.read(given, form.fields[i]));
    });
    return [...out, js.give(record(unit, layoutOfForm(form), fields))];
  }

  private variants(value: js.Expression, forms: readonly RecordForm[]): js.Statement[] {
    const { unit } = this.converters;
    const [name, payload] = [js.constant("name"), js.constant("payload")];
    const arm = (form: RecordForm): js.Statement => {
      const { variant, keys, fields } = form;
      const made = (parts: js.Expression[]): js.Statement => js.give(record(unit, layoutOfForm(form), parts));
      if (keys.length === 0) return js.when(js.compare(value, "===", js.literal(variant)), [made([])]);
      const test = js.compare(name, "===", js.literal(variant));
      if (keys[0] !== "0") return js.when(test, this.struct(payload, form));
      if (keys.length === 1) return js.when(test, [made([this.read(payload, fields[0])])]);
      return js.when(test, [this.requireTuple(payload, fields), made(this.elementsOf(payload, fields))]);
    };
    return [
      ...forms.filter(({ keys }) => keys.length === 0).map(arm),
      js.define(name, unit.invoke("soleKeyOf", value)),
      js.define(payload, js.element(value, name)),
      ...forms.filter(({ keys }) => keys.length > 0).map(arm),
      js.give(unit.invoke("misfit")),
    ];
  }

  /** That the value is already just as Shape holds one of the form; undefined if it never is. */
  private testOf(value: js.Expression, form: Form, takesViews: boolean): js.Expression | undefined {
    const { converters } = this;
    const { unit } = converters;
    if (form.kind === "unboxed") return js.hasType(value, "number");
    if (form.kind === "bool") return js.compare(js.prefix("typeof", value), "===", js.literal("boolean"));
    if (form.kind === "string") return unit.compute("isWholeText", value);
    if (form.kind === "int" && !form.width) return unit.compute("isSmallInt", value);
    if (form.kind !== "array") return undefined;
    const [items] = form.parts;
    if (!this.testOf(value, items, takesViews)) return undefined;
    const isView = items.kind === "unboxed" ? "isViewOfNumbers" : items.kind === "int" ? "isViewOfInts" : undefined;
    const test = converters.declare(
      `test ${takesViews} ${JSON.stringify(form)}`,
      `is_array_of_${items.kind}`,
      (array) => [
        js.when(js.prefix("!", unit.compute("isPlainArray", array)), [
          js.give(takesViews && isView ? unit.compute(isView, array) : js.FALSE),
        ]),
        ...forEachElement(array, (element) => [
          js.when(js.opposite(this.testOf(element, items, takesViews) as js.Expression), [js.give(js.FALSE)]),
        ]),
        js.give(js.TRUE),
      ],
    );
    return js.call(test, [value]);
  }
}
