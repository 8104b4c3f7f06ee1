import type { Func } from "@shapec/ir";
import type { Form, NamedForms } from "../support/forms.ts";

export interface ExportParameter {
  readonly name: string;
  readonly form: Form;
  /** An optional one has a default, which passing unit selects. */
  readonly presence: "required" | "optional" | "rest";
}

export interface ExportSignature {
  readonly fn: Func;
  /** What JavaScript calls it. */
  readonly name: string;
  readonly doc: string | undefined;
  readonly params: readonly ExportParameter[];
  readonly result: Form;
}

/** What a module declares of its exports. */
export interface ModuleInterface {
  readonly signatures: readonly ExportSignature[];
  /** The types that the signatures lead to. */
  readonly named: NamedForms;
  docOf(type: string): string | undefined;
}

/** The forms directly within a form. */
export function innerForms(form: Form): readonly Form[] {
  if ("records" in form) return form.records.flatMap(({ fields }) => fields);
  return "parts" in form ? form.parts : [];
}
