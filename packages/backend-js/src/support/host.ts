/** Function values, and the host through which built-ins reach a compiled program. */

import { Closure, type Value } from "@shapec/ir";
import { type Callback, type Host, type Services, share, typeName } from "@shapec/runtime";
import type { Threads } from "@shapec/runtime/code";
import { checkHeap, type LinePrinter } from "@shapec/stdlib/code";

/** How a function is called as a value. */
export interface Entry {
  readonly name: string;
  /** Whether its result may be unmarked and yet have another holder. */
  readonly lends: boolean;
  readonly code: (captures: readonly Value[], ...args: Value[]) => Value;
}

export class CompiledClosure extends Closure {
  constructor(
    readonly entry: Entry,
    captures: readonly Value[],
  ) {
    super(entry.name, captures);
  }
}

/** Takes the result of a call for the caller's own. */
export function claim({ entry }: CompiledClosure, result: Value): Value {
  return entry.lends ? share(result) : result;
}

/** How many small allocations may be made before the heap is checked. It is a field, which V8 keeps unboxed. */
const heap = { room: 20_000 };

/** Comes before generated code holds on to a small piece of memory. */
export function safepoint(): void {
  if (--heap.room < 0) renewRoom(0);
}

function renewRoom(incoming: number): void {
  // Whoever reports a full heap needs no second failure.
  heap.room = 20_000;
  heap.room = checkHeap(incoming);
}

/** A compiled program has no budgets. Whoever starts it calls `connect`. */
export class CompiledHost implements Host {
  /** The work done so far, as far as it is counted. Caches judge by it what a call costs. */
  steps = 0;
  /** How many lines have been printed. */
  printed = 0;
  printer: LinePrinter = { print() {}, flush() {} };
  /** Generated code sets this if it has a parallel map whose callback has no effect. */
  threads: (Threads & { close(): void }) | undefined = undefined;
  private granted: Services = {};
  private readonly methods = new Map<string, Map<string, CompiledClosure>>();

  constructor(methods: readonly (readonly [name: string, type: string, entry: Entry])[]) {
    for (const [name, type, entry] of methods) {
      this.methods.set(name, (this.methods.get(name) ?? new Map()).set(type, new CompiledClosure(entry, [])));
    }
  }

  connect(printer: LinePrinter, services: Services = {}): void {
    this.printer = printer;
    this.granted = { ...services, flush: () => printer.flush() };
  }

  call(fn: CompiledClosure, args: Value[]): Value {
    return claim(fn, fn.entry.code(fn.captures, ...args));
  }

  callback({ entry, captures }: CompiledClosure, discards?: true): Callback {
    const { code, lends } = entry;
    const marks = lends && !discards;
    return (first, second) => {
      safepoint();
      return marks ? share(code(captures, first, second)) : code(captures, first, second);
    };
  }

  findMethod(name: string, type: string): CompiledClosure | undefined {
    return this.methods.get(name)?.get(type);
  }

  print(line: string): void {
    this.printed++;
    this.printer.print(line);
  }

  services(): Services {
    return this.granted;
  }

  allocate(size: number): void {
    this.steps += size;
    if (size > heap.room) renewRoom(size);
    else heap.room -= size;
  }

  work(size: number): void {
    this.steps += size;
  }
}

/** Calls the module's method for the receiver's type. Gives undefined if there is none. */
export function callDeclared(host: CompiledHost, name: string, args: Value[]): Value | undefined {
  return host.findMethod(name, typeName(args[0]))?.entry.code([], ...args);
}
