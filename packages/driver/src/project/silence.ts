/** Warnings that the programmer has seen and wants no more. An error cannot be silenced. */
import { type Diagnostic, type SourceFile, sourceOf } from "@shapec/ir";

/** It holds for the line that it ends, or for the next if it has a line to itself. */
const ALLOW = /\/\/\s*allow\(([\w\s,-]*)\)/;

export function withoutSilenced(
  diagnostics: readonly Diagnostic[],
  allowedIn: (file: SourceFile) => readonly string[],
): Diagnostic[] {
  return diagnostics.filter((diagnostic) => {
    const { severity, code, line } = diagnostic;
    const file = severity === "warning" ? sourceOf(diagnostic) : undefined;
    if (!file) return true;
    const comments = [ALLOW.exec(file.lineText(line)), commentAbove(file, line)];
    return !comments.some((found) => found?.[1].split(/[\s,]+/).includes(code)) && !allowedIn(file).includes(code);
  });
}

/** The text that silences a warning, and where it is inserted. */
export function allowComment(
  file: SourceFile,
  { code, line }: Diagnostic,
): { line: number; column: number; text: string } {
  const above = commentAbove(file, line);
  if (above) return { line: line - 1, column: above.index + above[0].length, text: `, ${code}` };
  const text = file.lineText(line);
  return { line, column: 1, text: `${text.slice(0, text.length - text.trimStart().length)}// allow(${code})\n` };
}

function commentAbove(file: SourceFile, line: number): RegExpExecArray | null {
  const text = line > 1 ? file.lineText(line - 1) : "";
  return text.trimStart().startsWith("//") ? ALLOW.exec(text) : null;
}
