/** One run of a program that may be wrong: in a thread that can be stopped, with its output kept. */
import type { Module } from "@shapec/ir";
import { sha256, TimeUp } from "@shapec/stdlib/launch";
import { type Engine, runProgram } from "../engines/execute.ts";
import type { RunSettings } from "../engines/tasks.ts";
import type { Behaviour, Ending } from "./behaviour.ts";

export interface TrialSettings extends RunSettings {
  readonly engine: Engine;
  readonly timeLimit: number;
}

/** In characters. A loop that prints must not fill the memory before its time is up. */
const MAX_OUTPUT = 1 << 23;
const DIGESTED_AT_ONCE = 1 << 16;

export function trial(module: Module, { engine, ...settings }: TrialSettings): Behaviour {
  const output: string[] = [];
  let size = 0;
  let rest = "";
  const print = (line: string): void => {
    size += line.length + 16;
    if (size <= MAX_OUTPUT) return void output.push(line);
    rest += `${line}\n`;
    if (rest.length > DIGESTED_AT_ONCE) rest = sha256(rest);
  };
  let ending: Ending;
  let milliseconds: number | undefined;
  try {
    const result = runProgram(module, engine, { print, flush() {} }, settings);
    milliseconds = result.milliseconds;
    if ("value" in result) ending = { kind: "gives", value: result.value };
    else if ("failure" in result) ending = { kind: "fails", failure: result.failure };
    else ending = { kind: "exits", status: result.status };
  } catch (thrown) {
    if (!(thrown instanceof TimeUp)) throw thrown;
    ending = { kind: "overruns", limit: `${Number((settings.timeLimit / 1000).toFixed(2))} s` };
  }
  if (rest !== "") output.push(`... and more, with the digest ${sha256(rest).slice(0, 16)}`);
  return { output, ending, milliseconds };
}
