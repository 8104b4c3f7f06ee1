import type { Host } from "@shapec/runtime/code";
import { nodeModule } from "./node.ts";

/** Whether what is printed goes to a terminal. Denied, it does not. */
function isTerminal(host: Host): boolean {
  const services = host.services("terminal");
  if (services.denied?.includes("terminal")) return false;
  return services.terminal ?? nodeModule("node:tty")?.isatty(1) ?? false;
}

/** Follows no-color.org. */
export function showsColour(host: Host): boolean {
  const variables = globalThis.process?.env;
  return isTerminal(host) && !variables?.NO_COLOR && variables?.TERM !== "dumb";
}
