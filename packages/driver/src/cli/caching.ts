/** The flags of `run` and `build` that concern caches. */
import { type CacheSettings, DEFAULT_CACHE_MEBIBYTES, DEFAULT_FOLDER_MEBIBYTES } from "@shapec/caching";
import { InvalidArgumentError, Option } from "commander";
import { type CacheOptions, cacheSettings } from "../engines/cache-settings.ts";
import { UsageError } from "./status.ts";

export interface CacheFlags extends CacheOptions {
  readonly cacheStats?: boolean;
}

export function cacheOptions(): Option[] {
  const size = (flags: string, about: string, usual: number): Option =>
    new Option(flags, `${about} (default: ${usual})`).argParser(mebibytes);
  return [
    size("--cache-size <mib>", "the memory that all caches share", DEFAULT_CACHE_MEBIBYTES),
    new Option("--cache-stats", "print each cache's hits and misses at the end"),
    new Option("--cache-dir <dir>", "keep costly results of cacheable functions here, between runs"),
    size("--cache-dir-size <mib>", "the most that this folder may hold", DEFAULT_FOLDER_MEBIBYTES),
  ].map((option) => option.helpGroup("Caching:"));
}

export function cacheSettingsOf(flags: CacheFlags): CacheSettings {
  if (flags.cacheDir === "") throw new UsageError("--cache-dir needs the name of a folder");
  return cacheSettings(flags);
}

function mebibytes(value: string): number {
  if (!/^\d{1,9}(\.\d+)?$/.test(value)) throw new InvalidArgumentError("It must be a number of MiB, 0 or more.");
  return Number(value);
}
