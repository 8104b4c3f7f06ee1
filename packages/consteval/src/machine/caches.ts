/** The caches of one machine. */

import {
  type CacheReport,
  type CacheSettings,
  Caches,
  DEFAULT_FOLDER_MEBIBYTES,
  dependenciesOf,
  FunctionCache,
  isStored,
  originOfCache,
  StoredResults,
} from "@shapec/caching";
import { type Func, type Module, paramsOf, type Value } from "@shapec/ir";
import { ResultFolder } from "@shapec/stdlib/launch";
import { WORK_PER_STEP } from "./evaluation.ts";

export class MachineCaches {
  private readonly caches = new Caches();
  private readonly byFunction = new Map<Func, FunctionCache>();
  private readonly warnings: string[] = [];
  private folder: ResultFolder | undefined = undefined;

  constructor(
    private readonly module: Module,
    private readonly settings: CacheSettings,
    private readonly variableOf: (name: string) => Value | undefined,
  ) {
    if (settings.size !== undefined) this.caches.setSize(settings.size);
  }

  of(fn: Func): FunctionCache {
    let cache = this.byFunction.get(fn);
    if (cache) return cache;
    // The machine counts every instruction, so a call costs no more than the making of its frame.
    cache = new FunctionCache(this.caches, fn.label, paramsOf(fn).length, 4 * WORK_PER_STEP, originOfCache(fn));
    this.byFunction.set(fn, cache);
    if (this.settings.folder && isStored(fn)) {
      const { path, size = DEFAULT_FOLDER_MEBIBYTES, version } = this.settings.folder;
      const { digest, variables } = dependenciesOf(this.module, fn, version);
      this.folder ??= new ResultFolder(path, size, (message) => this.warnings.push(message));
      cache.stored = new StoredResults(this.folder, digest, () => variables.map(this.variableOf));
    }
    return cache;
  }

  forget(fn: Func): void {
    const cache = this.byFunction.get(fn);
    if (cache) this.caches.remove(cache);
    this.byFunction.delete(fn);
  }

  report(): CacheReport {
    return { stats: this.caches.stats(), warnings: this.warnings };
  }
}
