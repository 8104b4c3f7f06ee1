import { Float, layoutOf, makeRecord, UNIT, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, type Host, isTruthy, toWhole } from "@shapec/runtime/code";
import { arrayOfBytes, utf8Of } from "../data/bytes.ts";
import { sortKeys } from "../data/tree.ts";
import * as files from "../services/files.ts";
import { pathJoin } from "./paths.ts";

/** Files and folders by their paths. These have no `Result`: a failure stops the program, with the path and the cause. */
export const folderFunctions: Group = {
  module: "std::core::io",
  table: () => {
    const [reads, writes] = [Effect.ReadsWorld | Effect.MayFail, Effect.WritesWorld | Effect.MayFail];
    const needs = { service: "files" } as const;
    return {
      /** Whether there is anything at the path. */
      "exists exists_async": define(ioExists, "(path: string) -> bool", reads, needs),
      /** Whether there is a file at the path. */
      is_file: define(ioIsFile, "(path: string) -> bool", reads, needs),
      /** Whether there is a folder at the path. */
      is_dir: define(ioIsFolder, "(path: string) -> bool", reads, needs),
      /** Gives `size`, `is_file`, `is_dir`, and `modified` and `created` in milliseconds since 1970. */
      stat: define(
        ioStat,
        "(path: string) -> { size: int, modified: number, created: number, is_file: bool, is_dir: bool }",
        reads,
        needs,
      ),
      /** The paths of what is in a folder, sorted. */
      read_dir: define(ioReadFolder, "(path: string) -> Array<string>", reads, needs),
      /** The absolute path of something that exists, with links followed. */
      resolve: define(ioResolve, "(path: string) -> string", reads, needs),
      /** Makes a folder, and if `recursive` those above it. */
      mkdir: define(ioMakeFolder, "(path: string, recursive?: bool) -> unit", writes, needs),
      /** Removes a file, or a folder with all that is in it. */
      remove: define(ioRemove, "(path: string) -> unit", writes, needs),
      /** Moves a file or a folder. */
      rename: define(ioRename, "(old: string, new_path: string) -> unit", writes, needs),
      /** The text of a file. */
      read_file_async: define(ioReadFile, "(path: string) -> string", reads, needs),
      /** The bytes of a file. */
      read_bytes_async: define(ioReadFileBytes, "(path: string) -> Array<int>", reads, needs),
      /** Makes or replaces a file, and gives the number of bytes written. */
      write_file_async: define(ioWriteFile, "(path: string, data: string) -> int", writes, needs),
      /** Adds to a file, and gives the number of bytes written. */
      append_file_async: define(ioAppendFile, "(path: string, data: string) -> int", writes, needs),
      /** The text of a gzip file. */
      read_gzip: define(ioReadGzip, "(path: string) -> string", reads, needs),
      /** Writes text as a gzip file. The level is from 0 to 9, and 6 by default. */
      write_gzip: define(ioWriteGzip, "(path: string, data: string, level?: whole) -> unit", writes, needs),
    };
  },
};

export function ioExists(host: Host, path: Value): boolean {
  return files.pathExists(host, expectText(path));
}

export function ioIsFile(host: Host, path: Value): boolean {
  return ioExists(host, path) && files.statusOf(host, expectText(path)).isFile;
}

export function ioIsFolder(host: Host, path: Value): boolean {
  return ioExists(host, path) && files.statusOf(host, expectText(path)).isFolder;
}

export function ioStat(host: Host, path: Value): Value {
  const { size, modified, created, isFile, isFolder } = files.statusOf(host, expectText(path));
  const layout = layoutOf("", "", ["size", "modified", "created", "is_file", "is_dir"]);
  return makeRecord(layout, [size, new Float(modified), new Float(created), isFile, isFolder]);
}

export function ioReadFolder(host: Host, path: Value): Value {
  const names = sortKeys(host, files.namesInFolder(host, expectText(path)), (name) => name);
  return names.map((name) => pathJoin(host, [path, name]));
}

export function ioResolve(host: Host, path: Value): string {
  return files.realPath(host, expectText(path));
}

export function ioMakeFolder(host: Host, path: Value, recursive: Value = false): Value {
  files.makeFolder(host, expectText(path), { recursive: isTruthy(recursive) });
  return UNIT;
}

export function ioRemove(host: Host, path: Value): Value {
  files.removePath(host, expectText(path));
  return UNIT;
}

export function ioRename(host: Host, path: Value, target: Value): Value {
  files.renamePath(host, expectText(path), expectText(target));
  return UNIT;
}

export function ioReadFile(host: Host, path: Value): string {
  return files.readText(host, expectText(path));
}

export function ioReadFileBytes(host: Host, path: Value): Value {
  return arrayOfBytes(host, files.readBytes(host, expectText(path)));
}

export function ioWriteFile(host: Host, path: Value, data: Value): number {
  return files.writeBytes(host, expectText(path), utf8Of(host, data), "w");
}

export function ioAppendFile(host: Host, path: Value, data: Value): number {
  return files.writeBytes(host, expectText(path), utf8Of(host, data), "a");
}

export function ioReadGzip(host: Host, path: Value): string {
  return files.readGzip(host, expectText(path));
}

export function ioWriteGzip(host: Host, path: Value, data: Value, level: Value = 6): Value {
  files.writeGzip(host, expectText(path), utf8Of(host, data), toWhole(level));
  return UNIT;
}
