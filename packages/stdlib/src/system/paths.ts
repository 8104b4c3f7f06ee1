import type { Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { concatenate, expectText, type Host } from "@shapec/runtime/code";

/** Paths as text. These never look at the disk, and on every system their separator is `/`. */
export const pathFunctions: Group = {
  module: "std::core::io",
  table: () => ({
    /** Joins strings, or arrays of them. A part that starts with `/` replaces those before it. */
    join: define(
      pathJoin,
      "(first: string | Array<string>, ...rest: string | Array<string>) -> string",
      Effect.MayFail,
    ),
    /** All but the last part, or "". */
    dirname: define(pathDirname, "(path: string) -> string", Effect.MayFail),
    /** The last part, or "" if that is no name. */
    basename: define(pathBasename, "(path: string) -> string", Effect.MayFail),
    /** What follows the name's last dot, or "". */
    extension: define(pathExtension, "(path: string) -> string", Effect.MayFail),
  }),
};

export function pathJoin(host: Host, parts: Value[]): string {
  let path = "";
  for (const part of parts.flat().map(expectText)) {
    host.work(1 + part.length);
    path = part.startsWith("/") ? part : concatenate(host, path, path === "" || path.endsWith("/") ? part : `/${part}`);
  }
  return path;
}

/** Its parts, without the empty ones and the dots at its end. A path from the root starts with an empty part. */
function partsOfPath(host: Host, path: Value): string[] {
  host.allocate(expectText(path).length);
  return withoutEmptyEnd(expectText(path).split("/"));
}

function withoutEmptyEnd(parts: string[]): string[] {
  while (parts.length > 1 && (parts.at(-1) === "" || parts.at(-1) === ".")) parts.pop();
  return parts;
}

export function pathDirname(host: Host, path: Value): string {
  const parts = partsOfPath(host, path).slice(0, -1);
  return parts.length === 0 ? "" : withoutEmptyEnd(parts).join("/") || "/";
}

export function pathBasename(host: Host, path: Value): string {
  const name = partsOfPath(host, path).at(-1) as string;
  return name === "." || name === ".." ? "" : name;
}

export function pathExtension(host: Host, path: Value): string {
  const name = pathBasename(host, path);
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(dot + 1) : "";
}
