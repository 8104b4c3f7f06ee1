import { type Diagnostic, hasErrors, inSourceOrder, type SourceFile } from "@shapec/ir";
import { lowerOnly, type Resolved, resolveOnly } from "@shapec/lower";
import type { Stmt } from "@shapec/syntax";
import { importsOf } from "../project/imports.ts";
import { withoutSilenced } from "../project/silence.ts";
import { type Input, Sources } from "../project/sources.ts";
import { lowerHost } from "./lower-host.ts";
import type { Analyzed, PipelineOptions } from "./pipeline.ts";
import { SourceChecks } from "./source-checks.ts";

/** What a draft needs of the analysis before it. It is plain data, so another thread can take it over. */
export interface Baseline {
  /** By path: hashes of the file's text and of its interface, and the paths that it imports. */
  readonly files: ReadonlyMap<string, Summary>;
  readonly callableFields: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  /** For each diagnostic that only the passes give: the text of its line, by which it is found again after an edit. */
  readonly lines: ReadonlyMap<Diagnostic, string>;
}

interface Summary {
  readonly text: number;
  readonly face: number;
  readonly imports: readonly string[];
}

export interface Draft {
  readonly sources: Sources;
  readonly diagnostics: Diagnostic[];
  readonly baseline: Baseline;
  /** The files that were read again. */
  readonly redone: readonly SourceFile[];
}

/** A smaller program is analyzed whole in less time than anybody notices. In characters. */
const MIN_SIZE = 150_000;
const OF_PASSES = ["impure", "unverified-pure", "will-fail", "uncached", "unused-result", "unsupported"];

/** Undefined if drafts would not pay. */
export function baselineOf(
  { sources, lowered, diagnostics }: Analyzed,
  minSize: number = MIN_SIZE,
): Baseline | undefined {
  if (!lowered || lowered.files.reduce((size, { text }) => size + text.length, 0) < minSize) return undefined;
  const files = new Map(lowered.files.map((file) => [file.path, summarize(sources, file)]));
  return {
    files,
    callableFields: [...lowered.program.callableFields],
    diagnostics,
    lines: linesOf(diagnostics, lowered.files),
  };
}

/** Resolves the entry file, and reads only the declarations of its imports. */
export function resolveEntry(input: Input, options: PipelineOptions): Resolved & { readonly sources: Sources } {
  const sources = new Sources(input, options);
  return { ...resolveOnly(sources.entry, lowerHost(sources, { budgets: options.budgets })), sources };
}

export function draft(input: Input, options: PipelineOptions, baseline: Baseline): Draft {
  const sources = new Sources(input, options);
  const { files, isStale } = compareWith(baseline, sources);
  const resolved = lowerOnly(
    sources.entry,
    lowerHost(sources, { budgets: options.budgets }),
    isStale,
    baseline.callableFields,
  );
  const loaded = resolved.loaded.map(({ tree }) => tree.file);
  const redone = new Map(loaded.filter(isStale).map((file) => [file.path, file]));
  const kept = baseline.diagnostics.flatMap((each) => {
    const [file, line] = [redone.get(each.file), baseline.lines.get(each)];
    if (file) return line === undefined ? [] : moved(each, line, file);
    return files.has(each.file) ? each : [];
  });
  const errors = [...sources.diagnostics, ...resolved.diagnostics.filter(({ file }) => redone.has(file))];
  const mistakes =
    hasErrors(errors) || hasErrors(kept)
      ? []
      : new SourceChecks(resolved).check(isStale).diagnostics((calls) => calls.map(() => false));
  const fresh = withoutSilenced([...errors, ...mistakes], (file) => sources.allowedIn(file));
  const found = new Set(fresh.map(keyOf));
  const older = kept.filter((each) => !redone.has(each.file) || !found.has(keyOf(each)));
  const diagnostics = inSourceOrder([...fresh, ...older], loaded);
  const callableFields = [...resolved.program.callableFields];
  const next = { files, callableFields, diagnostics, lines: linesOf(diagnostics, loaded) };
  return { sources, diagnostics, baseline: next, redone: [...redone.values()] };
}

function keyOf({ file, line, column, code }: Diagnostic): string {
  return `${line}:${column} ${code} ${file}`;
}

