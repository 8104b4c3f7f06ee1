/** Turns the pipeline, a level or a list of names, and the plugins into the steps to run. */

import type { ExtensionPoint, Pass, Plugin } from "../api/pass.ts";
import { pipeline } from "../pipeline.ts";
import { PipelineError } from "./errors.ts";

export type OptLevel = 0 | 1 | 2;

export interface Row {
  readonly pass: Pass;
  /** The lowest level that runs it. Those of level 0 are required: neither `--passes` nor `--fuel` skips them. */
  readonly level: OptLevel;
  readonly after?: readonly string[];
  readonly plugin?: string;
}

export interface Step {
  readonly pass: Pass;
  readonly required: boolean;
  readonly plugin: string | undefined;
}

export interface PassListing {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
  readonly level: OptLevel;
}

const POINTS: readonly ExtensionPoint[] = ["check", "early", "late"];

export function planSteps(level: OptLevel, names: readonly string[] | undefined, plugins: readonly Plugin[]): Step[] {
  const rows = allRows(plugins);
  const named = names?.map((name) => {
    const row = rows.find(({ pass }) => pass.name === name);
    if (row) return row;
    const known = listPasses(plugins).map((listing) => listing.name);
    throw new PipelineError(`there is no pass \`${name}\`; the passes are ${known.join(", ")}`);
  });
  const optional = (named ?? rows.filter((row) => row.level <= level)).filter((row) => row.level > 0);
  return [...rows.filter((row) => row.level === 0), ...optional].map(({ pass, level, plugin }) => ({
    pass,
    required: level === 0,
    plugin,
  }));
}

/** Each pass once, in the order of first use. */
export function listPasses(plugins: readonly Plugin[] = []): PassListing[] {
  const listings = new Map<string, PassListing>();
  for (const { pass, level } of allRows(plugins)) {
    if (listings.has(pass.name)) continue;
    listings.set(pass.name, { name: pass.name, description: pass.description ?? "", required: level === 0, level });
  }
  return [...listings.values()];
}

function allRows(plugins: readonly Plugin[]): Row[] {
  plugins.forEach(checkPlugin);
  const rows = pipeline.flatMap((row): Row | Row[] => {
    if (typeof row !== "string") return row;
    const level = row === "check" ? 0 : 1;
    return plugins.flatMap(({ name, passes }) =>
      passes.filter(({ at }) => at === row).map(({ pass, after }): Row => ({ pass, level, after, plugin: name })),
    );
  });
  const earlier = new Map<string, Pass>();
  for (const { pass, after = [] } of rows) {
    const missing = after.find((name) => !earlier.has(name));
    if (missing)
      throw new PipelineError(`pass \`${pass.name}\` must follow \`${missing}\`, which does not run before it`);
    if ((earlier.get(pass.name) ?? pass) !== pass) throw new PipelineError(`two passes are named \`${pass.name}\``);
    earlier.set(pass.name, pass);
  }
  return rows;
}

/** Plugins may be plain JavaScript, so their types prove nothing. */
function checkPlugin(plugin: Plugin): void {
  if (typeof plugin?.name !== "string" || !Array.isArray(plugin.passes)) {
    throw new PipelineError("a plugin is an object with a `name` and a list of `passes`");
  }
  for (const step of plugin.passes) {
    const { name, run, runOnModule } = step?.pass ?? {};
    if (typeof name !== "string" || typeof (runOnModule ?? run) !== "function") {
      throw new PipelineError(
        `plugin \`${plugin.name}\`: each entry needs a \`pass\` with a \`name\` and \`run\` or \`runOnModule\``,
      );
    }
    if (!POINTS.includes(step.at)) {
      throw new PipelineError(
        `plugin \`${plugin.name}\`: \`at\` of pass \`${name}\` must be one of ${POINTS.join(", ")}`,
      );
    }
  }
}
