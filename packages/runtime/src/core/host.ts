import type { Closure, Value } from "@shapec/ir";

/** A Shape function ready to be called many times. As with any call through a value, extra arguments are dropped. */
export type Callback = (first: Value, second: Value) => Value;

/** All that a definition needs from the engine that runs it. A host refuses a request by throwing. */
export interface Host {
  /** Missing arguments are None and extra ones are dropped. The callee owns the arguments that are not marked. */
  call(fn: Closure, args: Value[]): Value;
  /** The same, without an array for each call. `discards` promises that the results are not looked at. */
  callback(fn: Closure, discards?: true): Callback;
  /** The module's method of this name for `typeName(receiver)`. It takes the receiver first. */
  findMethod(name: string, type: string): Closure | undefined;
  print(line: string): void;
  /** Told before any work or allocation that is not constant, in elements or characters. */
  allocate(size: number): void;
  /** Told before work that is not constant and allocates nothing, in elements or characters visited. */
  work(size: number): void;
}
