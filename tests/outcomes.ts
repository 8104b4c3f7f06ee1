/** What comes of a program that is compiled in this process: its diagnostics, output, metadata or IR. */
import { resolve } from "node:path";
import { type Diagnostic, type Metadata, printModule } from "@shapec/ir";
import { expect } from "vitest";
import { type CompileOptions, compile } from "../packages/driver/src/api.ts";
import { analyze, type PipelineOptions } from "../packages/driver/src/compile/pipeline.ts";
import { execute } from "../packages/driver/src/engines/execute.ts";
import { disk } from "../packages/driver/src/node/disk.ts";
import { Project } from "../packages/driver/src/project/project.ts";

const bundle = import.meta.env.MODE === "shipped" ? await import("./shipped.ts") : undefined;

interface Options extends PipelineOptions {
  /** The files that the program can import, by name. */
  readonly files?: Record<string, string>;
}

export function analyzed(content: string, { files = {}, ...options }: Options = {}) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [resolve(name), { text, revision: 1 }]));
  return analyze(
    { path: "main.shape", content },
    { project: new Project(disk, undefined, texts), verifyEach: true, ...options },
  );
}

export const PURE = "annotation pure() { metadata() { { pure: true } } }\n";

/** The compilation of a program that has no errors. */
export function compiled(text: string, options?: CompileOptions) {
  const result = compile(text, { verifyEach: true, ...options });
  if (result._tag === "Left") throw new Error(result.left[0].message);
  return result.right;
}

/** Each diagnostic as its code, the source text that it points at, and its message. */
export function faults(text: string, options?: Options): string[] {
  return analyzed(text, options).diagnostics.map((each) => `${each.code} at ${excerpt(text, each)}: ${each.message}`);
}

export function excerpt(text: string, { line, column, endLine, endColumn }: Partial<Diagnostic>): string {
  return text
    .split("\n")
    [(line ?? 0) - 1]?.slice((column ?? 0) - 1, endLine === line ? (endColumn ?? 0) - 1 : undefined);
}

/** What the program prints, which must be the same with and without optimization and in both engines. Under `npm test` the bundle runs it too. */
export function output(text: string, options?: Options): string[] {
  const [first, ...others] = ([0, 2] as const).flatMap((optLevel) => {
    const { passes, diagnostics } = analyzed(text, { ...options, optLevel });
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    passes.optimize();
    return (["interpreter", "js"] as const).map((engine) => {
      const lines: string[] = [];
      const result = execute(passes.module, engine, (line) => lines.push(line));
      return result._tag === "Left" ? [...lines, `failed: ${result.left.message}`] : lines;
    });
  });
  const { files = {}, ...settings } = options ?? {};
  if (bundle && Object.keys(settings).length === 0)
    others.push(...bundle.observeWith(bundle.shipped, text, { files }).outputs);
  for (const other of others) expect(other).toEqual(first);
  return first;
}

/** The merged metadata of each item of a program that has no diagnostics. */
export function metadata(text: string, options?: Options): Record<string, Metadata> {
  const { passes, diagnostics } = analyzed(text, options);
  expect(diagnostics).toEqual([]);
  return Object.fromEntries(passes.facts.items.map((item) => [item.name, item.metadata]));
}

export function unoptimized(text: string): string {
  return printModule(analyzed(text).passes.module);
}
