import { spawn } from "node:child_process";
import { cli } from "../cli/built-cli.ts";

/** On a port of the system's choice. */
export function startPlayground(): Promise<{ url: string; stop(): void }> {
  const child = spawn(process.execPath, [cli, "playground", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  return new Promise((started, failed) => {
    child.stdout.once("data", (said) => started({ url: /http\S+/.exec(said)[0], stop: () => void child.kill() }));
    child.once("exit", (status) => failed(new Error(`the playground ended with status ${status}`)));
  });
}
