/** Plugins may be plain JavaScript, so their types prove nothing. */
import type { ExtensionPoint, Plugin, PluginStep } from "../api/plugin.ts";
import type { OptLevel } from "../pipeline.ts";
import { PipelineError } from "./errors.ts";
import { faultOfForms } from "./metadata-forms.ts";

/** Each point, with the lowest level that runs the passes at it. */
export const LEVEL_OF_POINT: Readonly<Record<ExtensionPoint, OptLevel>> = {
  check: 0,
  start: 1,
  early: 1,
  round: 2,
  late: 1,
};

const POINTS = Object.keys(LEVEL_OF_POINT);

export function checkPlugin(plugin: Plugin): void {
  if (typeof plugin?.name !== "string" || !Array.isArray(plugin.passes)) {
    const hint = isPass(plugin)
      ? `; \`${plugin.name}\` is a pass, so write \`{ name, passes: [{ at: "late", pass }] }\``
      : "";
    throw new PipelineError(`a plugin is an object with a \`name\` and a list of \`passes\`${hint}`);
  }
  const fault = plugin.passes.map(faultOfStep).find(Boolean) ?? faultOfForms(plugin.metadata);
  if (fault) throw new PipelineError(`plugin \`${plugin.name}\`: ${fault}`);
}

function isPass(value: unknown): boolean {
  const { name, run, runOnModule } = (value ?? {}) as Record<string, unknown>;
  return typeof name === "string" && typeof (runOnModule ?? run) === "function";
}

function faultOfStep(step: PluginStep): string | undefined {
  if (!isPass(step?.pass)) {
    return 'each entry is like `{ at: "late", pass }`, and its `pass` has a `name` and `run` or `runOnModule`';
  }
  const { name, preserves = [] } = step.pass;
  const { at, after = [] } = step;
  if (!POINTS.includes(at)) return `\`at\` of pass \`${name}\` must be one of ${POINTS.join(", ")}`;
  if (!Array.isArray(after) || after.some((each) => typeof each !== "string")) {
    return `\`after\` of pass \`${name}\` is a list of names, as in \`after: ["gvn"]\``;
  }
  if (!Array.isArray(preserves) || preserves.some((each) => typeof each?.compute !== "function")) {
    return `\`preserves\` of pass \`${name}\` is a list of analyses, as in \`preserves: [effects]\``;
  }
  return undefined;
}
