/** The file system. What the system refuses is bad input, with the path and the cause. */
import { type Host, MAX_TEXT } from "@shapec/runtime/code";
import { textOfFile } from "../data/bytes.ts";
import { refuse } from "../data/results.ts";
import { granted, grantedWriting } from "./grant.ts";
import { neededNodeModule } from "./node.ts";

export type FileService = typeof import("node:fs");

export interface FileStatus {
  readonly size: number;
  readonly modified: number;
  readonly created: number;
  readonly isFile: boolean;
  readonly isFolder: boolean;
}

/** Runs a call of the system. `action` finishes "cannot ...". */
export function systemCall<T>(action: string, call: (fs: FileService) => T): T {
  const fs = neededNodeModule("node:fs");
  try {
    return call(fs);
  } catch (thrown) {
    if (!(thrown instanceof Error && "code" in thrown)) throw thrown;
    // Node writes "ENOENT: no such file or directory, open 'path'".
    const cause = thrown.code === "EISDIR" ? "it is a folder" : /^E\w+: ([^,]+)/.exec(thrown.message)?.[1];
    return refuse(`cannot ${action}: ${cause ?? thrown.message}`);
  }
}

function onPath<T>(host: Host, verb: string, path: string, call: (fs: FileService) => T): T {
  granted(host, "files");
  return systemCall(`${verb} \`${path}\``, call);
}

export function readBytes(host: Host, path: string): Uint8Array {
  return onPath(host, "read", path, (fs) => {
    if (fs.statSync(path).size > MAX_TEXT) refuse(`cannot read \`${path}\`: it has more than ${MAX_TEXT} bytes`);
    return fs.readFileSync(path);
  });
}

export function readText(host: Host, path: string): string {
  return textOfFile(readBytes(host, path), `\`${path}\``);
}

/** Gives the number of bytes. */
export function writeBytes(host: Host, path: string, bytes: Uint8Array, flag: "w" | "a"): number {
  // The path may lead to where `print` writes.
  grantedWriting(host).flush?.();
  onPath(host, "write", path, (fs) => fs.writeFileSync(path, bytes, { flag }));
  return bytes.length;
}

export function readGzip(host: Host, path: string): string {
  const packed = readBytes(host, path);
  const unpack = (): Uint8Array => neededNodeModule("node:zlib").gunzipSync(packed, { maxOutputLength: MAX_TEXT });
  return textOfFile(onPath(host, "decompress", path, unpack), `\`${path}\``);
}

export function writeGzip(host: Host, path: string, bytes: Uint8Array, level: number): void {
  const pack = (): Uint8Array => neededNodeModule("node:zlib").gzipSync(bytes, { level });
  writeBytes(host, path, onPath(host, "compress", path, pack), "w");
}

export function pathExists(host: Host, path: string): boolean {
  return onPath(host, "look for", path, (fs) => fs.existsSync(path));
}

export function statusOf(host: Host, path: string): FileStatus {
  const status = onPath(host, "examine", path, (fs) => fs.statSync(path));
  const [modified, created] = [status.mtimeMs, status.birthtimeMs].map(Math.floor);
  return { size: status.size, modified, created, isFile: status.isFile(), isFolder: status.isDirectory() };
}

export function makeFolder(host: Host, path: string, options: { recursive: boolean }): void {
  grantedWriting(host);
  onPath(host, "make the folder", path, (fs) => fs.mkdirSync(path, options));
}

export function removePath(host: Host, path: string): void {
  grantedWriting(host);
  onPath(host, "remove", path, (fs) => fs.rmSync(path, { recursive: true }));
}

export function renamePath(host: Host, path: string, target: string): void {
  grantedWriting(host);
  onPath(host, `rename \`${path}\` to`, target, (fs) => fs.renameSync(path, target));
}

export function namesInFolder(host: Host, path: string): string[] {
  return onPath(host, "list", path, (fs) => fs.readdirSync(path));
}

export function realPath(host: Host, path: string): string {
  return onPath(host, "resolve", path, (fs) => fs.realpathSync.native(path));
}
