/** What a pass changed. Values and blocks keep their ids from pass to pass, so rows are matched by id, in linear time. */
import type { Row } from "../data.ts";

export type Mark = "" | "added" | "changed" | "removed";

export interface MarkedRow {
  readonly row: Row;
  readonly mark: Mark;
  /** What a changed row said before. */
  readonly was?: string;
}

/** The rows of `after`, with each removed row of `before` under the row that it followed. */
export function markChanges(before: readonly Row[], after: readonly Row[]): MarkedRow[] {
  const loneBefore = onceEach(before);
  const lone = new Set([...onceEach(after)].filter((text) => loneBefore.has(text)));
  const [old, now] = [keyed(before, lone), keyed(after, lone)];
  const removedAfter = new Map<string, MarkedRow[]>();
  let removed: MarkedRow[] = [];
  const marked = removed;
  for (const [key, row] of old) {
    if (now.has(key)) {
      removed = [];
      removedAfter.set(key, removed);
    } else removed.push({ row, mark: "removed" });
  }
  for (const [key, row] of now) {
    const was = old.get(key)?.[0];
    marked.push(was === row[0] ? { row, mark: "" } : { row, mark: was === undefined ? "added" : "changed", was });
    for (const gone of removedAfter.get(key) ?? []) marked.push(gone);
  }
  return marked;
}

/** An exit has no id. It is known by its block, unless its text is in `lone`: merging blocks moves exits. */
function keyed(rows: readonly Row[], lone: ReadonlySet<string>): Map<string, Row> {
  const byKey = new Map<string, Row>();
  let block = "";
  for (const [i, row] of rows.entries()) {
    const [text] = row;
    const label = /^b\d+/.exec(text)?.[0];
    block = label ?? block;
    const id = i === 0 ? "header" : (label ?? /^ {2}%\d+|^}/.exec(text)?.[0]);
    byKey.set(id ?? (lone.has(text) ? text : `exit of ${block}`), row);
  }
  return byKey;
}

function onceEach(rows: readonly Row[]): Set<string> {
  const [once, seen] = [new Set<string>(), new Set<string>()];
  for (const [text] of rows) {
    if (seen.has(text)) once.delete(text);
    else once.add(text);
    seen.add(text);
  }
  return once;
}
