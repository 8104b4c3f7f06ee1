/** What lowering found out about annotations, for evaluation to work on. */
import type { Const, Func, Inst } from "../graph/function.ts";
import type { Span } from "../source/span.ts";
import type { DeclaredFunction } from "./declared.ts";

export * from "./declared.ts";

export type ItemKind = "function" | "method" | "type" | "field" | "module";

export interface AnnotationDefinition {
  readonly name: string;
  readonly span: Span;
  readonly nameSpan: Span;
  readonly doc: string | undefined;
  readonly params: readonly string[];
  /**
   * The `metadata()` handler, as a function of the annotation's parameters. It has no loops and belongs to no module.
   * Undefined if there is none, or if it is not constant, which has been reported.
   * @internal
   */
  readonly metadata: Func | undefined;
}

/** An argument of an annotation that has a `metadata()` handler. */
export interface AnnotationArgument {
  readonly span: Span;
  /** The positions of the annotated function's parameters that it names. */
  readonly reads: readonly number[];
  /**
   * A literal, or a function of the parameters in `reads` that belongs to no module.
   * Undefined if it has an error, which has been reported.
   */
  readonly value: Const | Func | undefined;
}

export interface AnnotationUse {
  readonly definition: AnnotationDefinition;
  /** From the `@` to the closing parenthesis. */
  readonly span: Span;
  /** @internal One for each parameter of the definition if it has metadata, else none. */
  readonly args: readonly AnnotationArgument[];
}

export interface AnnotatedItem {
  /** Qualified within its file, as in `ema`, `geo::area` and `Point.x`. */
  readonly name: string;
  readonly kind: ItemKind;
  readonly span: Span;
  readonly nameSpan: Span;
  /** The function of the module that callers call: the wrapper, if there are hooks. */
  readonly callee: string | undefined;
  /** The function of the module that holds the body. Hints and the purity claim are about this one. */
  readonly body: string | undefined;
  /** @internal The same two for each copy that was made for `const` arguments. */
  readonly copies?: readonly { readonly callee: string; readonly body: string }[];
  /** One name for each parameter of `callee`. */
  readonly params: readonly string[];
  readonly uses: readonly AnnotationUse[];
}

export interface Annotated {
  /** @internal */
  readonly definitions: readonly AnnotationDefinition[];
  /** @internal By file, then in source order. */
  readonly items: readonly AnnotatedItem[];
  /** @internal The functions that arguments may call besides the module's own, by name. */
  readonly closures: ReadonlyMap<string, Func>;
  /** @internal For `metadata_of`: the module variable that is to hold an item's metadata, by the item's `nameSpan`. */
  readonly described?: ReadonlyMap<Span, string>;
  /** @internal The direct calls in code that nothing leads to, which is in no function. */
  readonly deadCalls: readonly Inst[];
  /** @internal For each direct call of an annotated function: which arguments name no local and hold no call. */
  readonly writtenArguments?: ReadonlyMap<Inst, readonly boolean[]>;
  /** @internal Every declared function and method, by the name of the module's function that holds its body. */
  readonly functions?: () => ReadonlyMap<string, DeclaredFunction>;
}

export const NOTHING_ANNOTATED: Annotated = { definitions: [], items: [], closures: new Map(), deadCalls: [] };
