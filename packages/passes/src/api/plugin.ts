import type { Pass } from "./pass.ts";

/**
 * - `check`: after the built-in checks, at every level, on the IR as it was written. The place to report.
 * - `early`: after the first folding, before anything is inlined.
 * - `late`: after the last round of inlining and folding, before the final clean-up.
 */
export type ExtensionPoint = "check" | "early" | "late";

export interface PluginStep {
  readonly at: ExtensionPoint;
  readonly pass: Pass;
  /** Passes that must have run before. It runs only at the levels that have them all. */
  readonly after?: readonly string[];
}

/** What the value of a metadata key must look like. A field whose name ends in `?` may be left out. */
export type MetadataForm =
  | "bool"
  | "int"
  | "number"
  | "string"
  | "any"
  | { readonly oneOf: readonly (string | number | boolean | null)[] }
  | { readonly listOf: MetadataForm }
  | { readonly fields: Readonly<Record<string, MetadataForm>> };

export interface Plugin {
  readonly name: string;
  readonly passes: readonly PluginStep[];
  /** The keys that its passes read. A value of another form is an error at the annotation. */
  readonly metadata?: Readonly<Record<string, MetadataForm>>;
}
