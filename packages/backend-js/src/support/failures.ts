/** Finds out where a compiled program failed from JavaScript's own stack trace, so that running pays nothing for it. */
import { STACK_OVERFLOW } from "@shapec/consteval";
import { Exit, Failure, failureWatch, MAX_TEXT } from "@shapec/runtime/code";

/** Some 500,000 small frames. Endless recursion fills it in a tenth of a second. */
export const COMPILED_STACK_MEBIBYTES = 64;

/** A line and a column of the generated text, both from 1. */
export type Position = readonly [line: number, column: number];

/** A failure as plain data, which can pass between threads. */
export interface Failed {
  readonly code: string;
  readonly message: string;
  /** Innermost first. */
  readonly positions: readonly Position[];
}

/** The program has called `exit`, or nobody reads its output any more. */
export interface Exited {
  readonly status: number;
}

export type Ending<T> = { readonly value: T } | Failed | Exited;

/** Where the generated text is, as V8 sees it: its file, and how many lines a bundler has moved it down. */
export interface TextPlace {
  readonly file: string | undefined;
  readonly shift: number;
}

const traces = /* @__PURE__ */ new WeakMap<Failure, Error>();

/** An error that holds the whole stack. */
export function wholeStack(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  try {
    return new Error();
  } finally {
    Error.stackTraceLimit = limit;
  }
}

/** From now on failures record the stack, until the function that this gives is called. */
export function traceFailures(): () => void {
  const { onCreate } = failureWatch;
  failureWatch.onCreate = (failure) => traces.set(failure, wholeStack());
  return () => {
    failureWatch.onCreate = onCreate;
  };
}

/** V8 formats a stack when it is first read, and lets us have the frames instead. */
export function callSitesOf(error: Error | undefined): NodeJS.CallSite[] {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  const frames: unknown = error?.stack;
  Error.prepareStackTrace = prepareStackTrace;
  return Array.isArray(frames) ? frames : [];
}

function positionsIn(place: TextPlace | undefined, error: Error | undefined): Position[] {
  if (!place) return [];
  return callSitesOf(error)
    .filter((frame) => (frame.getFileName() ?? frame.getScriptNameOrSourceURL()) === place.file)
    .map((frame) => [(frame.getLineNumber() ?? 0) - place.shift, frame.getColumnNumber() ?? 0]);
}

export function isStackOverflow(thrown: unknown): thrown is RangeError {
  return thrown instanceof RangeError && thrown.message.includes("call stack");
}

/** How a program that has thrown this ends. What is not the program's own doing is thrown on. */
export function endingOf(thrown: unknown, place: TextPlace | undefined): Failed | Exited {
  if (thrown instanceof Exit) return { status: thrown.status };
  if (thrown instanceof Failure) {
    return { code: thrown.code, message: thrown.message, positions: positionsIn(place, traces.get(thrown)) };
  }
  // The innermost frame has only just been entered.
  if (isStackOverflow(thrown)) return { ...STACK_OVERFLOW, positions: positionsIn(place, thrown).slice(1) };
  if (!(thrown instanceof RangeError && /^Invalid|exceeded|allocation failed/.test(thrown.message))) throw thrown;
  // Generated code joins strings without asking.
  const isText = thrown.message.includes("string length");
  const message = isText ? `a string cannot hold more than ${MAX_TEXT} characters` : "a value is too large to hold";
  return { code: "limit", message, positions: positionsIn(place, thrown) };
}

/** The index of the last of these places, which are in order, that is at or before the position; -1 if there is none. */
export function lastAt(lines: ArrayLike<number>, columns: ArrayLike<number>, [line, column]: Position): number {
  let low = 0;
  for (let high = lines.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (lines[middle] < line || (lines[middle] === line && columns[middle] <= column)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
