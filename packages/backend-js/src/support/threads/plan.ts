/** What generated code tells the runtime about its parallel maps. */
import type { Caches } from "@shapec/caching";
import type { Value } from "@shapec/ir";
import type { Entry } from "../host.ts";
import type { Common } from "../parcel.ts";

export interface ThreadSettings {
  /** The most threads that work at once, the caller's among them. By default, one for each core. */
  readonly most?: number;
  /** For tests: workers get every element, one at a time, whatever that costs. */
  readonly isForced?: boolean;
}

/** A function that has no effect, with the module variables that it may read. */
export interface PureCallback {
  readonly name: string;
  /**
   * Calls `code` on the elements from `start` up to `end`, telling it each position plus `offset`. Each callback has a loop
   * of its own, into which V8 can inline it.
   */
  loop(
    code: Entry["code"],
    captures: readonly Value[],
    elements: readonly Value[],
    start: number,
    end: number,
    offset: number,
    results: Value[],
  ): void;
  variables(): Value[];
  setVariables(values: readonly Value[]): void;
}

export interface ThreadPlan extends ThreadSettings {
  readonly callbacks: readonly PureCallback[];
  readonly entries: readonly Entry[];
  readonly caches: Caches | undefined;
  readonly classes: Common["classes"];
  /** Code that loads a second copy of the program without running it, and then gives it as `loaded`. */
  script(): string;
}
