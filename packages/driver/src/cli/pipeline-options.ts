import type { Budgets } from "@shapec/consteval";
import { type Instrument, listPasses, type OptLevel, type Plugin } from "@shapec/passes";
import type { PipelineOptions } from "../compile/pipeline.ts";
import { PassPrinter } from "../instruments/printer.ts";
import type { Timeline } from "../instruments/timeline.ts";
import type { Recorder } from "../viewer/recorder.ts";
import type { Flags } from "./flags.ts";
import { isFolder } from "./inputs.ts";
import { say } from "./messages.ts";
import { isStream } from "./outputs.ts";
import { UsageError } from "./status.ts";

export function checkFlags(flags: Flags, plugins: readonly Plugin[]): void {
  const { printBefore = [], printAfter = [], prelude = [], stdlib, depfile, output = "-" } = flags;
  const known = listPasses(plugins).map(({ name }) => name);
  const unknown = [...printBefore, ...printAfter].find((name) => name !== "all" && !known.includes(name));
  if (unknown) throw new UsageError(`there is no pass \`${unknown}\`; the passes are ${known.join(", ")}`);
  if (stdlib && !isFolder(stdlib)) throw new UsageError(`the standard library ${stdlib} is not a folder`);
  const folder = prelude.find(isFolder);
  if (folder) throw new UsageError(`the prelude ${folder} is a folder, not a file`);
  if (depfile && isStream(output)) throw new UsageError("--depfile needs -o FILE, which is the target of its rule");
}

export function budgetsOf(flags: Flags): Budgets {
  return { steps: flags.maxSteps, depth: flags.maxDepth, size: flags.maxSize };
}

export function pipelineOptionsOf(flags: Flags): PipelineOptions {
  return {
    optLevel: Number(flags.optLevel) as OptLevel,
    preludes: flags.prelude,
    stdlib: flags.stdlib || undefined,
    budgets: budgetsOf(flags),
    foldBudgets: {
      steps: flags.foldSteps,
      depth: flags.foldDepth,
      size: flags.foldSize,
      result: flags.foldResult,
      total: flags.foldTotal,
      code: flags.foldCode,
    },
    trustPure: flags.trustPure,
    passes: flags.passes,
    fuel: flags.fuel,
    verifyEach: flags.verifyEach,
  };
}

export function instrumentsFor(
  flags: Flags,
  timeline: Timeline | undefined,
  recorder: Recorder | undefined,
): Instrument[] {
  const { printBefore: before = [], printAfter: after = [], printChanged: changed = false, function: only } = flags;
  const prints = before.length + after.length > 0 || changed;
  const printer = prints ? new PassPrinter({ before, after, changed, only }, say) : undefined;
  // Each stands on both sides of those after it, so that printing and recording do not count as a pass's time.
  const nested = [printer, recorder, timeline].filter((each) => each !== undefined);
  return [
    ...nested.map((each) => ({ beforePass: each.beforePass.bind(each) })),
    ...nested.toReversed().map((each) => ({ afterPass: each.afterPass.bind(each) })),
  ];
}
