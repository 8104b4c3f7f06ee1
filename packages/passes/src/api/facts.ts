import type { Annotated, EvaluatedItem, Metadata, Span, Value } from "@shapec/ir";

export type Verdict = "verified" | "refuted" | "unverified";

export interface Purity {
  readonly verdict: Verdict;
  /** Completes a sentence about the function: "prints, through `relay` and `shout`". */
  readonly reason: string;
  /** From the function's body to the effect, call by call. Empty if verified. */
  readonly path: readonly { readonly message: string; readonly span: Span }[];
  /** Every kind of effect that it can reach, such as "writes-world". Empty if verified. */
  readonly effects: readonly string[];
  /** What would mend it. */
  readonly advice: string | undefined;
}

export interface CallFacts {
  readonly span: Span;
  readonly metadata: Metadata;
  /** What each of the item's annotations gives for this call, before they are merged. */
  readonly annotations: readonly { readonly name: string; readonly metadata: Metadata }[];
}

/**
 * What the required passes have found out. It describes the program as written, so no optimization changes it.
 * Only a plugin that adds an effect does: then the claims that can reach it are checked again.
 */
export interface Facts {
  /** @internal */
  readonly annotated: Annotated;
  /** Every annotated item of every file. */
  readonly items: readonly EvaluatedItem[];
  /** By the name of a function of the module: both an item's body and its wrapper, if it has hooks. */
  readonly itemOf: ReadonlyMap<string, EvaluatedItem>;
  /** By function name, for those that claim to be pure. */
  readonly purity: ReadonlyMap<string, Purity>;
  /** For items with deferred metadata: the direct calls whose constant arguments resolve it, in source order. */
  readonly calls: ReadonlyMap<EvaluatedItem, readonly CallFacts[]>;
  /** The module constants that the budgets of folding can settle, by the name of the global. Computed when first read. */
  readonly constants: ReadonlyMap<string, Value>;
}

export function initialFacts(annotated: Annotated): Facts {
  return { annotated, items: [], itemOf: new Map(), purity: new Map(), calls: new Map(), constants: new Map() };
}
