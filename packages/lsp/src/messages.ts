/**
 * The language server has two halves, and this is all that passes between them:
 *
 *   editor <-> server/ (protocol, buffers, scheduling)  <->  analysis/ (the compiler, in threads that may be killed)
 *
 * A job brings a thread up to date with the editor's buffers, so losing a thread loses nothing but a cache.
 */

import type { Stamp } from "@shapec/driver/tooling";
import type {
  CodeAction,
  Command,
  Diagnostic,
  Hover,
  InlayHint,
  Location,
  Position,
  Range,
} from "vscode-languageserver";

/** The text of an open file, which takes the place of what is on disk. */
export interface OpenText {
  /** As the editor spells it. */
  readonly uri: string;
  readonly path: string;
  /** The same for all paths that lead to one file. */
  readonly identity: string;
  /** The workspace folder that it is in, which stands for the working directory. */
  readonly folder: string;
  readonly text: string;
  /** No two texts have the same. */
  readonly revision: number;
}

export type Query =
  | { readonly kind: "report" }
  | { readonly kind: "hover"; readonly position: Position; readonly markdown: boolean }
  | { readonly kind: "definition"; readonly position: Position }
  | { readonly kind: "hints"; readonly range: Range }
  | { readonly kind: "fixes"; readonly range: Range };

export interface Answers {
  readonly report: Report;
  readonly hover: Hover | null;
  readonly definition: Location | null;
  readonly hints: InlayHint[];
  readonly fixes: CodeAction[];
}

export interface AnalysisJob {
  /** Of an open file. */
  readonly uri: string;
  readonly query: Query;
  /** What has been opened or edited since the thread's last job. */
  readonly changed: readonly OpenText[];
  /** By URI. */
  readonly closed: readonly string[];
}

export type Reply =
  | { readonly kind: "answer"; readonly answer: Answers[keyof Answers] }
  | { readonly kind: "fault"; readonly message: string; readonly stack?: string };

/** A file that an analysis read or looked for, as it was then. */
export interface Dependency {
  readonly path: string;
  readonly identity: string;
  readonly stamp: Stamp;
}

export interface ItemLenses {
  readonly range: Range;
  readonly name: string;
  readonly commands: readonly Command[];
  /** The item's first annotation, as in `@backtest`. */
  readonly marker: string;
  /** Its name with the keyword before it, as in `fn crossover`. */
  readonly heading: string;
  /** From the marker to the heading. */
  readonly distance: number;
}

export interface Report {
  readonly diagnostics: Diagnostic[];
  readonly lenses: readonly ItemLenses[];
  readonly hasErrors: boolean;
  readonly dependencies: readonly Dependency[];
}
