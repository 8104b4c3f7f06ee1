import type { CacheSettings } from "@shapec/caching";

/** Defined in a build. */
declare const SHAPEC_DIGEST: string | undefined;

/** Part of the key of all that is kept between runs, since another build may compute other results from the same code. */
export const BUILD: string = typeof SHAPEC_DIGEST === "undefined" ? "source" : SHAPEC_DIGEST;

export interface CacheOptions {
  /** The MiB that all caches share, keys and results included. 256 by default. */
  readonly cacheSize?: number;
  /** A folder in which the costly results of `cacheable` functions are kept between runs. None by default. */
  readonly cacheDir?: string;
  /** The MiB that this folder may hold. 1024 by default. */
  readonly cacheDirSize?: number;
}

/** Throws a `TypeError` for an option of the wrong sort. */
export function cacheSettings({ cacheSize, cacheDir, cacheDirSize }: CacheOptions): CacheSettings {
  for (const [name, size] of Object.entries({ cacheSize, cacheDirSize })) {
    if (size !== undefined && !(typeof size === "number" && size >= 0))
      throw new TypeError(`\`${name}\` must be a number of MiB, 0 or more`);
  }
  if (cacheDir === undefined) return { size: cacheSize };
  if (typeof cacheDir !== "string" || cacheDir === "") throw new TypeError("`cacheDir` must be the path of a folder");
  return { size: cacheSize, folder: { path: cacheDir, size: cacheDirSize, version: BUILD } };
}
