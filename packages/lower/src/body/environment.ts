/** What the bodies of one program share. */

import type { Note } from "@shapec/ir";
import type { FunctionSymbol, Namespace, VariableSymbol } from "@shapec/resolve";
import type { Annotated, Await, Call, Comptime, Directive, Expr, ExtendDecl, Let } from "@shapec/syntax";
import type { LowerHost } from "../model/host.ts";
import type { Output } from "../model/output.ts";
import type { CallSite } from "./arguments.ts";
import type { Body, Typed, Variable } from "./body.ts";
import type { Lists } from "./ssa-builder.ts";

export interface Environment {
  readonly host: LowerHost;
  readonly output: Output;
  readonly expander: Expander;
  /** Each top-level variable as the top level sees it, once its `let` has been lowered. */
  readonly moduleVariables: Map<VariableSymbol, Variable>;
  readonly spareLists: Lists[];
}

/** Annotations and compile-time code, where a body meets them. They are built on bodies, so `expand/` supplies this. */
export interface Expander {
  lowerComptime(b: Body, node: Comptime): Typed;
  /** Undefined unless the call is of one of the functions that only compile-time code has. */
  lowerComptimeCall(b: Body, name: string, node: Call): Typed | undefined;
  lowerMetadataOf(b: Body, node: Call): Typed;
  lowerDirective(b: Body, node: Directive | ExtendDecl): void;
  lowerAnnotated(b: Body, node: Annotated): Typed;
  lowerAnnotatedAwait(b: Body, node: Await, operand: Annotated): Typed;
  lowerAnnotatedValue(b: Body, node: Let, value: Expr): Typed;
  /** The function that a call means, which may be a copy for its `const` arguments. Undefined after an error. */
  specialize(caller: Namespace, symbol: FunctionSymbol, leading: number, site: CallSite): FunctionSymbol | undefined;
  /** Why a name is undefined, if an annotation removed it or only compile-time code has it. */
  explainUndefined(namespace: Namespace, name: string): Note | undefined;
}
