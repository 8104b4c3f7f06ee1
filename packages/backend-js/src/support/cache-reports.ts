/** What a built module says of its caches, on standard error. */
import { type Caches, describeCaches } from "@shapec/caching";
import { atProcessEnd, sayAside } from "@shapec/stdlib/launch";
import type { CompiledHost } from "./host.ts";

export function warnOfCache(message: string): void {
  sayAside(`warning: ${message}\n`);
}

/** The top level, after which waiting results go to the disk. So do those of exports, when the process ends. */
export function withSaving<T>(topLevel: () => T, caches: Caches | undefined): () => T {
  atProcessEnd(() => caches?.save());
  return () => {
    try {
      return topLevel();
    } finally {
      caches?.save();
    }
  };
}

/** The top level, followed by the statistics. They come again when the process ends, if exports have changed them. */
export function withCacheStats<T>(topLevel: () => T, host: CompiledHost, caches: Caches | undefined): () => T {
  const describe = (): string => describeCaches(caches?.stats() ?? []);
  let last = describe();
  atProcessEnd(() => describe() !== last && sayAside(describe()));
  return () => {
    try {
      return topLevel();
    } finally {
      host.printer.flush();
      last = describe();
      sayAside(last);
    }
  };
}
