/** What `shape.toml` and a script's front matter say about where modules are. Their other keys are not ours. */
import { resolve } from "node:path";
import { type Diagnostic, error, type Span, spanText } from "@shapec/ir";
import { parse, TomlError } from "smol-toml";

export interface Manifest {
  /** Absolute folders, from `[modules] paths`. */
  readonly modulePaths: readonly string[];
  /** Each dependency's absolute folder. Those from git or a registry have none: shapec fetches nothing. */
  readonly dependencies: ReadonlyMap<string, string | undefined>;
}

export const EMPTY_MANIFEST: Manifest = { modulePaths: [], dependencies: new Map() };

type Table = Readonly<Record<string, unknown>>;

export function parseManifest(toml: Span, folder: string, diagnostics: Diagnostic[]): Manifest {
  const text = spanText(toml);
  const report = (message: string, offset: number, length: number): void => {
    const start = toml.start + Math.max(0, offset);
    diagnostics.push(error("manifest", message, { file: toml.file, start, end: start + length }));
  };
  let table: Table;
  try {
    table = parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    report(cause.message.split("\n")[0].replace("Invalid TOML document", "invalid TOML"), offsetOf(text, cause), 1);
    return EMPTY_MANIFEST;
  }

  const paths = tableOf(table.modules).paths ?? [];
  const listsFolders = Array.isArray(paths) && paths.every((path) => typeof path === "string");
  if (!listsFolders) report('`paths` must be a list of folders, such as ["lib"]', text.indexOf("paths"), 5);

  const dependencies = new Map<string, string | undefined>();
  for (const [name, spec] of Object.entries({
    ...tableOf(table["dev-dependencies"]),
    ...tableOf(table.dependencies),
  })) {
    const { path } = tableOf(spec);
    if (path === undefined || typeof path === "string") dependencies.set(name, path && resolve(folder, path));
    else report(`the \`path\` of the dependency \`${name}\` must be a string`, text.indexOf(name), name.length);
  }
  return { modulePaths: listsFolders ? paths.map((path) => resolve(folder, path)) : [], dependencies };
}

function tableOf(value: unknown): Table {
  return typeof value === "object" && value !== null ? (value as Table) : {};
}

function offsetOf(text: string, { line, column }: TomlError): number {
  return text.split("\n", line - 1).reduce((offset, above) => offset + above.length + 1, column - 1);
}
