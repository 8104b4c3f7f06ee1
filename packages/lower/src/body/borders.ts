/** What a program hands to the borders that data crosses: the forms of its types, and the defaults of their fields. */
import {
  Closure,
  constant,
  Float,
  type Form,
  formsWithin,
  layoutOfForm,
  makeRecord,
  type NamedForms,
  NONE,
  newFunction,
  type Operand,
  type Span,
} from "@shapec/ir";
import { type BuiltinHint, type FunctionSymbol, type Namespace, wordsOf } from "@shapec/resolve";
import type { Expr, FunctionDecl } from "@shapec/syntax";
import { typeInside } from "../model/written-type.ts";
import { asField } from "./aggregates.ts";
import { Body } from "./body.ts";
import type { Environment } from "./environment.ts";
import { type FieldDefault, FormMaker } from "./forms.ts";
import { callLibrary } from "./library-literals.ts";
import { lowerIn } from "./members.ts";
import { findVariable } from "./variables.ts";

/** Which parameter of the built-in takes a type's name, or -1. */
export function typeParameterOf({ overloads }: BuiltinHint): number {
  return overloads.at(-1)?.params.findIndex(({ type }) => type.kind === "named" && type.name === "Type") ?? -1;
}

/** A type's name as an argument: the function that `stdlib/src/typed/description.ts` explains. */
export function typeArgument(outer: Body, node: Expr): Operand | undefined {
  const { namespace, environment } = outer;
  const isName = node.kind === "name" && !outer.sees(node) && !findVariable(outer, node);
  const symbol =
    node.kind === "path"
      ? namespace.findPath("types", wordsOf(node.segments))
      : isName
        ? namespace.find("types", node.name)
        : undefined;
  if (!symbol || symbol.kind === "opaque" || symbol.kind === "trait") return undefined;
  const maker = new FormMaker();
  const root = maker.ofSymbol(symbol);
  maker.finish();
  const b = defaultsBody(environment, namespace, node);
  b.expanding.push(...outer.expanding);
  const index = returnDefaults(b, maker.defaults, node);
  const forms = [...formsWithin([root], maker.named)];
  const records = forms.flatMap((form) => ("records" in form ? form.records : []));
  const blanks = records.map((record) =>
    constant(
      makeRecord(
        layoutOfForm(record),
        record.keys.map(() => null),
      ),
    ),
  );
  const text = constant(JSON.stringify([root, ...maker.named]));
  returnIf(b, index, -1, node, () => b.op("array", [text, ...blanks, ...nativeSamples(b, forms, node)], node));
  return constant(new Closure(finishDefaults(b, node), []));
}

/** The analyses know a type of the library by the built-ins that make it, so they must see one for each that arrives. */
function nativeSamples(b: Body, forms: readonly Form[], span: Span): Operand[] {
  return NATIVES.filter(([kind]) => forms.some((form) => form.kind === kind)).map(([kind, name]) => {
    const args = kind === "table" ? [constant([]), constant([])] : [constant(new Float(0))];
    return callLibrary(b, name, `a ${kind}`, args, span).value;
  });
}

const NATIVES = [
  ["date", "DateTime.from_epoch"],
  ["duration", ".duration"],
  ["table", ".table"],
] as const;

export interface ExportedTypes {
  /** By export: the forms of its parameters, and then that of its result. */
  readonly signatures: ReadonlyMap<string, readonly Form[]>;
  readonly named: NamedForms;
  /** The function of the defaults, if there is one. It is exported, but only for the converters to call. */
  readonly defaults: string | undefined;
}

export function describeExports(
  environment: Environment,
  namespace: Namespace,
  exports: ReadonlyMap<string, FunctionDecl>,
): ExportedTypes {
  const maker = new FormMaker();
  const signatures = new Map<string, Form[]>();
  for (const [name, decl] of exports) {
    const symbol = namespace.findValue(name) as FunctionSymbol;
    const scope = maker.scopeOf(symbol.namespace, decl.typeParams);
    const forms = decl.params.map(({ type }) => maker.formOf(scope, type));
    forms.push(maker.formOf(scope, decl.returnType));
    signatures.set(name, forms);
  }
  maker.finish();
  const { named } = maker;
  const arriving = arrivingForms(signatures.values(), named);
  const makesNatives = arriving.some(({ kind }) => NATIVES.some(([native]) => native === kind));
  const hasDefaults = arriving.some((form) => "records" in form && form.records.some((record) => record.defaults));
  if (!makesNatives && !hasDefaults) return { signatures, named, defaults: undefined };
  const span = [...exports.values()][0].name;
  const b = defaultsBody(environment, namespace, span);
  const index = returnDefaults(b, hasDefaults ? maker.defaults : [], span);
  if (makesNatives) returnIf(b, index, -1, span, () => b.op("array", nativeSamples(b, arriving, span), span));
  b.fn.exported = true;
  return { signatures, named, defaults: finishDefaults(b, span) };
}

/** The forms of all that JavaScript may pass in: to an export, or to a function that one gives. */
function arrivingForms(signatures: Iterable<readonly Form[]>, named: NamedForms): Form[] {
  const [params, results]: Form[][] = [[], []];
  for (const forms of signatures) forms.forEach((form, i) => void (i < forms.length - 1 ? params : results).push(form));
  for (const form of formsWithin(results, named)) if (form.kind === "function") params.push(form);
  return [...formsWithin(params, named)];
}

function defaultsBody(environment: Environment, namespace: Namespace, span: Span): Body {
  const name = namespace.program.uniqueName("fields.defaults");
  return new Body(environment, newFunction(name, "a field's default", span), namespace, undefined);
}

/** A default is computed each time that it is needed, as in a literal. Gives the parameter that chooses one. */
function returnDefaults(b: Body, defaults: readonly FieldDefault[], span: Span): Operand {
  const index = b.param(b.block, span, "index");
  defaults.forEach(({ owner, field }, i) => {
    returnIf(b, index, i, field, () => {
      const value = lowerIn(b, owner.namespace, field.defaultValue as NonNullable<typeof field.defaultValue>);
      return asField(b, value, typeInside(owner, field.type), field);
    });
  });
  return index;
}

function returnIf(b: Body, index: Operand, wanted: number, span: Span, value: () => Operand): void {
  const next = b.label();
  b.require(b.op("eq", [index, constant(wanted)], span), next, span);
  b.return(value(), span);
  b.enter(next, span);
}

function finishDefaults(b: Body, span: Span): string {
  b.return(NONE, span);
  b.output.module.functions.set(b.fn.name, b.finish());
  return b.fn.name;
}
