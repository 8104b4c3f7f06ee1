/**
 * Results that are too cheap for a file each, many to a file. A line of a batch is a result's hash, key and text.
 *
 * A batch is named by the hash of its first result, so a run that repeats an earlier one opens each just in time. Others
 * are opened only for a tenth of the time that the calls take, so a folder full of other sweeps cannot slow a run.
 */
import { type EntryName, type ResultFolder, sha256 } from "@shapec/stdlib/launch";

export interface BatchLine {
  readonly hash: number;
  readonly key: string;
  readonly text: string;
}

const SHARE_OF_CALLS = 0.1;

/** No batch is opened on a guess while so many characters wait to be asked for. */
const MOST_WAITING = 64_000_000;

export class Batches {
  /** Batches go by another code than single results. */
  private readonly code: string;
  private unopened: Map<number, EntryName[]> | undefined = undefined;
  private readonly lines = new Map<number, BatchLine[]>();
  private waiting = 0;
  private spareMilliseconds = 0;

  constructor(
    private readonly folder: ResultFolder,
    code: string,
  ) {
    this.code = [...code].reverse().join("");
  }

  mayHold(hash: number): boolean {
    this.unopened ??= this.folder.entriesOf(this.code);
    if (this.unopened.size > 0) {
      this.open(hash);
      for (const first of this.unopened.keys()) {
        if (this.lines.has(hash) || this.spareMilliseconds <= 0 || this.waiting > MOST_WAITING) break;
        const began = performance.now();
        this.open(first);
        this.spareMilliseconds -= performance.now() - began;
      }
    }
    return this.lines.has(hash);
  }

  read(hash: number, key: string): string | undefined {
    const lines = this.lines.get(hash) ?? [];
    const found = lines.find((line) => line.key === key);
    // A short result stays, in case the cache in memory drops it. A long one would be held twice.
    if (found && found.text.length > 1000) {
      this.lines.set(
        hash,
        lines.filter((line) => line !== found),
      );
      this.waiting -= found.text.length;
    }
    return found?.text;
  }

  noteCall(milliseconds: number): void {
    this.spareMilliseconds += SHARE_OF_CALLS * milliseconds;
  }

  /** Returns whether they were written. */
  write(lines: readonly BatchLine[]): boolean {
    const name = { code: this.code, hash: lines[0].hash, key: sha256(lines.map(({ key }) => key).join("")) };
    return this.folder.write(name, lines.map(({ hash, key, text }) => `${hash} ${key} ${text}`).join("\n"));
  }

  private open(first: number): void {
    const names = this.unopened?.get(first) ?? [];
    this.unopened?.delete(first);
    for (const line of names.flatMap((name) => this.folder.read(name)?.split("\n") ?? [])) {
      const [afterHash, afterKey] = [line.indexOf(" "), line.indexOf(" ", line.indexOf(" ") + 1)];
      const [hash, key, text] = [
        Number(line.slice(0, afterHash)),
        line.slice(afterHash + 1, afterKey),
        line.slice(afterKey + 1),
      ];
      this.lines.set(hash, [...(this.lines.get(hash) ?? []).filter((other) => other.key !== key), { hash, key, text }]);
      this.waiting += text.length;
    }
  }
}