interface Comparison {
  /** Files must be asked about in the order of their dependencies. */
  readonly isStale: (file: SourceFile) => boolean;
  /** By path, those that have been asked about. */
  readonly files: Baseline["files"];
}

function compareWith(baseline: Baseline, sources: Sources): Comparison {
  const files = new Map<string, Summary>();
  const changedFaces = new Set<string>();
  const broken = new Set(baseline.diagnostics.filter(({ code }) => code === "import").map(({ file }) => file));
  const isStale = (file: SourceFile): boolean => {
    const before = baseline.files.get(file.path);
    if (files.has(file.path)) return files.get(file.path) !== before;
    const isSame = before?.text === hashOf(file);
    const isAffected = !!before?.imports.some((path) => changedFaces.has(path) || !files.has(path));
    const now = isSame && !isAffected && !broken.has(file.path) ? before : summarize(sources, file);
    const passesOn = isAffected && sources.parse(file).tree.items.some(passesTypesOn);
    if (now.face !== before?.face || passesOn) changedFaces.add(file.path);
    files.set(file.path, now);
    return now !== before;
  };
  return { isStale, files };
}

/** Whether an import's types may reach the importers of the item's file, through `pub { ... }` or an inferred type. */
function passesTypesOn(item: Stmt): boolean {
  return item.kind === "function"
    ? !item.returnType
    : item.kind === "let"
      ? item.isPublic && !item.type
      : item.kind === "export";
}

function linesOf(diagnostics: readonly Diagnostic[], files: readonly SourceFile[]): Map<Diagnostic, string> {
  const late = diagnostics.filter(({ code }) => OF_PASSES.includes(code));
  const paths = new Set(late.map(({ file }) => file));
  const texts = new Map(files.filter(({ path }) => paths.has(path)).map(({ path, text }) => [path, text.split("\n")]));
  return new Map(late.map((each) => [each, texts.get(each.file)?.[each.line - 1] ?? ""]));
}

/** How far from its old place a line is looked for. */
const MAX_SHIFT = 200;

/** The diagnostic on the nearest line that still has its text. Its notes are not followed, so their places go. */
function moved(diagnostic: Diagnostic, text: string, file: SourceFile): Diagnostic[] {
  const lines = linesByFile.get(file) ?? file.text.split("\n");
  linesByFile.set(file, lines);
  for (let step = 0; step < 2 * MAX_SHIFT; step++) {
    const shift = step % 2 === 0 ? -step / 2 : (step + 1) / 2;
    if (lines[diagnostic.line - 1 + shift] !== text) continue;
    const notes = diagnostic.notes.filter((note) => note.file === undefined && !note.edit);
    return [{ ...diagnostic, line: diagnostic.line + shift, endLine: diagnostic.endLine + shift, notes }];
  }
  return [];
}

const linesByFile = new WeakMap<SourceFile, readonly string[]>();
const hashes = new WeakMap<SourceFile, number>();

function summarize(sources: Sources, file: SourceFile): Summary {
  const imports = importsOf(sources, file).map(({ target }) => target.path);
  return { text: hashOf(file), face: hash(interfaceOf(sources.parse(file).tree.items)), imports };
}

/** The text of the declarations, without the bodies of the functions that declare their results. */
function interfaceOf(items: readonly Stmt[]): string {
  const texts = items.map((item) => {
    const { file, start, end } = item;
    if (item.kind === "function" && item.returnType && item.body) return file.text.slice(start, item.body.start);
    if (item.kind === "impl" || item.kind === "extend")
      return file.text.slice(start, item.target.end) + interfaceOf(item.methods);
    if (item.kind === "module") return item.name.name + interfaceOf(item.items);
    return "isPublic" in item || item.kind === "export" ? file.text.slice(start, end) : "";
  });
  return texts.filter((text) => text !== "").join("\n");
}

function hashOf(file: SourceFile): number {
  const known = hashes.get(file) ?? hash(file.text);
  hashes.set(file, known);
  return known;
}

/** FNV-1a. A collision only delays a diagnostic until the whole analysis. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) value = Math.imul(value ^ text.charCodeAt(i), 0x01000193);
  return value;
}
