import type { Closure, Value } from "@shapec/ir";

/** A Shape function ready to be called many times. As with any call through a value, extra arguments are dropped. */
export type Callback = (first: Value, second: Value) => Value;

/** A part of the world outside the program. `terminal` is the standard output and error streams, apart from `print`. */
export type ServiceName = "files" | "environment" | "clock" | "random" | "input" | "arguments" | "exit" | "terminal";

/**
 * What one run of a program may reach. `{}` grants everything. The code is in the `services` folder of stdlib, which
 * keeps its state, such as the random generator, for each of these objects.
 */
export interface Services {
  readonly denied?: readonly ServiceName[];
  /** The program's path, which `env::args` gives first. By default, that of the process's script. */
  readonly program?: string;
  /** The program's arguments. By default, those of the process after the script's name. */
  readonly args?: readonly string[];
  /** Whether what is printed goes to a terminal. By default, whether standard output is one. */
  readonly terminal?: boolean;
  /** Whether to refuse every change to the file system. */
  readonly readOnly?: boolean;
  /** Whether the clock and the random numbers are the same in every run. Sleeping then takes no time. */
  readonly repeatable?: boolean;
  /**
   * Parts the program from the standard streams: it reads these bytes, and what it writes is printed. Without bytes,
   * reading is a failure.
   */
  readonly detached?: { readonly input?: Uint8Array };
  /** Writes out what `print` has buffered. Called before the program waits, or writes to a file. */
  flush?(): void;
}

/** What `exit` throws. Whoever started the program catches it. */
export class Exit {
  constructor(readonly status: number) {}
}

/** Runs a callback on many elements at once, where nothing can tell. */
export interface Threads {
  /** The callback's results, or only whether each is true. Undefined, with nothing run, if it has to run in order. */
  map(array: readonly Value[], fn: Value, onlyTruth: boolean): Value[] | undefined;
}

/** All that a definition needs from the engine that runs it. A host refuses a request by throwing. */
export interface Host {
  /** Missing arguments are None and extra ones are dropped. The callee owns the arguments that are not marked. */
  call(fn: Closure, args: Value[]): Value;
  /** The same, without an array for each call. `discards` promises that the results are not looked at. */
  callback(fn: Closure, discards?: true): Callback;
  /** The module's method of this name for `typeName(receiver)`. It takes the receiver first. */
  // `display` and `drop` only borrow their receiver, so it need not be marked.
  findMethod(name: string, type: string): Closure | undefined;
  print(line: string): void;
  readonly threads?: Threads;
  /** Asked before each use of a service. Only the host of a running program agrees. */
  services(name: ServiceName): Services;
  /** Told before any work or allocation that is not constant, in elements or characters. */
  allocate(size: number): void;
  /** Told before work that is not constant and allocates nothing, in elements or characters visited. */
  work(size: number): void;
}
