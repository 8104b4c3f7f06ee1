/** `opt --html`: puts what the recorder saw into the page that the build made. */
import { isDeferred, MAIN, type Metadata, NO_SPAN, type Span } from "@shapec/ir";
import type { Facts, Remark } from "@shapec/passes";
import type { Analyzed } from "../compile/pipeline.ts";
import { builtFile } from "../node/installation.ts";
import type { Detail, Field, Index, Listing, Note } from "./data.ts";
import type { History, Recorder } from "./recorder.ts";

const PLACEHOLDER = "<!-- data -->";

/** `wanted` names the function to show first. */
export function renderViewer(recorder: Recorder, { sources, passes }: Analyzed, wanted: string | undefined): string {
  const { histories, runs } = recorder;
  const positions = new Map(histories.map(({ fn }, position) => [fn.name, position]));
  const remarks = histories.map((): Remark[] => []);
  const hosts = histories.map(() => new Set<number>());
  for (const remark of passes.remarksByFunction) {
    const position = positions.get(remark.fn ?? MAIN) ?? -1;
    remarks[position]?.push(remark);
    if (remark.inlined !== undefined) hosts[positions.get(remark.inlined) ?? -1]?.add(position);
  }
  const details = histories.map((history, i) => detailOf(history, remarks[i], passes.facts, recorder));
  const functions = histories.map((history, i) => listingOf(history, [...hosts[i]], recorder));
  const root = sources.root;
  const files = [...recorder.files.keys()].map((file) => ({ name: sources.stableName(file, root), text: file.text }));
  const initial = recorder.positionOf(wanted ?? MAIN);
  const index: Index = { title: sources.stableName(sources.entry), files, runs, functions, initial };
  // Without a `<`, nothing can end the script element or open a comment in it.
  const lines = [index, ...details].map((each) => JSON.stringify(each).replaceAll("<", "\\u003c"));
  const [head, tail] = builtFile("viewer.html").split(PLACEHOLDER);
  return `${head}<script id="data" type="application/x-ndjson">${lines.join("\n")}</script>${tail}`;
}

function listingOf(
  { fn: { name, label, span }, versions }: History,
  hosts: readonly number[],
  recorder: Recorder,
): Listing {
  const hasLines = name !== MAIN && span !== NO_SPAN;
  return {
    name,
    label,
    hosts,
    lines: hasLines ? [recorder.lineOf(span.file, span.start), recorder.lineOf(span.file, span.end)] : undefined,
    changes: versions.length - 1,
    isRemoved: versions.at(-1)?.rows.length === 0,
  };
}

function detailOf(
  { fn, rows, versions }: History,
  remarks: readonly Remark[],
  facts: Facts,
  recorder: Recorder,
): Detail {
  const lineOf = ({ file, start }: Span): number => recorder.lineOf(file, start);
  const item = facts.itemOf.get(fn.name);
  const calls = (item && facts.calls.get(item)) ?? [];
  const purity = facts.purity.get(fn.name);
  const own = new Map(fieldsOf(item?.metadata ?? {}));
  return {
    rows,
    versions,
    remarks: remarks.map(({ pass, kind, message, span }): Note => ({ pass, kind, message, line: lineOf(span) })),
    metadata: [...own],
    // What is not deferred is the same at every call.
    calls: calls.map(({ span, metadata }) => ({
      line: lineOf(span),
      metadata: fieldsOf(metadata).filter(([key, value]) => own.get(key) !== value),
    })),
    purity: purity && { verdict: purity.verdict, reason: purity.reason },
  };
}

export function fieldsOf(metadata: Metadata): Field[] {
  return Object.entries(metadata).map(([key, value]) => [
    key,
    isDeferred(value) ? `${value.$deferred} (at each call)` : JSON.stringify(value),
  ]);
}
