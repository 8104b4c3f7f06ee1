/**
 * Diagnostics as text:
 *
 *   warning[impure]: `area` is marked pure, but it prints
 *    --> shapes.shape:4:1
 *     |
 *   4 | @pure
 *     | ^^^^^
 *   note: it prints here
 *    --> shapes.shape:6:5
 *     |
 *   6 |     print(r)
 *     |     ^^^^^^^^
 *     = help: ...
 */
import { type Diagnostic, type Note, note as noteAt, sourceOf } from "@shapec/ir";
import type { Remark } from "@shapec/passes";
import { escapeControls, excerptOf } from "./excerpt.ts";

const STYLES = { error: "1;31", warning: "1;33", note: "1;32", help: "1;36", gutter: "1;34", bold: "1" } as const;
type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export const plain: Paint = (_style, text) => text;
export const coloured: Paint = (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m`;

/** A message may quote a value of the program's, which can be of any size. */
const MAX_MESSAGE_LENGTH = 2000;

export function renderDiagnostic(diagnostic: Diagnostic, paint: Paint): string {
  const { severity, code, notes } = diagnostic;
  const margin = " ".repeat(String(notes.reduce((last, { line = 0 }) => Math.max(last, line), diagnostic.line)).length);
  const lines = [
    paint(severity, `${severity}[${escapeControls(code)}]`) + paint("bold", `: ${messageOf(diagnostic, "  ")}`),
    ...quote(diagnostic, severity, margin, paint),
  ];
  for (const note of notes) {
    if (note.line === undefined) {
      const text = messageOf(note, `${margin}         `);
      lines.push(`${margin} ${paint("gutter", "=")} ${paint("bold", note.kind)}: ${text}`);
    } else {
      lines.push(`${paint(note.kind, note.kind)}: ${messageOf(note, "      ")}`);
      lines.push(...quote(note, note.kind, margin, paint));
    }
  }
  return `${lines.join("\n")}\n`;
}

export function renderRemark({ pass, kind, message, span }: Remark, paint: Paint): string {
  const item = noteAt(message, span);
  const style = kind === "applied" ? "note" : "help";
  const head =
    paint(style, `${kind === "applied" ? "remark" : "missed"}[${escapeControls(pass)}]`) +
    paint("bold", `: ${messageOf(item, "  ")}`);
  return `${[head, ...quote(item, style, " ".repeat(String(item.line).length), paint)].join("\n")}\n`;
}

function messageOf({ message }: Diagnostic | Note, indent: string): string {
  const short = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}...` : message;
  return escapeControls(short).replaceAll("\n", `\n${indent}`);
}

/** Of a span over several lines, the first is shown: it is the one that names the construct. */
function quote(item: Diagnostic | Note, style: Style, margin: string, paint: Paint): string[] {
  const { file = "", line = 1, column = 1, endLine = line, endColumn = column } = item;
  const place = `${margin}${paint("gutter", "-->")} ${escapeControls(file)}:${line}:${column}`;
  const source = sourceOf(item);
  if (!source?.text) return [place];
  const text = source.lineText(line);
  const excerpt = excerptOf(text, column - 1, endLine > line ? text.length : endColumn - 1);
  const bar = paint("gutter", `${margin} |`);
  return [
    place,
    bar,
    `${paint("gutter", `${String(line).padStart(margin.length)} |`)} ${excerpt.text}`.trimEnd(),
    `${bar} ${" ".repeat(excerpt.indent)}${paint(style, "^".repeat(excerpt.width))}`,
  ];
}

/** "2 errors and 1 warning" */
export function summaryOf(diagnostics: readonly Diagnostic[]): string {
  return (["error", "warning"] as const)
    .map((severity) => ({ severity, count: diagnostics.filter((each) => each.severity === severity).length }))
    .filter(({ count }) => count > 0)
    .map(({ severity, count }) => `${count} ${severity}${count === 1 ? "" : "s"}`)
    .join(" and ");
}
