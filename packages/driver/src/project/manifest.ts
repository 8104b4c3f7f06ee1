/** What `shape.toml` and a script's front matter say to the compiler. Their other keys are not ours. */
import { resolve } from "node:path";
import { type Diagnostic, error, type Span, spanText } from "@shapec/ir";
import { parse, TomlError } from "smol-toml";

export const MANIFEST = "shape.toml";

export interface Manifest {
  /** The absolute path of the file that runs, from `[project] entry`. */
  readonly entry?: string;
  /** The absolute folder of the `std::` modules, from `[project] stdlib`. */
  readonly stdlib?: string;
  /** Codes, from `[warnings] allow`. */
  readonly allowed: readonly string[];
  /** Absolute folders, from `[modules] paths`. */
  readonly modulePaths: readonly string[];
  /** Each dependency's absolute folder. Those from git or a registry have none: shapec fetches nothing. */
  readonly dependencies: ReadonlyMap<string, string | undefined>;
}

export interface ParsedManifest {
  readonly manifest: Manifest;
  readonly diagnostics: readonly Diagnostic[];
}

export const EMPTY_MANIFEST: Manifest = { allowed: [], modulePaths: [], dependencies: new Map() };

type Table = Readonly<Record<string, unknown>>;

export function parseManifest(toml: Span, folder: string): ParsedManifest {
  const diagnostics: Diagnostic[] = [];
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
    return { manifest: EMPTY_MANIFEST, diagnostics };
  }

  const refuse = (key: string, message: string): undefined => {
    report(message, text.search(new RegExp(`\\b${key}\\s*=`)), key.length);
  };
  const listOf = (section: string, key: string, example: string): string[] => {
    const list = tableOf(table[section])[key] ?? [];
    if (Array.isArray(list) && list.every((each) => typeof each === "string")) return list;
    return refuse(key, `\`${key}\` must be a list of ${example}`) ?? [];
  };
  const pathOf = (key: string): string | undefined => {
    const path = tableOf(table.project)[key];
    if (path === undefined) return undefined;
    return typeof path === "string" && path !== ""
      ? pathFrom(folder, path)
      : refuse(key, `\`${key}\` must be a path in quotes`);
  };

  const dependencies = new Map<string, string | undefined>();
  for (const [name, spec] of Object.entries({
    ...tableOf(table["dev-dependencies"]),
    ...tableOf(table.dependencies),
  })) {
    const { path } = tableOf(spec);
    if (path === undefined || typeof path === "string") dependencies.set(name, path && pathFrom(folder, path));
    else report(`the \`path\` of the dependency \`${name}\` must be a string`, text.indexOf(name), name.length);
  }
  const manifest = {
    entry: pathOf("entry"),
    stdlib: pathOf("stdlib"),
    allowed: listOf("warnings", "allow", 'codes, such as ["unused-result"]'),
    modulePaths: listOf("modules", "paths", 'folders, such as ["lib"]').map((path) => pathFrom(folder, path)),
    dependencies,
  };
  return { manifest, diagnostics };
}

function tableOf(value: unknown): Table {
  return typeof value === "object" && value !== null ? (value as Table) : {};
}

function offsetOf(text: string, { line, column }: TomlError): number {
  return text.split("\n", line - 1).reduce((offset, above) => offset + above.length + 1, column - 1);
}

/** A manifest that was written on Windows means the same everywhere. */
function pathFrom(folder: string, path: string): string {
  return resolve(folder, path.replaceAll("\\", "/"));
}
