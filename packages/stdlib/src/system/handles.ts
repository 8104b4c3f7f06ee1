import { UNIT, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, fail, type Host, mismatch, Native, showPlainly, toCount } from "@shapec/runtime/code";
import { arrayOfBytes, bytesOfArray, textOfFile, textOfUtf8, utf8Of, withoutMark } from "../data/bytes.ts";
import { type OpenMode, openFile, type Stream, standardInput, standardOutput } from "../services/streams.ts";

/** Open files and the standard streams. A handle needs the service that made it. */
export const handleFunctions: Group = {
  module: "std::core::io",
  table: () => {
    const [reads, writes] = [Effect.ReadsWorld | Effect.MayFail, Effect.WritesWorld | Effect.MayFail];
    const needs = { service: "files" } as const;
    return {
      /** Opens a file to read ("r", the default), to replace ("w"), to add to ("a"), or to read and write ("rw"). */
      open: define(ioOpen, "(path: string, mode?: string) -> IoHandle", reads | writes, needs),
      /** Standard input. */
      stdin: define(ioStdin, "() -> IoHandle", reads, { service: "input" }),
      /** The process's standard output. Unlike `print`, `write` adds no line end. */
      stdout: define(ioStdout, "() -> IoHandle", reads, { service: "terminal" }),
      /** The process's standard error. */
      stderr: define(ioStderr, "() -> IoHandle", reads, { service: "terminal" }),
      /** The next `n` bytes, or all that are left, as text. */
      read: define(ioRead, "(handle: IoHandle, n?: whole) -> string", reads, needs),
      /** The next `n` bytes, or all that are left. */
      read_bytes: define(ioReadBytes, "(handle: IoHandle, n?: whole) -> Array<int>", reads, needs),
      /** The whole of a file from its start, or the rest of standard input. */
      read_to_string: define(ioReadAll, "(handle: IoHandle) -> string", reads, needs),
      /** The next line with its line end, by default of standard input. It is "" only at the end. */
      read_line: define(ioReadLine, "(handle?: IoHandle) -> string", reads, { service: "input" }),
      /** Writes text or an array of bytes, and gives the number of bytes. */
      write: define(ioWrite, "(handle: IoHandle, data: any) -> int", writes, needs),
      /** Writes are not buffered, so this only checks that the handle is open. */
      flush: define(ioFlush, "(handle: IoHandle) -> unit", writes, needs),
      /** Closes the handle, and says whether it was open. */
      close: define(ioClose, "(handle: IoHandle) -> bool", writes, needs),
    };
  },
};

export class IoHandle extends Native {
  constructor(readonly stream: Stream) {
    super();
  }

  get type(): string {
    return "IoHandle";
  }

  get methods(): Group {
    return handleMethods;
  }

  text(): string {
    return `<handle of ${this.stream.name}>`;
  }
}

export const handleMethods: Group = { receiver: "IoHandle", table: () => ({}) };

function streamOf(handle: Value): Stream {
  return handle instanceof IoHandle ? handle.stream : mismatch("a handle from `open`", handle);
}

export function ioOpen(host: Host, path: Value, how: Value = "r"): Value {
  const mode = expectText(how);
  if (!/^(r|w|a|rw)$/.test(mode)) fail(`the mode \`${mode}\` is none of r, w, a and rw`);
  return new IoHandle(openFile(host, expectText(path), mode as OpenMode));
}

export function ioStdin(host: Host): Value {
  return new IoHandle(standardInput(host));
}

export function ioStdout(host: Host): Value {
  return new IoHandle(standardOutput(host, "output"));
}

export function ioStderr(host: Host): Value {
  return new IoHandle(standardOutput(host, "error"));
}

function nextBytes(host: Host, handle: Value, n: Value): Uint8Array {
  return streamOf(handle).read(host, n === null ? Infinity : toCount(n));
}

export function ioRead(host: Host, handle: Value, n: Value = null): string {
  return textOfUtf8(nextBytes(host, handle, n), `what was read from ${streamOf(handle).name}`);
}

export function ioReadBytes(host: Host, handle: Value, n: Value = null): Value {
  return arrayOfBytes(host, nextBytes(host, handle, n));
}

export function ioReadAll(host: Host, handle: Value): string {
  const stream = streamOf(handle);
  stream.rewind();
  return textOfFile(stream.read(host, Infinity), stream.name);
}

export function ioReadLine(host: Host, handle: Value = null): string {
  const stream = handle === null ? standardInput(host) : streamOf(handle);
  return withoutMark(textOfUtf8(stream.readLine(host), `a line of ${stream.name}`));
}

export function ioWrite(host: Host, handle: Value, data: Value): number {
  const bytes = Array.isArray(data) ? bytesOfArray(host, data) : utf8Of(host, showPlainly(host, data));
  streamOf(handle).write(host, bytes);
  return bytes.length;
}

export function ioFlush(host: Host, handle: Value): Value {
  streamOf(handle).expectOpen(host);
  return UNIT;
}

export function ioClose(host: Host, handle: Value): boolean {
  return streamOf(handle).close(host);
}
