/** `runtime`: the program's own error. `limit`: a value too large or deep to hold. */
export type FailureCode = "runtime" | "unsupported" | "limit";

/**
 * What a definition throws when the program fails. Engines add the location and the Shape call stack.
 * It is no `Error`, so that the folder, which meets many, does not pay for JavaScript's stack traces.
 */
export class Failure {
  constructor(
    readonly code: FailureCode,
    readonly message: string,
  ) {
    failureWatch.onCreate?.(this);
  }
}

/** Lets generated JavaScript note where a failure arose, while the stack still shows it. */
export const failureWatch: { onCreate: ((failure: Failure) => void) | undefined } = { onCreate: undefined };

export function fail(message: string): never {
  throw new Failure("runtime", message);
}

export function unsupported(what: string): never {
  throw new Failure("unsupported", `${what} is not supported by shapec`);
}
