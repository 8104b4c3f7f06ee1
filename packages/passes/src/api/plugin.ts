import type { Pass } from "./pass.ts";

/**
 * - `check`: after the built-in checks, at every level, on the IR as it was written. The place to report.
 * - `start`: before any optional pass, while every call is still a call.
 * - `early`: after the first folding, before anything is inlined.
 * - `round`: in each round of inlining and folding, just after inlining, so that the rest of the round builds on it.
 * - `late`: after the last round of inlining and folding, before the final clean-up.
 */
export type ExtensionPoint = "check" | "start" | "early" | "round" | "late";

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
