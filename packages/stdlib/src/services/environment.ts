/** The process that the program runs in. */
import { Exit, type Host } from "@shapec/runtime/code";
import { systemCall } from "./files.ts";
import { granted } from "./grant.ts";
import { neededNodeModule, nodeModule } from "./node.ts";

export interface EnvironmentService {
  variable(name: string): string | undefined;
  names(): string[];
  folder(): string;
  /** Node's names for the system and the processor. */
  readonly platform: string;
  readonly arch: string;
}

export function environment(host: Host): EnvironmentService {
  granted(host, "environment");
  const { env, cwd, platform, arch } = neededNodeModule("node:process");
  return {
    variable: (name) => (Object.hasOwn(env, name) ? env[name] : undefined),
    names: () => Object.keys(env),
    folder: () => systemCall("find the current folder", () => cwd()),
    platform,
    arch,
  };
}

/** The program's path, and then its arguments. */
export function commandLine(host: Host): string[] {
  const { program, args } = granted(host, "arguments");
  const [, script = "shape", ...rest] = nodeModule("node:process")?.argv ?? [];
  return [program ?? script, ...(args ?? rest)];
}

export function exitWith(host: Host, status: number): never {
  granted(host, "exit");
  throw new Exit(status);
}
