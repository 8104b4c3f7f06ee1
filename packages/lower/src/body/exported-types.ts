/** The declared types of the exports, by which values from JavaScript are converted. */
import { type Form, formsWithin, type NamedForms } from "@shapec/ir";
import type { FunctionSymbol, Namespace } from "@shapec/resolve";
import type { FunctionDecl } from "@shapec/syntax";
import type { Environment } from "./environment.ts";
import { defaultsBody, finishDefaults, NATIVES, nativeSamples, returnDefaults, returnIf } from "./field-defaults.ts";
import { FormMaker } from "./forms.ts";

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
