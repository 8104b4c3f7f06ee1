import { Float, UNIT, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, type Host } from "@shapec/runtime/code";
import { arrayOfBytes, bytesOfArray, utf8Of } from "../data/bytes.ts";
import { resultOf } from "../data/results.ts";
import { readBytes, readText, writeBytes } from "../services/files.ts";

/**
 * Reads and writes whole files. Text is UTF-8; reading also takes UTF-16 that starts with a byte-order mark, and drops
 * the mark. An `Err` has the path and the cause.
 */
export const fileModule: Group = {
  module: "std::core::file",
  table: () => {
    const [reads, writes] = [Effect.ReadsWorld | Effect.MayFail, Effect.WritesWorld | Effect.MayFail];
    const files = { service: "files" } as const;
    return {
      /** The text of a file. */
      read_text: define(fileReadText, "(path: string) -> Result<string>", reads, files),
      /** The lines of a file, without their `\n` or `\r\n`. */
      read_lines: define(fileReadLines, "(path: string) -> Result<Array<string>>", reads, files),
      /** The bytes of a file, as numbers from 0 to 255. */
      read_bytes: define(fileReadBytes, "(path: string) -> Result<Array<number>>", reads, files),
      /** Makes or replaces a file with this text. */
      write_text: define(fileWriteText, "(path: string, content: string) -> Result<unit>", writes, files),
      /** Adds text at the end of a file, which it makes if there is none. */
      append: define(fileAppend, "(path: string, content: string) -> Result<unit>", writes, files),
      /** Makes or replaces a file with these bytes. */
      write_bytes: define(fileWriteBytes, "(path: string, data: Array<number>) -> Result<unit>", writes, files),
    };
  },
};

export function fileReadText(host: Host, path: Value): Value {
  return resultOf(() => readText(host, expectText(path)));
}

export function fileReadLines(host: Host, path: Value): Value {
  return resultOf(() => {
    const lines = readText(host, expectText(path)).split(/\r?\n/);
    if (lines.at(-1) === "") lines.pop();
    return lines;
  });
}

export function fileReadBytes(host: Host, path: Value): Value {
  return resultOf(() => arrayOfBytes(host, readBytes(host, expectText(path))).map((byte) => new Float(byte)));
}

function written(host: Host, path: Value, bytes: () => Uint8Array, flag: "w" | "a"): Value {
  return resultOf(() => {
    writeBytes(host, expectText(path), bytes(), flag);
    return UNIT;
  });
}

export function fileWriteText(host: Host, path: Value, content: Value): Value {
  return written(host, path, () => utf8Of(host, content), "w");
}

export function fileAppend(host: Host, path: Value, content: Value): Value {
  return written(host, path, () => utf8Of(host, content), "a");
}

export function fileWriteBytes(host: Host, path: Value, data: Value): Value {
  return written(host, path, () => bytesOfArray(host, data), "w");
}
