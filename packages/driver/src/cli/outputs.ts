import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type OutputFile, writeAtomically } from "../node/write.ts";
import { UsageError } from "./status.ts";
import { type Stream, stderr, stdout } from "./stream.ts";

/** These are written through the descriptors that we hold: opening them again would truncate a file behind `>>`. */
const STREAMS: ReadonlyMap<string, Stream> = new Map([
  ["-", stdout],
  ["/dev/stdout", stdout],
  ["/dev/fd/1", stdout],
  ["/dev/stderr", stderr],
  ["/dev/fd/2", stderr],
]);

export function isStream(path: string): boolean {
  return STREAMS.has(path);
}

/** Throws if an output would take the place of an input or of another output. */
export function checkOutputs(paths: readonly string[], inputs: readonly string[]): void {
  const files = paths.filter((path) => !isStream(path));
  const taken = new Map(files.length > 0 ? inputs.map((path) => [identityOf(path), `the input ${path}`]) : []);
  for (const path of files) {
    const identity = identityOf(path);
    if (identity === undefined) continue;
    if (taken.has(identity)) throw new UsageError(`writing ${path} would overwrite ${taken.get(identity)}`);
    taken.set(identity, "another output");
  }
}

/** Writes nothing unless all may be written. */
export function writeOutputs(outputs: readonly OutputFile[], inputs: readonly string[]): void {
  checkOutputs(
    outputs.map(({ path }) => path),
    inputs,
  );
  writeAtomically(outputs.filter(({ path }) => !isStream(path)));
  for (const { path, text } of outputs) STREAMS.get(path)?.write(text);
}

/** Undefined for a device such as /dev/null, which takes any number of writers. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}
