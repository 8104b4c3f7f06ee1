/** Finds out where a compiled program failed from JavaScript's own stack trace, so that running pays nothing for it. */
import { STACK_OVERFLOW } from "@shapec/consteval";
import { Failure, failureWatch } from "@shapec/runtime/code";

/** A line and a column of the generated text, both from 1. */
export type Position = readonly [line: number, column: number];

/** A failure as plain data, which can pass between threads. */
export interface Stopped {
  readonly code: string;
  readonly message: string;
  /** Innermost first. */
  readonly positions: readonly Position[];
}

export type Ending<T> = { readonly value: T } | Stopped;

const traces = /* @__PURE__ */ new WeakMap<Failure, Error>();

/** From now on failures record the stack, until the function that this gives is called. */
export function traceFailures(): () => void {
  const { onCreate } = failureWatch;
  failureWatch.onCreate = (failure) => {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = Infinity;
    try {
      traces.set(failure, new Error());
    } finally {
      Error.stackTraceLimit = limit;
    }
  };
  return () => {
    failureWatch.onCreate = onCreate;
  };
}

/** V8 formats a stack when it is first read, and lets us have the frames instead. */
function positionsIn(file: string, error: Error | undefined): Position[] {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  const frames: unknown = error?.stack;
  Error.prepareStackTrace = prepareStackTrace;
  if (!Array.isArray(frames)) return [];
  return (frames as NodeJS.CallSite[])
    .filter((frame) => frame.getFileName() === file)
    .map((frame) => [frame.getLineNumber() ?? 0, frame.getColumnNumber() ?? 0]);
}

/** What the text with the name `file` has thrown, as the program's failure. Anything else is thrown on. */
export function stoppedBy(thrown: unknown, file: string): Stopped {
  if (thrown instanceof Failure) {
    return { code: thrown.code, message: thrown.message, positions: positionsIn(file, traces.get(thrown)) };
  }
  if (!(thrown instanceof RangeError)) throw thrown;
  const tooLarge = { code: "limit", message: "a value is too large to hold" };
  if (thrown.message.includes("call stack")) {
    // The innermost frame has only just been entered.
    return { ...STACK_OVERFLOW, positions: positionsIn(file, thrown).slice(1) };
  }
  if (!/^Invalid|exceeded/.test(thrown.message)) throw thrown;
  return { ...tooLarge, positions: positionsIn(file, thrown) };
}

export function isOverflow(ending: Ending<unknown>): boolean {
  return "message" in ending && ending.message === STACK_OVERFLOW.message;
}

/** The last entry that starts at or before the position. `startOf` gives an entry's own. */
export function entryAt<T>(
  table: readonly T[],
  [line, column]: Position,
  startOf: (entry: T) => Position,
): T | undefined {
  let low = 0;
  for (let high = table.length; low < high; ) {
    const middle = (low + high) >> 1;
    const start = startOf(table[middle]);
    if (start[0] < line || (start[0] === line && start[1] <= column)) low = middle + 1;
    else high = middle;
  }
  return table[low - 1];
}
