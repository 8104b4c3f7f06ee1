/** What a module declares of its exports, for the converters, the declaration file and `run --call`. */
import type { ExportParameter, ExportSignature, ModuleInterface } from "@shapec/backend-js";
import { ANY_FORM, type Form, type Func, MAIN, type Module, paramsOf } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import type { FunctionDecl } from "@shapec/syntax";

/** There is no `lowered` for IR text. */
export function interfaceOf(module: Module, lowered: Lowered | undefined): ModuleInterface {
  const types = lowered?.exportedTypes;
  const defaults = module.functions.get(types?.defaults ?? "");
  const signatures = [...module.functions.values()]
    .filter((fn) => fn.exported && fn.name !== MAIN && fn !== defaults)
    .map((fn) =>
      signatureOf(fn, exportedName(fn.name, module), lowered?.exports.get(fn.name), types?.signatures.get(fn.name)),
    );
  return { signatures, named: types?.named ?? new Map(), defaults, docOf: (type) => lowered?.types.get(type)?.doc };
}

/** JavaScript takes a module that exports `then` for a promise, and its `import()` never ends. */
function exportedName(name: string, module: Module): string {
  if (name !== "then") return name;
  let other = "then_";
  while (module.functions.get(other)?.exported) other += "_";
  return other;
}

/** Without a declaration, as for IR text, nothing is known but the number of parameters. */
function signatureOf(fn: Func, name: string, decl?: FunctionDecl, forms: readonly Form[] = []): ExportSignature {
  const params = paramsOf(fn).map((_, i): ExportParameter => {
    const { pattern, defaultValue } = decl?.params[i] ?? {};
    const form = (pattern && forms[i]) ?? ANY_FORM;
    if (pattern?.kind === "restPattern") {
      const all: Form = form.kind === "array" ? form : { kind: "array", parts: [ANY_FORM] };
      return { name: pattern.name.name, form: all, presence: "rest" };
    }
    const presence = defaultValue ? "optional" : "required";
    return { name: pattern?.kind === "name" ? pattern.name : `arg${i + 1}`, form, presence };
  });
  return { fn, name, doc: decl?.doc, params, result: forms.at(-1) ?? ANY_FORM };
}
