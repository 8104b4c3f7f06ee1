/** The whole of the type checker. It reads a resolved program one file at a time, and changes nothing in it. */

import type { FunctionSymbol, Namespace } from "@shapec/resolve";
import type { TypedForm } from "./infer/body.ts";
import { Checker } from "./infer/checker.ts";
import type { Findings } from "./report/findings.ts";
import { checkTypeNames } from "./report/type-names.ts";
import type { WrittenTypes } from "./types/written.ts";

/** `functions` are those that the file declares. `form` gains what an editor asks about. */
export function typecheck(
  file: Namespace,
  functions: readonly FunctionSymbol[],
  types: WrittenTypes,
  findings: Findings,
  form?: TypedForm,
): void {
  const checker = new Checker(file, types, findings, form);
  for (const namespace of file.withDescendants().reverse()) checker.checkTopLevel(namespace);
  for (const symbol of functions) if (!symbol.decl.isComptime) checker.checkFunction(symbol);
  checker.finish();
  for (const namespace of file.withDescendants()) checkTypeNames(namespace, types, findings);
}
