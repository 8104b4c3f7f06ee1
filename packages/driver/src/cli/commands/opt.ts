import { type Module, printFunction, printModule } from "@shapec/ir";
import { Option } from "commander";
import { renderViewer } from "../../viewer/render.ts";
import { depfileOption, outputOption } from "../flags.ts";
import type { Job } from "../job.ts";
import { say } from "../messages.ts";
import { UsageError } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";

const MAX_NAMES_SHOWN = 12;

export const opt: Subcommand = {
  name: "opt",
  operand: "FILE",
  about: "print the optimized IR",
  options: () => [
    outputOption(),
    new Option("--html <file>", "also write a page that shows each function after each pass"),
    depfileOption(),
  ],
  perform,
};

function perform(job: Job, paths: readonly string[]): number {
  const { function: name, output = "-", html } = job.flags;
  const analyzed = job.compile(paths);
  if (!analyzed) return job.finish();
  const { module } = analyzed.passes;
  const { recorder } = job;
  const isRecorded = recorder !== undefined && recorder.positionOf(name) >= 0;
  const text = job.phase("print", () =>
    name === undefined ? printModule(module) : printOne(module, name, isRecorded),
  );
  const pages = html !== undefined && recorder ? [{ path: html, text: renderViewer(recorder, analyzed, name) }] : [];
  return job.finish([{ path: output, text }, ...pages]);
}

function printOne({ functions }: Module, name: string, isRecorded: boolean): string {
  const fn = functions.get(name) ?? [...functions.values()].find(({ label }) => label === name);
  if (fn) return printFunction(fn);
  if (isRecorded) {
    say(`\`${name}\` is not in the result; the page shows what became of it\n`);
    return "";
  }
  const names = [...functions.keys()];
  const shown = names.length > MAX_NAMES_SHOWN ? [...names.slice(0, MAX_NAMES_SHOWN), "..."] : names;
  throw new UsageError(
    `there is no function \`${name}\` in the result, which has ${shown.join(", ")}\n` +
      "A private function goes once nothing calls it: make it `pub`, or use -O0.",
  );
}
