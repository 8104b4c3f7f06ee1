/** Turns a pipeline, a level or a list of names, and the plugins into the passes to run. */
import type { Pass } from "../api/pass.ts";
import type { Plugin } from "../api/plugin.ts";
import { pipeline as builtInPipeline, type OptLevel, type Pipeline, type Row } from "../pipeline.ts";
import { PipelineError } from "./errors.ts";
import { metadataCheck } from "./metadata-forms.ts";
import { checkPlugin, LEVEL_OF_POINT } from "./plugin-form.ts";

export interface PassListing {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
  /** The lowest level that runs it. */
  readonly level: OptLevel;
}

/** The required rows, then the optional ones. */
export function planRows(
  pipeline: Pipeline,
  level: OptLevel,
  names: readonly string[] | undefined,
  plugins: readonly Plugin[],
): Row[] {
  const rows = allRows(pipeline, plugins);
  const named = names?.map((name) => {
    const row = rows.find(({ pass }) => pass.name === name);
    if (row) return row;
    const known = listPasses(plugins, pipeline).map((listing) => listing.name);
    throw new PipelineError(`there is no pass \`${name}\`; the passes are ${known.join(", ")}`);
  });
  const optional = (named ?? rows.filter((row) => row.level <= level)).filter((row) => row.level > 0);
  return [...rows.filter((row) => row.level === 0), ...optional];
}

/** Each pass once, in the order of first use. */
export function listPasses(plugins: readonly Plugin[] = [], pipeline: Pipeline = builtInPipeline): PassListing[] {
  const listings = new Map<string, PassListing>();
  for (const { pass, level } of allRows(pipeline, plugins)) {
    const { name, description = "" } = pass;
    if (level < (listings.get(name)?.level ?? Infinity))
      listings.set(name, { name, description, required: level === 0, level });
  }
  return [...listings.values()];
}

function allRows(pipeline: Pipeline, plugins: readonly Plugin[]): Row[] {
  plugins.forEach(checkPlugin);
  const rows = pipeline.flatMap((row): Row | Row[] => {
    if (typeof row !== "string") return row;
    const level = LEVEL_OF_POINT[row];
    return plugins.flatMap((plugin) => [
      ...(row === "check" && plugin.metadata ? [{ pass: metadataCheck(plugin), level } as const] : []),
      ...plugin.passes
        .filter(({ at }) => at === row)
        .map(({ pass, after }): Row => ({ pass, level, after, plugin: plugin.name })),
    ]);
  });
  /** With the lowest level at which each has run so far. */
  const earlier = new Map<string, { readonly pass: Pass; readonly level: OptLevel }>();
  return rows.map((row) => {
    const { pass, after = [] } = row;
    let { level } = row;
    for (const name of after) {
      const needed = earlier.get(name);
      if (!needed) throw new PipelineError(`${nameOf(row)} must follow \`${name}\`, which does not run before it`);
      if (needed.level > level) level = needed.level;
    }
    const namesake = earlier.get(pass.name);
    if (namesake && namesake.pass !== pass) {
      throw new PipelineError(
        `two passes are named \`${pass.name}\`; rename one, as in \`{ ...pass, name: "my-${pass.name}" }\``,
      );
    }
    if (!namesake || level < namesake.level) earlier.set(pass.name, { pass, level });
    return { ...row, level };
  });
}

function nameOf({ pass, plugin }: Row): string {
  return `pass \`${pass.name}\`${plugin === undefined ? "" : ` of plugin \`${plugin}\``}`;
}
