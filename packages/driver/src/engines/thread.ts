/** Hands a task to a thread with a large stack. */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { COMPILED_STACK_MEBIBYTES, endingOf, unpack } from "@shapec/backend-js/support";
import type { Value } from "@shapec/ir";
import { LargeStack, type LinePrinter } from "@shapec/stdlib/launch";
import type * as Esbuild from "esbuild";
import { type Answer, RUNTIME, type RunEnding, type Task } from "./tasks.ts";

/** Defined in a build. */
declare const SHAPEC_BUILT: true | undefined;

const STACKS = {
  js: new LargeStack<Task, Answer>(script, COMPILED_STACK_MEBIBYTES),
  // A call through a built-in takes the interpreter several frames, and larger ones.
  interpreter: new LargeStack<Task, Answer>(script, 4 * COMPILED_STACK_MEBIBYTES),
};

/** Returns undefined, having run nothing, where there are no threads. */
export function runOnLargeStack<Place>(task: Task, printer: LinePrinter): RunEnding<Value, Place> | undefined {
  if (task.settings.staysOnThread) return undefined;
  let answer: Answer | undefined;
  try {
    answer = STACKS[task.engine].call(task, printer);
  } catch (thrown) {
    answer = endingOf(thrown, undefined);
  }
  if (!answer || !("value" in answer)) return answer as RunEnding<Value, Place> | undefined;
  return { ...answer, value: answer.value ? unpack(answer.value, RUNTIME)[0] : null };
}

function script(): string {
  if (typeof SHAPEC_BUILT !== "undefined")
    return `require(${JSON.stringify(fileURLToPath(new URL("engine-thread.js", import.meta.url)))});`;
  // Tests run from source, which a thread cannot load.
  const { buildSync }: typeof Esbuild = createRequire(import.meta.url)("esbuild");
  const resolveDir = fileURLToPath(new URL(".", import.meta.url));
  const stdin = { contents: 'import { serveTasks } from "./tasks.ts"; serveTasks();', resolveDir };
  return buildSync({ stdin, bundle: true, platform: "node", write: false, logLevel: "error" }).outputFiles[0].text;
}
