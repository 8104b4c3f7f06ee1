import type { Form, Func, NamedForms } from "@shapec/ir";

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
  /** Gives the default of a field, by the number that its `RecordForm` has. */
  readonly defaults: Func | undefined;
  /** Whether dates come out as `Date`s, decimals as their digits, and ints beyond 2^53 as bigints. */
  readonly richResults?: boolean;
  docOf(type: string): string | undefined;
}
