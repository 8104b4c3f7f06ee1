/** What docs/reference.md says of a built-in. The build puts a copy beside the server. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuiltinHint } from "@shapec/resolve";
import type { Location } from "vscode-languageserver";

const PATH = join(__dirname, "reference.md");

export interface ManualEntry {
  readonly signatures: readonly string[];
  readonly doc: string;
  readonly effects: string;
  /** From 0. */
  readonly line: number;
  readonly section: string;
}

let entries: Map<string, ManualEntry[]> | undefined;

function readEntries(): Map<string, ManualEntry[]> {
  const byName = new Map<string, ManualEntry[]>();
  let section = "";
  for (const [line, text] of readFileSync(PATH, "utf8").split("\n").entries()) {
    if (text.startsWith("#")) section = text;
    const cells = text.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll("\\|", "|"));
    const name = /^`(?:\w+\.)?(\w+)\(/.exec(cells[1] ?? "")?.[1];
    if (!name || cells.length < 5) continue;
    const entry = {
      signatures: cells[1].split("<br>").map((each) => each.slice(1, -1)),
      doc: cells[2],
      effects: cells[3],
      line,
      section,
    };
    const aliases = /Also (`.*`)\.$/.exec(entry.doc)?.[1].match(/\w+/g) ?? [];
    for (const each of [name, ...aliases]) byName.set(each, [...(byName.get(each) ?? []), entry]);
  }
  return byName;
}

/** Of the entries of that name, the one whose words are most like the signature's. */
export function entryOf(name: string, builtin: BuiltinHint, module = ""): ManualEntry | undefined {
  entries ??= readEntries();
  const wordsOf = (text: string): string[] => text.match(/\w+/g) ?? [];
  const own = new Set(wordsOf((builtin as { signature?: string }).signature ?? ""));
  const score = ({ signatures, section }: ManualEntry): number => {
    const words = new Set(wordsOf(signatures.join(" ").replaceAll(/\w+\(/g, "(")));
    const shared = [...words].filter((word) => own.has(word)).length;
    return 3 * shared - words.size - own.size + (module && section.includes(`::${module}\``) ? 100 : 0);
  };
  return entries.get(name)?.toSorted((a, b) => score(b) - score(a))[0];
}

/** A built-in has no source, so its definition is its row in the manual. */
export function locationInManual(name: string, builtin: BuiltinHint): Location | undefined {
  const start = { line: entryOf(name, builtin)?.line ?? -1, character: 0 };
  return start.line < 0 ? undefined : { uri: pathToFileURL(PATH).href, range: { start, end: start } };
}
