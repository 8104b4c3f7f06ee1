/** Tells of each run of a pass, as data. */
import type { Module } from "@shapec/ir";
import type { Instrument } from "@shapec/passes";

export interface PassRun {
  readonly name: string;
  readonly rewrites: number;
  readonly milliseconds: number;
  /** As the pass left it. Later passes edit it in place, so print or count it at once, and change nothing in it. */
  readonly module: Module;
}

export function observePasses(onPass: (run: PassRun) => void): Instrument {
  let start = 0;
  return {
    beforePass(): void {
      start = performance.now();
    },
    afterPass: (name, module, _changed, rewrites) =>
      onPass({ name, rewrites, milliseconds: performance.now() - start, module }),
  };
}
