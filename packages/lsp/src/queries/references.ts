/** Definitions, references and renaming. Importers are found by reading the files of the workspace that have the word. */

import { resolve } from "node:path";
import { SourceFile, type Span, spanText } from "@shapec/ir";
import { parseFile } from "@shapec/syntax";
import type { Location, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import { sameStart, type View } from "../analysis/view.ts";
import type { Refusal } from "../messages.ts";
import { locationInManual } from "./manual.ts";
import { type Occurrence, occurrenceAt, occurrencesIn, traitMethodOf } from "./occurrences.ts";

export function definitionAt(analysis: FileAnalysis, offset: number): Location | null {
  const found = occurrenceAt(analysis.view, offset);
  if (!found?.definition) return (found?.builtin && locationInManual(found.name.name, found.builtin)) ?? null;
  // From a method of an `impl`, the way leads on to the trait's.
  const { name, definition } = found;
  return (
    analysis.locationOf(sameStart(name, definition) ? traitMethodOf(analysis.view, definition) : definition) ?? null
  );
}

/** The same in all views. */
function keyOf(view: View, { role, definition }: Occurrence): string | undefined {
  const { file, start } = definition && role === "method" ? traitMethodOf(view, definition) : (definition ?? {});
  return file && `${resolve(file.path)} ${start} ${role === "namespace"}`;
}

interface Uses {
  readonly view: View;
  readonly uses: readonly Occurrence[];
}

function usesOf(analysis: FileAnalysis, target: Occurrence): Uses[] {
  const { view } = analysis;
  const key = keyOf(view, target);
  const word = target.name.name;
  const { definition } = target;
  const isLocal =
    definition?.file === view.file &&
    view.namespace.bodies.localOf(definition as Occurrence["name"]) !== undefined &&
    target.role !== "method" &&
    target.role !== "parameter";
  const views =
    isLocal || target.role === "typeParameter" || word === "self" ? [view] : [view, ...analysis.viewsMentioning(word)];
  return views.map((each) => ({
    view: each,
    uses: occurrencesIn(each).filter((use) => use.name.name === word && keyOf(each, use) === key),
  }));
}

export function referencesAt(analysis: FileAnalysis, offset: number, withDeclaration: boolean): Location[] {
  const target = occurrenceAt(analysis.view, offset);
  if (!target?.definition) return [];
  const uses = usesOf(analysis, target).flatMap((each) => each.uses);
  return uses
    .filter(({ name, definition }) => withDeclaration || !sameStart(name, definition as Span))
    .flatMap(({ name }) => analysis.locationOf(name) ?? []);
}

function renameTarget(analysis: FileAnalysis, offset: number): Occurrence | Refusal {
  const target = occurrenceAt(analysis.view, offset);
  if (!target) return { refusal: "there is no name here" };
  const { name, definition, role } = target;
  if (!definition)
    return {
      refusal: target.builtin ? `\`${name.name}\` is built in` : `it is not known where \`${name.name}\` is declared`,
    };
  if (name.name === "self") return { refusal: "`self` is a keyword" };
  if (role === "namespace" && definition.end === 0)
    return { refusal: "a module goes by the name of its file: rename the file" };
  const isOurs = !analysis.view.sources.libraryPath(definition.file) && analysis.locationOf(definition);
  return isOurs ? target : { refusal: `\`${name.name}\` belongs to the standard library` };
}

export function prepareRename(analysis: FileAnalysis, offset: number): Range | Refusal {
  const target = renameTarget(analysis, offset);
  return "refusal" in target ? target : analysis.rangeOf(target.name);
}

export function renameAt(analysis: FileAnalysis, offset: number, newName: string): WorkspaceEdit | Refusal {
  const target = renameTarget(analysis, offset);
  if ("refusal" in target) return target;
  const { tree, diagnostics } = parseFile(new SourceFile("", `let ${newName} = 0`));
  const [item, ...others] = tree.items;
  if (
    diagnostics.length + others.length > 0 ||
    item?.kind !== "let" ||
    item.pattern.kind !== "name" ||
    item.pattern.name !== newName ||
    newName === "self"
  )
    return { refusal: `\`${newName}\` is not a name` };
  const word = target.name.name;
  const all = usesOf(analysis, target);
  for (const { view } of all) {
    const isMember = target.role === "method" || target.role === "property";
    const unsure =
      isMember &&
      occurrencesIn(view).find(
        (each) =>
          each.name.name === word &&
          each.role === target.role &&
          !each.definition &&
          !each.builtin &&
          isUntyped(view, each),
      );
    if (unsure)
      return {
        refusal: `the type of the value at ${analysis.placeOf(unsure.name)} is not known, so its \`${word}\` may or may not be this one`,
      };
  }
  const textOf = ({ shorthand }: Occurrence): string =>
    shorthand === "key" ? `${newName}: ${word}` : shorthand === "value" ? `${word}: ${newName}` : newName;
  const texts = new Map(all.map(({ view, uses }) => [resolve(view.file.path), edited(view.file.text, uses, textOf)]));
  for (const { view } of all) {
    const clash = captureIn(view, analysis.viewWith(resolve(view.file.path), texts), newName, analysis);
    if (clash) return { refusal: clash };
  }
  const changes: Record<string, TextEdit[]> = {};
  for (const use of all.flatMap(({ uses }) => uses)) {
    const { uri, range } = analysis.locationOf(use.name) as Location;
    changes[uri] ??= [];
    changes[uri].push({ range, newText: textOf(use) });
  }
  return { changes };
}

function isUntyped(view: View, { name }: Occurrence): boolean {
  const access = view
    .nodesAt(name.start)
    .find((node) => (node.kind === "field" || node.kind === "methodCall") && node.name === name);
  const kind = access && "object" in access ? view.typeOf(access.object)?.kind : "object";
  return kind !== "object" && kind !== "named";
}

function edited(text: string, uses: readonly Occurrence[], textOf: (use: Occurrence) => string): string {
  const pieces = uses.map((use, i) => text.slice(uses[i - 1]?.name.end ?? 0, use.name.start) + textOf(use));
  return pieces.join("") + text.slice(uses.at(-1)?.name.end ?? 0);
}

/** A rename is safe if the names that stood for one thing still do, and no others have joined them. */
function captureIn(before: View, after: View, newName: string, analysis: FileAnalysis): string | undefined {
  if (after.errors.length > before.errors.length)
    return `that would be an error: ${after.errors.find(({ message }) => !before.errors.some((each) => each.message === message))?.message}`;
  const [old, now] = [before, after].map((view) =>
    occurrencesIn(view).filter(({ role, definition }) => role !== "property" || definition),
  );
  if (old.length !== now.length) return `\`${newName}\` would change what other names stand for`;
  const [forward, backward] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
  for (const [i, use] of old.entries()) {
    const [was, is] = [
      keyOf(before, use) ?? `${use.role} ${use.name.name}`,
      keyOf(after, now[i]) ?? `${now[i].role} ${now[i].name.name}`,
    ];
    const isMoved =
      (forward.get(was) ?? is) !== is || (backward.get(is) ?? was) !== was || !use.definition !== !now[i].definition;
    if (isMoved)
      return `\`${newName}\` is taken: \`${spanText(use.name)}\` at ${analysis.placeOf(use.name)} would stand for something else`;
    forward.set(was, is);
    backward.set(is, was);
  }
  return undefined;
}
