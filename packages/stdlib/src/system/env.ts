import type { Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, type Host, toWhole } from "@shapec/runtime/code";
import { mapOfEntries } from "../data/tree.ts";
import { commandLine, environment, exitWith } from "../services/environment.ts";

/** The process that the program runs in. */
export const envModule: Group = {
  module: "std::core::env",
  table: () => {
    const [reads, needs] = [Effect.ReadsWorld | Effect.MayFail, { service: "environment" } as const];
    return {
      /** An environment variable, or None. */
      get: define(envGet, "(name: string) -> Option<string>", reads, needs),
      /** Whether the variable is set. */
      has: define(envHas, "(name: string) -> bool", reads, needs),
      /** All the variables, by name. */
      all: define(envAll, "() -> HashMap<string, string>", reads, needs),
      /** The program's path, and then its arguments: those after `--` for `shapec run`. */
      args: define(envArgs, "() -> Array<string>", reads, { service: "arguments" }),
      /** The current folder. */
      cwd: define(envCwd, "() -> string", reads, needs),
      /** The operating system, such as "linux", "macos" or "windows". */
      os: define(envOs, "() -> string", reads, needs),
      /** The processor, such as "x86_64" or "aarch64". */
      arch: define(envArch, "() -> string", reads, needs),
    };
  },
};

export const exitFunction: Group = {
  title: "Ending the program",
  table: () => ({
    /** Ends the program at once, with this status or 0. No `drop` runs. */
    exit: define(exitProgram, "(code?: whole) -> any", Effect.WritesWorld | Effect.MayFail | Effect.MayDiverge, {
      service: "exit",
    }),
  }),
};

/** Upstream gives Rust's names. */
const RUST_NAMES: Readonly<Record<string, string>> = {
  darwin: "macos",
  win32: "windows",
  sunos: "solaris",
  x64: "x86_64",
  arm64: "aarch64",
  ia32: "x86",
  ppc64: "powerpc64",
  loong64: "loongarch64",
};

export function envGet(host: Host, name: Value): Value {
  return environment(host).variable(expectText(name)) ?? null;
}

export function envHas(host: Host, name: Value): boolean {
  return envGet(host, name) !== null;
}

export function envAll(host: Host): Value {
  const { names, variable } = environment(host);
  return mapOfEntries(names().map((name) => [name, variable(name) ?? ""]));
}

export function envArgs(host: Host): Value {
  return commandLine(host);
}

export function envCwd(host: Host): string {
  return environment(host).folder();
}

export function envOs(host: Host): string {
  const { platform } = environment(host);
  return RUST_NAMES[platform] ?? platform;
}

export function envArch(host: Host): string {
  const { arch } = environment(host);
  return RUST_NAMES[arch] ?? arch;
}

export function exitProgram(host: Host, code: Value = 0): never {
  return exitWith(host, toWhole(code) | 0);
}
