/**
 * The language server has two halves, and this is all that passes between them:
 *
 *   editor <-> server/ (protocol, buffers, scheduling)  <->  analysis/ (the compiler, in threads that may be killed)
 *
 * A job brings a thread up to date with the editor's buffers, so losing a thread loses nothing but a cache.
 */

import type { Baseline, Stamp } from "@shapec/driver/tooling";
import type {
  CodeAction,
  Command,
  CompletionItem,
  Diagnostic,
  DocumentSymbol,
  Hover,
  InlayHint,
  Location,
  Position,
  Range,
  SemanticTokens,
  SignatureHelp,
  WorkspaceEdit,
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
  /** Its file was on disk, and is gone, so nothing can import it. One that was never saved can be imported. */
  readonly isDeleted: boolean;
}

export type Query =
  | { readonly kind: "report" }
  | { readonly kind: "hover"; readonly position: Position; readonly markdown: boolean; readonly hasFacts: boolean }
  | { readonly kind: "draft"; readonly baseline: Baseline }
  | { readonly kind: "completion" | "signature"; readonly position: Position; readonly markdown: boolean }
  | { readonly kind: "references"; readonly position: Position; readonly withDeclaration: boolean }
  | { readonly kind: "prepareRename"; readonly position: Position }
  | { readonly kind: "rename"; readonly position: Position; readonly newName: string }
  | { readonly kind: "symbols" | "tokens" | "format" }
  | { readonly kind: "definition"; readonly position: Position }
  | { readonly kind: "hints"; readonly range: Range }
  | { readonly kind: "fixes"; readonly range: Range };

export interface Answers {
  readonly report: Report;
  readonly draft: Omit<Report, "lenses" | "hasErrors">;
  readonly completion: CompletionItem[];
  readonly signature: SignatureHelp | null;
  readonly references: Location[];
  readonly prepareRename: Range | Refusal;
  readonly rename: WorkspaceEdit | Refusal;
  readonly symbols: DocumentSymbol[];
  readonly tokens: SemanticTokens;
  /** Undefined for a file with a syntax error. */
  readonly format: string | undefined;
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
  /** `words` has a command's own arguments as JSON texts, where that says more. */
  readonly commands: readonly (Command & { readonly words?: readonly string[] })[];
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
  /** Only for a program that is large enough for drafts. */
  readonly baseline: Baseline | undefined;
}

export interface Refusal {
  readonly refusal: string;
}

export const TOKEN_TYPES = [
  "variable",
  "parameter",
  "function",
  "method",
  "struct",
  "enum",
  "interface",
  "type",
  "enumMember",
  "property",
  "namespace",
  "decorator",
  "typeParameter",
  "number",
] as const;
export const TOKEN_MODIFIERS = ["declaration", "readonly", "defaultLibrary"] as const;
