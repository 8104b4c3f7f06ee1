/** The table by which a built module finds where in the source it has failed. `support/launcher.ts` reads it. */
import { type InlinedCall, NO_SPAN, type SourceFile, TextWriter } from "@shapec/ir";
import type { SiteList } from "../tree/sites.ts";
import { quote } from "../tree/spelling.ts";

/** The text of a `SiteTable`. */
export function siteTable({ lines, columns, starts, origins }: SiteList, nameOf: (file: SourceFile) => string): string {
  const scopes = new Scopes(nameOf);
  const out = new TextWriter();
  let [lastLine, scope] = [0, 0];
  for (const [i, origin] of origins.entries()) {
    if (i > 0 && origin === origins[i - 1]) {
      if (starts[i] === starts[i - 1]) continue;
    } else scope = origin ? scopes.numberOf(origin.label, origin.file, origin.inlinedAt) : 0;
    const { line, column } = (origin ?? NO_SPAN).file.position(starts[i]);
    for (const number of [lines[i] - lastLine, columns[i], scope, line, column]) {
      out.writeIndex(number);
      out.write(",");
    }
    lastLine = lines[i];
  }
  return `{ scopes: [${scopes.texts.join(",")}], entries: [${out.take()}] }`;
}

/** Numbers the launcher's `Scope`s from 1. */
class Scopes {
  readonly texts: string[] = [];
  private readonly files = new Map<SourceFile, string>();
  /** By the call that was inlined, or else the function's label. An annotation's code can come from another file. */
  private readonly numbers = new Map<InlinedCall | string, { label: string; file: SourceFile; number: number }>();

  constructor(private readonly nameOf: (file: SourceFile) => string) {}

  /** `label` is that of the function which holds the code. */
  numberOf(label: string, file: SourceFile, call: InlinedCall | undefined): number {
    const known = this.numbers.get(call ?? label);
    if (known?.label === label && known.file === file) return known.number;
    let text = `${quote(call?.callee ?? label)},${this.textOf(file)}`;
    if (call) {
      const { line, column } = call.span.file.position(call.span.start);
      text += `,${this.numberOf(label, call.span.file, call.inlinedAt)},${line},${column}`;
    }
    const number = this.texts.push(`[${text}]`);
    this.numbers.set(call ?? label, { label, file, number });
    return number;
  }

  private textOf(file: SourceFile): string {
    const text = this.files.get(file) ?? (file === NO_SPAN.file ? "null" : quote(this.nameOf(file)));
    this.files.set(file, text);
    return text;
  }
}
