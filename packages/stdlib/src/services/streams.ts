/** Open files and the standard streams, read and written a piece at a time. */

import { Exit, fail, type Host, MAX_TEXT, type ServiceName, type Services } from "@shapec/runtime/code";
import { refuse } from "../data/results.ts";
import { type FileService, systemCall } from "./files.ts";
import { granted, grantedWriting } from "./grant.ts";
import { NO_INPUT } from "./launch/refusals.ts";
import { retryingTransfer } from "./launch/transfer.ts";
import { neededNodeModule } from "./node.ts";

export type OpenMode = "r" | "w" | "a" | "rw";

const CHUNK_SIZE = 1 << 16;
const NEWLINE = 10;

export class Stream {
  /** Read from the system, and not yet by the program. */
  protected ahead: Uint8Array = new Uint8Array(0);
  private isOpen = true;

  constructor(
    /** What messages call it. */
    readonly name: string,
    private readonly service: ServiceName,
    private readonly descriptor: number,
    /** Where `ahead` ends in the file. Null if the stream cannot seek. */
    private position: number | null,
  ) {}

  /** Up to `count` bytes, and fewer only at the end. */
  read(host: Host, count: number): Uint8Array {
    return this.readUntil(host, (piece, present) => (present + piece.length >= count ? count - present : -1));
  }

  /** With its line end. It is empty only at the end. */
  readLine(host: Host): Uint8Array {
    return this.readUntil(host, (piece) => piece.indexOf(NEWLINE) + 1 || -1);
  }

  rewind(): void {
    if (this.position !== null) this.seek(0);
  }

  write(host: Host, bytes: Uint8Array): void {
    this.expectOpen(host);
    granted(host, this.service).flush?.();
    if (this.position !== null) this.seek(this.position - this.ahead.length);
    for (let done = 0; done < bytes.length; ) {
      done += this.transfer("write", (fs) =>
        fs.writeSync(this.descriptor, bytes, done, bytes.length - done, this.position),
      );
    }
  }

  /** Says whether it was open. Standard input stays open, since all handles to it share one stream. */
  close(host: Host): boolean {
    granted(host, this.service);
    if (!this.isOpen) return false;
    this.isOpen = this.service === "input";
    if (this.service === "files") {
      abandoned?.unregister(this);
      systemCall(`close ${this.name}`, (fs) => fs.closeSync(this.descriptor));
    }
    return true;
  }

  expectOpen(host: Host): void {
    granted(host, this.service);
    if (!this.isOpen) refuse(`${this.name} is closed`);
  }

  private seek(position: number): void {
    this.position = position;
    this.ahead = new Uint8Array(0);
  }

  /** `endIn` says how much of the piece completes the read, or -1 if that needs more. */
  private readUntil(host: Host, endIn: (piece: Uint8Array, present: number) => number): Uint8Array {
    this.expectOpen(host);
    const pieces: Uint8Array[] = [];
    for (let present = 0; ; ) {
      const end = endIn(this.ahead, present);
      const piece = end < 0 ? this.ahead : this.ahead.subarray(0, end);
      pieces.push(piece);
      present += piece.length;
      this.ahead = this.ahead.subarray(piece.length);
      if (present > MAX_TEXT) refuse(`cannot read ${this.name}: it has more than ${MAX_TEXT} bytes`);
      if (end >= 0 || !this.refill(host)) return pieces.length === 1 ? piece : Buffer.concat(pieces);
    }
  }

  protected refill(host: Host): boolean {
    // A prompt must show before the program waits for its answer.
    granted(host, this.service).flush?.();
    const chunk = new Uint8Array(CHUNK_SIZE);
    const count = this.transfer("read", (fs) => fs.readSync(this.descriptor, chunk, 0, CHUNK_SIZE, this.position));
    this.ahead = chunk.slice(0, count);
    return count > 0;
  }

  /** Standard output whose reader has gone ends the program quietly, as it does for `print`. */
  private transfer(verb: string, call: (fs: FileService) => number): number {
    const count = systemCall(`${verb} ${this.name}`, (fs) => {
      try {
        return retryingTransfer(() => call(fs));
      } catch (thrown) {
        const { code } = thrown as NodeJS.ErrnoException;
        if (code === "EOF") return 0;
        if (code === "EPIPE" && this.service === "terminal") throw new Exit(0);
        if (code === "EBADF") refuse(`cannot ${verb} ${this.name}: it was not opened for that`);
        throw thrown;
      }
    });
    if (this.position !== null) this.position += count;
    return count;
  }
}

/** Stands in for a standard stream, in a run that is detached from them. */
class DetachedStream extends Stream {
  constructor(name: string, service: ServiceName, bytes: Uint8Array = new Uint8Array(0)) {
    super(name, service, -1, null);
    this.ahead = bytes;
  }

  override write(host: Host, bytes: Uint8Array): void {
    this.expectOpen(host);
    host.print(new TextDecoder().decode(bytes).replace(/\n$/, ""));
  }

  protected override refill(): boolean {
    return false;
  }
}

const detachedInputs = /* @__PURE__ */ new WeakMap<Services, Stream>();

/** Closes the files that a program drops without closing. */
let abandoned: FinalizationRegistry<number> | undefined;
/** There is one for the process, since it reads ahead. */
let input: Stream | undefined;

export function openFile(host: Host, path: string, mode: OpenMode): Stream {
  if (mode === "r") granted(host, "files");
  else grantedWriting(host);
  return systemCall(`open \`${path}\``, (fs) => {
    const descriptor = fs.openSync(path, mode === "rw" ? fs.constants.O_RDWR | fs.constants.O_CREAT : mode);
    const seeks = mode !== "a" && fs.fstatSync(descriptor).isFile();
    const stream = new Stream(`\`${path}\``, "files", descriptor, seeks ? 0 : null);
    abandoned ??= new FinalizationRegistry((held) => neededNodeModule("node:fs").close(held, () => {}));
    abandoned.register(stream, descriptor, stream);
    return stream;
  });
}

export function standardInput(host: Host): Stream {
  const services = granted(host, "input");
  if (services.detached) {
    const bytes = services.detached.input ?? fail(NO_INPUT);
    const stream = detachedInputs.get(services) ?? new DetachedStream("standard input", "input", bytes);
    detachedInputs.set(services, stream);
    return stream;
  }
  input ??= new Stream("standard input", "input", 0, null);
  return input;
}

export function standardOutput(host: Host, which: "output" | "error"): Stream {
  if (granted(host, "terminal").detached) return new DetachedStream(`standard ${which}`, "terminal");
  return new Stream(`standard ${which}`, "terminal", which === "output" ? 1 : 2, null);
}
