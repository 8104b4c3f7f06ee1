/** Quick fixes: the edits that diagnostics suggest, and the comment that silences a warning. */
import { allowComment } from "@shapec/driver/tooling";
import type { Diagnostic } from "@shapec/ir";
import type { CodeAction, Position, Range, TextEdit } from "vscode-languageserver";
import type { FileAnalysis } from "./analysis.ts";
import { translate } from "./diagnostics.ts";

export function fixesIn(analysis: FileAnalysis, { start, end }: Range): CodeAction[] {
  const { entry, analyzed } = analysis;
  const isBefore = (a: Position, b: Position): boolean =>
    a.line < b.line || (a.line === b.line && a.character < b.character);
  const isTouched = (range: Range): boolean => !isBefore(end, range.start) && !isBefore(range.end, start);
  return analyzed.diagnostics
    .filter((diagnostic) => diagnostic.file === entry.path && isTouched(analysis.rangeOf(diagnostic)))
    .flatMap((diagnostic) => fixesOf(analysis, diagnostic));
}

function fixesOf(analysis: FileAnalysis, diagnostic: Diagnostic): CodeAction[] {
  const { entry, document } = analysis;
  const fix = (title: string, edit: TextEdit, isPreferred: boolean): CodeAction => ({
    title,
    kind: "quickfix",
    diagnostics: [translate(analysis, diagnostic, diagnostic)],
    isPreferred,
    edit: { changes: { [document.uri]: [edit] } },
  });
  const fixes = diagnostic.notes.flatMap(({ message, edit }) =>
    edit?.file === entry.path ? fix(message, { range: analysis.rangeOf(edit), newText: edit.text }, true) : [],
  );
  if (diagnostic.severity === "error") return fixes;
  const { code } = diagnostic;
  const { line, column, text } = allowComment(entry, diagnostic);
  const range = analysis.rangeOf({ file: entry.path, line, column, endLine: line, endColumn: column });
  return [...fixes, fix(`allow \`${code}\` on this line`, { range, newText: text }, false)];
}
