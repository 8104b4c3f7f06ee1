import type { Project } from "./project.ts";

/** Something worked out from files. It holds for as long as none of them changes, appears or goes. */
export interface Derived {
  /** Absolute paths, those that were looked for in vain included. */
  readonly reads: readonly string[];
}

/** Keeps results by name from round to round, so that only the stale ones are worked out again. */
export class DerivedCache<T extends Derived> {
  /** The most recently used last. */
  private readonly kept = new Map<string, T>();

  constructor(
    private readonly project: Project,
    private readonly capacity: number = Infinity,
  ) {}

  get(name: string, compute: () => T): T {
    return this.keep(name, this.kept.get(name) ?? compute());
  }

  keep(name: string, result: T): T {
    // Working it out may have come upon a change, which concerns only the results from before.
    if (this.project.hasChanges) this.drop(this.project.commit());
    this.kept.delete(name);
    this.kept.set(name, result);
    if (this.kept.size > this.capacity) this.kept.delete(this.kept.keys().next().value as string);
    return result;
  }

  /**
   * Looks again at the files of one result, or of all, and drops whatever a change has made stale.
   * Returns whether it dropped anything.
   */
  refresh(name?: string): boolean {
    const before = this.kept.size;
    this.drop(this.project.commit());
    for (const [each, { reads }] of this.kept) {
      if (name === undefined || each === name) for (const path of reads) this.project.text(path);
    }
    this.drop(this.project.commit());
    return this.kept.size < before;
  }

  private drop(changed: readonly string[]): void {
    if (changed.length === 0) return;
    const stale = new Set(changed);
    for (const [name, { reads }] of this.kept) if (reads.some((path) => stale.has(path))) this.kept.delete(name);
  }
}
