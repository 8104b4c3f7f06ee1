import type { FunctionCache } from "@shapec/caching";
import type { Func, Module } from "@shapec/ir";
import type { Ownership } from "@shapec/ownership";
import type { Observer } from "./observer.ts";
import { Routine } from "./routine.ts";

const MAX_KEPT = 64;

/** A module's decoded functions. Those with ownership marks and those without must never call each other. */
export class DecodedModule {
  private readonly routines = new Map<Func, Routine>();

  constructor(
    readonly module: Module,
    readonly ownership: Ownership | undefined,
    private readonly cacheOf: (fn: Func) => FunctionCache | undefined,
    readonly observer?: Observer,
  ) {}

  routineOf(fn: Func): Routine {
    let routine = this.routines.get(fn);
    if (!routine) {
      routine = new Routine(fn, this.module.fieldNames, this.ownership?.of(fn), this.cacheOf(fn), !!this.observer);
      this.routines.set(fn, routine);
    }
    return routine;
  }

  routineNamed(name: string): Routine {
    return this.routineOf(functionNamed(this.module, name));
  }

  /** Decoding again is cheaper than keeping thousands of functions that were each run once. */
  trim(): void {
    if (this.routines.size > MAX_KEPT) this.routines.clear();
  }

  forget(fn: Func): void {
    this.routines.delete(fn);
  }
}

export function functionNamed(module: Module, name: string): Func {
  const fn = module.functions.get(name);
  if (!fn) throw new Error(`the module has no function @${name}`);
  return fn;
}
