/** What the page and its workers say to each other. It imports nothing, since both share it. */

export interface Program {
  readonly text: string;
  readonly level: 0 | 1 | 2;
}

export type Tab = "metadata" | "ir" | "passes" | "javascript";

export type Request = Program &
  (
    | {
        readonly kind: "compile";
        readonly view: Tab /** For "ir": the run of a pass, or undefined for the result. */;
        readonly after: number | undefined;
      }
    | { readonly kind: "run"; readonly engine: "js" | "interpreter"; readonly input: string }
  );

export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** As the command line prints it. */
  readonly text: string;
  /** Counted from 1. Undefined if it is in no line of the program. */
  readonly range: readonly [line: number, column: number, endLine: number, endColumn: number] | undefined;
}

export interface FunctionSummary {
  readonly name: string;
  readonly line: number;
  /** Undefined where purity is not claimed. */
  readonly verdict: string | undefined;
  readonly effects: readonly string[] | undefined;
  readonly fields: readonly (readonly [key: string, value: string])[];
}

export interface Compiled {
  readonly kind: "compiled";
  readonly problems: readonly Problem[];
  readonly declared: readonly FunctionSummary[];
  /** Each run of a pass that changed the program. */
  readonly runs: readonly string[];
  /** Of the view that was asked for. Undefined if the program has errors. */
  readonly text: string | undefined;
}

export type Reply =
  | Compiled
  | { readonly kind: "printed"; readonly text: string }
  | { readonly kind: "ended"; readonly failed: boolean; readonly text: string }
  | { readonly kind: "crashed"; readonly text: string };
