/** Function values, and the host through which built-ins reach a compiled program. */

import { Closure, slotOf, type Value } from "@shapec/ir";
import { type Callback, callableField, type Host, type Services, share, typeName } from "@shapec/runtime";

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

/** What a caller outside the module is thrown for a failure. A built module's launcher sets this. */
export const outside = { errorOf: (thrown: unknown): unknown => thrown };

/** Takes the result of a call for the caller's own. */
export function claim({ entry }: CompiledClosure, result: Value): Value {
  return entry.lends ? share(result) : result;
}

/** A compiled program has no budgets. Whoever starts it sets `print`. */
export class CompiledHost implements Host {
  print: (line: string) => void = () => {};
  private readonly granted: Services = {};
  private readonly methods = new Map<string, Map<string, CompiledClosure>>();

  constructor(methods: readonly (readonly [name: string, type: string, entry: Entry])[]) {
    for (const [name, type, entry] of methods) {
      this.methods.set(name, (this.methods.get(name) ?? new Map()).set(type, new CompiledClosure(entry, [])));
    }
  }

  call(fn: CompiledClosure, args: Value[]): Value {
    return claim(fn, fn.entry.code(fn.captures, ...args));
  }

  callback({ entry, captures }: CompiledClosure, discards?: true): Callback {
    const { code, lends } = entry;
    if (lends && !discards) return (first, second) => share(code(captures, first, second));
    return (first, second) => code(captures, first, second);
  }

  findMethod(name: string, type: string): CompiledClosure | undefined {
    return this.methods.get(name)?.get(type);
  }

  services(): Services {
    return this.granted;
  }

  allocate(): void {}

  work(): void {}
}

/** Calls the receiver's field, if it may have one, or the module's method. Gives undefined if there is neither. */
export function callDeclared(
  host: CompiledHost,
  name: string,
  args: Value[],
  mayBeField: boolean,
  claims: boolean,
): Value | undefined {
  const field = mayBeField ? (callableField(args[0], slotOf(name)) as CompiledClosure | undefined) : undefined;
  if (!field) return host.findMethod(name, typeName(args[0]))?.entry.code([], ...args);
  const result = field.entry.code(field.captures, ...args.slice(1));
  return claims ? claim(field, result) : result;
}
