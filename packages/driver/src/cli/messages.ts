/** What the command line says on standard error. */
import type { Diagnostic } from "@shapec/ir";
import type { Remark } from "@shapec/passes";
import { coloured, type Paint, plain, renderDiagnostic, renderRemark } from "../reports/diagnostics.ts";
import { escapeControls } from "../reports/excerpt.ts";
import { stderr, stdout } from "./stream.ts";

/** For each compilation and severity. Nobody reads more, and a damaged file can have a million. */
const MAX_SHOWN = 100;

function paint(): Paint {
  return stderr.isTerminal && !process.env.NO_COLOR && process.env.TERM !== "dumb" ? coloured : plain;
}

/** Whatever the program has printed comes first. */
export function say(text: string): void {
  stdout.flush();
  stderr.write(text);
}

export function sayError(message: string): void {
  stderr.write(`${paint()("error", "error")}: ${escapeControls(message)}\n`);
}

export function sayDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const counts = { error: 0, warning: 0 };
  const shown = diagnostics.filter(({ severity }) => ++counts[severity] <= MAX_SHOWN);
  say(shown.map((diagnostic) => `${renderDiagnostic(diagnostic, paint())}\n`).join(""));
  const hidden = diagnostics.length - shown.length;
  if (hidden > 0) say(`... and ${hidden} more, which \`shapec check --format json\` lists\n`);
}

export function sayRemarks(remarks: readonly Remark[]): void {
  for (const remark of remarks) stderr.queue(`${renderRemark(remark, paint())}\n`);
  stderr.flush();
}
