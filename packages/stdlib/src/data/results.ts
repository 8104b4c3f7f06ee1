import type { Value } from "@shapec/ir";
import { Failure, makeErr, makeOk } from "@shapec/runtime/code";

/** A fault of the data or of the world, not of the program. It stops a function that has no `Result` to give. */
export class BadInput extends Failure {
  constructor(message: string) {
    super("runtime", message);
  }
}

export function refuse(message: string): never {
  throw new BadInput(message);
}

/** `Ok` with what the work gives, or `Err` with the message of its bad input. */
export function resultOf(work: () => Value): Value {
  try {
    return makeOk(work());
  } catch (thrown) {
    if (thrown instanceof BadInput) return makeErr(thrown.message);
    throw thrown;
  }
}

export function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch (thrown) {
    if (thrown instanceof BadInput) return false;
    throw thrown;
  }
}

/** "line 2, column 5". Both count from 1, and the column counts characters. */
export function placeIn(text: string, offset: number): string {
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return `line ${line}, column ${text.slice(start, offset).replace(/[\udc00-\udfff]/g, "").length + 1}`;
}
