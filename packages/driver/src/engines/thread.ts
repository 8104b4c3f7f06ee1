/** Hands a task to a thread with a large stack. */
import { COMPILED_STACK_MEBIBYTES, endingOf, unpack } from "@shapec/backend-js/support";
import type { Value } from "@shapec/ir";
import { LargeStack, type LinePrinter } from "@shapec/stdlib/launch";
import { engineThreadScript } from "../node/installation.ts";
import { type Answer, RUNTIME, type RunEnding, type RunTask } from "./tasks.ts";

const STACKS = {
  js: new LargeStack<RunTask, Answer>(engineThreadScript, COMPILED_STACK_MEBIBYTES),
  // A call through a built-in takes the interpreter several frames, and larger ones.
  interpreter: new LargeStack<RunTask, Answer>(engineThreadScript, 4 * COMPILED_STACK_MEBIBYTES),
};

/** Returns undefined, having run nothing, where there are no threads. */
export function runOnLargeStack<Place>(task: RunTask, printer: LinePrinter): RunEnding<Value, Place> | undefined {
  if (task.settings.staysOnThread) return undefined;
  let answer: Answer | undefined;
  try {
    answer = STACKS[task.engine].call(task, printer, task.settings.timeLimit);
  } catch (thrown) {
    answer = endingOf(thrown, undefined);
  }
  if (!answer || !("value" in answer)) return answer as RunEnding<Value, Place> | undefined;
  return { ...answer, value: answer.value ? unpack(answer.value, RUNTIME)[0] : null };
}
