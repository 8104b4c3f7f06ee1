/**
 * The folder of `--cache-dir`. Each entry is one file, which is renamed into place whole and carries a digest of its key
 * and its text, so runs can share the folder and no damage can pass for a result. Whatever goes wrong is one warning.
 * Only files with names of our own making are ever deleted.
 */
import { neededNodeModule, nodeModule } from "../node.ts";

/** `code` and `key` are digests. `hash` is a quick one of the arguments, which spares most lookups the `key`. */
export interface EntryName {
  readonly code: string;
  readonly hash: number;
  readonly key: string;
}

const OWN_NAME = /^[0-9a-f]{16}-\d+-[0-9a-f]{64}\.(?:result|\w+\.partial)$/;

/** A file takes whole blocks of the disk. */
const BLOCK_BYTES = 4096;

/** A partial file of this age was left by a run that was killed. */
const ABANDONED_MILLISECONDS = 600_000;

export function sha256(text: string): string {
  return neededNodeModule("node:crypto").createHash("sha256").update(text).digest("hex");
}

export class ResultFolder {
  /** Node computes some results itself, such as `exp`, and may round them otherwise in another version. */
  readonly platform = `${globalThis.process?.version} ${globalThis.process?.arch}`;
  /** For each `code`, the hashes that had an entry when the folder was first looked at, or have got one since. */
  private readonly hashes = new Map<string, Set<number>>();
  /** What the folder held at the last count and what has been written since, and the second alone. */
  private bytes = Infinity;
  private bytesWritten = 0;
  private isWritable = true;
  private hasWarned = false;

  constructor(
    private readonly path: string,
    private readonly mebibytes: number,
    private readonly warn: (message: string) => void,
  ) {}

  mayHold(code: string, hash: number): boolean {
    return this.hashesOf(code).has(hash);
  }

  /** By their hashes. */
  entriesOf(code: string): Map<number, EntryName[]> {
    const entries = new Map<number, EntryName[]>();
    for (const name of this.ownNames()) {
      if (!name.startsWith(code.slice(0, 16)) || !name.endsWith(".result")) continue;
      const [, hash, key] = name.split(/[-.]/);
      entries.set(Number(hash), [...(entries.get(Number(hash)) ?? []), { code, hash: Number(hash), key }]);
    }
    return entries;
  }

  read(name: EntryName): string | undefined {
    const files = neededNodeModule("node:fs");
    const path = this.pathOf(name);
    let content: string;
    try {
      // Reading a pipe or a device of that name might never end.
      content = files.statSync(path).isFile() ? files.readFileSync(path, "utf8") : "";
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== "ENOENT") this.warnOnce("cannot read from", cause);
      return undefined;
    }
    const text = content.slice(content.indexOf("\n") + 1);
    if (content === sealed(name, text)) {
      // The entries that have gone unused for longest are the first to be deleted.
      quietly(() => files.utimesSync(path, new Date(), new Date()));
      return text;
    }
    this.warnOnce("ignoring a damaged entry of");
    quietly(() => files.rmSync(path));
    return undefined;
  }

  /** Returns whether it was written. */
  write(name: EntryName, text: string): boolean {
    const files = nodeModule("node:fs");
    const limit = this.mebibytes * 1_048_576;
    const size = inBlocks(Buffer.byteLength(text) + 65);
    if (!files || !this.isWritable || size > limit) return false;
    const path = this.pathOf(name);
    const partial = path.replace(/result$/, `${process.pid}_${Math.random().toString(36).slice(2)}.partial`);
    try {
      files.mkdirSync(this.path, { recursive: true });
      // Other runs may be writing too, so the count is not trusted for long.
      if (this.bytes + size > limit || this.bytesWritten > limit / 8) this.makeRoom(limit, size);
      files.writeFileSync(partial, sealed(name, text), { flag: "wx" });
      files.renameSync(partial, path);
    } catch (cause) {
      quietly(() => files.rmSync(partial));
      this.isWritable = false;
      this.warnOnce("cannot write to", cause);
      return false;
    }
    this.bytes += size;
    this.bytesWritten += size;
    this.hashesOf(name.code).add(name.hash);
    return true;
  }

  private pathOf({ code, hash, key }: EntryName): string {
    return neededNodeModule("node:path").join(this.path, `${code.slice(0, 16)}-${hash}-${key}.result`);
  }

  private hashesOf(code: string): Set<number> {
    let hashes = this.hashes.get(code);
    if (!hashes) {
      hashes = new Set(this.entriesOf(code).keys());
      this.hashes.set(code, hashes);
    }
    return hashes;
  }

  private ownNames(): string[] {
    try {
      return (nodeModule("node:fs")?.readdirSync(this.path) ?? []).filter((name) => OWN_NAME.test(name));
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== "ENOENT") this.warnOnce("cannot read from", cause);
      return [];
    }
  }

  /** Counts the folder. If it is full, frees a quarter more than is needed, so that the next count is far off. */
  private makeRoom(limit: number, needed: number): void {
    const files = neededNodeModule("node:fs");
    const entries = this.ownNames().flatMap((name) => {
      const path = neededNodeModule("node:path").join(this.path, name);
      const stats = files.lstatSync(path, { throwIfNoEntry: false });
      return stats?.isFile() ? [{ path, size: inBlocks(stats.size), time: stats.mtimeMs }] : [];
    });
    this.bytes = entries.reduce((sum, { size }) => sum + size, 0);
    this.bytesWritten = 0;
    const wanted = this.bytes + needed > limit ? 0.75 * limit - needed : limit;
    for (const { path, size, time } of entries.sort((a, b) => a.time - b.time)) {
      const goes = path.endsWith(".partial") ? time < Date.now() - ABANDONED_MILLISECONDS : this.bytes > wanted;
      if (!goes) continue;
      files.rmSync(path, { force: true });
      this.bytes -= size;
    }
  }

  private warnOnce(what: string, cause?: unknown): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    const reason = cause instanceof Error ? `: ${/^\w+: ([^,]+)/.exec(cause.message)?.[1] ?? cause.message}` : "";
    this.warn(`${what} the cache folder ${this.path}${reason}`);
  }
}

function sealed({ key }: EntryName, text: string): string {
  return `${sha256(key + text)}\n${text}`;
}

function inBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

/** For what may fail without harm. */
function quietly(attempt: () => void): void {
  try {
    attempt();
  } catch {}
}
