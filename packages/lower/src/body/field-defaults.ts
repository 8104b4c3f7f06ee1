/** The function that goes with a description of types. Given an index, it computes the default of that field. */
import { constant, Float, type Form, NONE, newFunction, type Operand, type Span } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { typeInside } from "../model/written-type.ts";
import { asField } from "./aggregates.ts";
import { Body } from "./body.ts";
import type { Environment } from "./environment.ts";
import type { FieldDefault } from "./forms.ts";
import { callLibrary } from "./library-literals.ts";
import { lowerIn } from "./members.ts";

/** The analyses know a type of the library by the built-ins that make it, so they must see one for each that arrives. */
export function nativeSamples(b: Body, forms: readonly Form[], span: Span): Operand[] {
  return NATIVES.filter(([kind]) => forms.some((form) => form.kind === kind)).map(([kind, name]) => {
    const args = kind === "table" ? [constant([]), constant([])] : [constant(new Float(0))];
    return callLibrary(b, name, `a ${kind}`, args, span).value;
  });
}

export const NATIVES = [
  ["date", "DateTime.from_epoch"],
  ["duration", ".duration"],
  ["table", ".table"],
] as const;

export function defaultsBody(environment: Environment, namespace: Namespace, span: Span): Body {
  const name = namespace.program.uniqueName("fields.defaults");
  return new Body(environment, newFunction(name, "a field's default", span), namespace, undefined);
}

/** A default is computed each time that it is needed, as in a literal. Gives the parameter that chooses one. */
export function returnDefaults(b: Body, defaults: readonly FieldDefault[], span: Span): Operand {
  const index = b.param(b.block, span, "index");
  defaults.forEach(({ owner, field }, i) => {
    returnIf(b, index, i, field, () => {
      const value = lowerIn(b, owner.namespace, field.defaultValue as NonNullable<typeof field.defaultValue>);
      return asField(b, value, typeInside(owner, field.type), field);
    });
  });
  return index;
}

export function returnIf(b: Body, index: Operand, wanted: number, span: Span, value: () => Operand): void {
  const next = b.label();
  b.require(b.op("eq", [index, constant(wanted)], span), next, span);
  b.return(value(), span);
  b.enter(next, span);
}

export function finishDefaults(b: Body, span: Span): string {
  b.return(NONE, span);
  b.output.module.functions.set(b.fn.name, b.finish());
  return b.fn.name;
}
