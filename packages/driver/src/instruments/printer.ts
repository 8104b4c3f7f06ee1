/** `--print-before`, `--print-after` and `--print-changed`. */
import { type Module, printFunction, printModule } from "@shapec/ir";
import type { Instrument } from "@shapec/passes";
import { structuredPatch } from "diff";

interface PrintRequest {
  /** Pass names, or "all". */
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly changed: boolean;
  /** Only this function. */
  readonly only: string | undefined;
}

/** Finding the shortest diff takes time in the product of length and edits, so past this many it shows both texts. */
const MAX_EDITS = 1000;

export class PassPrinter implements Instrument {
  /** Each function's text when the current pass began. */
  private texts = new Map<string, string>();

  constructor(
    private readonly request: PrintRequest,
    private readonly write: (text: string) => void,
  ) {}

  beforePass(pass: string, module: Module): void {
    this.dump(this.request.before, "before", pass, module);
    if (this.request.changed) this.texts = this.snapshot(module);
  }

  afterPass(pass: string, module: Module): void {
    this.dump(this.request.after, "after", pass, module);
    if (!this.request.changed) return;
    const now = this.snapshot(module);
    for (const name of new Set([...this.texts.keys(), ...now.keys()])) {
      const [old, text] = [this.texts.get(name) ?? "", now.get(name) ?? ""];
      if (old !== text) this.write(`--- ${name} before ${pass}\n+++ ${name} after ${pass}\n${hunksOf(old, text)}\n`);
    }
  }

  private dump(wanted: readonly string[], when: string, pass: string, module: Module): void {
    if (!wanted.includes(pass) && !wanted.includes("all")) return;
    const text = this.request.only === undefined ? printModule(module) : [...this.snapshot(module).values()].join("");
    this.write(`// ${when} ${pass}\n${text}\n`);
  }

  private snapshot(module: Module): Map<string, string> {
    const { only } = this.request;
    const texts = new Map<string, string>();
    if (only === undefined) texts.set("module", printModule({ ...module, functions: new Map() }));
    for (const fn of module.functions.values()) {
      if (only === undefined || fn.name === only || fn.label === only) texts.set(`@${fn.name}`, printFunction(fn));
    }
    return texts;
  }
}

export function hunksOf(old: string, text: string): string {
  const marked = (sign: string, whole: string): string[] =>
    whole
      .split("\n")
      .slice(0, -1)
      .map((line) => sign + line);
  const [removed, added] = [marked("-", old), marked("+", text)];
  const hunks = structuredPatch("", "", old, text, "", "", { context: 3, maxEditLength: MAX_EDITS })?.hunks ?? [
    { oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines: [...removed, ...added] },
  ];
  return hunks
    .map(
      (hunk) =>
        `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@\n${hunk.lines.join("\n")}\n`,
    )
    .join("");
}
