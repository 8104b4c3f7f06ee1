import type { Func, Module, Span, Value } from "@shapec/ir";
import type { NameHost } from "@shapec/resolve";

/** How a compile-time call ended, with the lines that it printed. */
export type ComptimeOutcome = { readonly output: readonly string[] } & (
  | { readonly kind: "value"; readonly value: Value }
  | {
      readonly kind: "failure" | "limit" | "effect";
      readonly message: string;
      /** Innermost first. */
      readonly stack: readonly { readonly label: string; readonly span: Span }[];
    }
);

/** What lowering needs from outside, besides what names do: a way to run code. */
export interface LowerHost extends NameHost {
  /** Whether to list the value of each variable that never changes, for an editor. */
  readonly collectBindings?: boolean;
  /** Calls a function against a module that is still being built, and need not hold it. */
  evaluate(module: Module, fn: Func, args: readonly Value[]): ComptimeOutcome;
  /** A function of the entry file to export even if it is not `pub`. */
  readonly alsoExport?: string;
  /** Whether to warn of what upstream refuses or reads differently. */
  readonly portable?: boolean;
}
