/** Evaluated metadata. It is plain data in its public JSON form, and items share it, so nothing may change it. */
import type { AnnotatedItem, AnnotationUse } from "./annotated.ts";

/** Stands for a value that depends on the annotated function's parameters. No Shape key begins with `$`. */
type Deferred = { readonly $deferred: string; readonly dependsOn: readonly string[] };

/**
 * None and unit are null. What JSON cannot hold exactly is a string: "NaN", "Infinity", decimals, ints beyond 53 bits.
 * An enum value is the name of its variant, or an object with its payload under that name.
 */
export type MetadataValue = null | boolean | number | string | readonly MetadataValue[] | Deferred | Metadata;

export interface Metadata {
  readonly [key: string]: MetadataValue;
}

export function isDeferred(value: MetadataValue | undefined): value is Deferred {
  return typeof value === "object" && value !== null && "$deferred" in value && Array.isArray(value.dependsOn);
}

export function holdsDeferred(value: MetadataValue): boolean {
  return typeof value === "object" && value !== null && (isDeferred(value) || Object.values(value).some(holdsDeferred));
}

export interface EvaluatedUse extends AnnotationUse {
  /** Empty if the annotation has no `metadata()` handler, or if evaluating it failed. */
  readonly metadata: Metadata;
  /** @internal Whether the handler reads an argument that names a parameter, so that each call must be looked at. */
  readonly deferred: boolean;
}

export interface EvaluatedItem extends AnnotatedItem {
  readonly uses: readonly EvaluatedUse[];
  /** That of all uses: the first listed wins a clash, and `code_lens` lists are joined. */
  readonly metadata: Metadata;
  /** @internal Whether any use is deferred. If none is, every call has the item's own metadata. */
  readonly deferred: boolean;
  /** @internal The use that says `pure: true`, if the merged metadata does. */
  readonly pureClaim: AnnotationUse | undefined;
}
