/** The table by which a built module finds where in the source it has failed. `support/launcher.ts` reads it. */
import { type InlinedCall, NO_SPAN, type SourceFile, TextWriter } from "@shapec/ir";
import type { SiteList } from "../tree/sites.ts";
import { quote } from "../tree/spelling.ts";

const COMMA = ",".charCodeAt(0);

/** The text of a `SiteTable`. It leaves out the sites to which no call stack can point. */
export function siteTable(sites: SiteList, nameOf: (file: SourceFile) => string): string {
  const { count, lines, columns, starts } = sites;
  const scopes = new ScopeTable(nameOf);
  const out = new TextWriter();
  function write(number: number): void {
    out.writeIndex(number);
    out.writeCode(COMMA);
  }
  let [last, scope] = [-1, 0];
  for (let at = 0; at < count; at++) {
    if (!sites.mayBeOnStack(at)) continue;
    const origin = sites.originAt(at);
    if (last >= 0 && origin === sites.originAt(last)) {
      if (starts[at] === starts[last]) continue;
    } else scope = origin ? scopes.numberOf(origin.label, origin.file, origin.inlinedAt) : 0;
    const { file } = origin ?? NO_SPAN;
    const line = file.lineAt(starts[at]);
    write(last < 0 ? lines[at] : lines[at] - lines[last]);
    write(columns[at]);
    write(scope);
    write(line);
    write(file.columnAt(starts[at], line));
    last = at;
  }
  return `{ scopes: [${scopes.texts.join(",")}], entries: [${out.take()}] }`;
}

/** Numbers the launcher's `Scope`s from 1. */
class ScopeTable {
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
