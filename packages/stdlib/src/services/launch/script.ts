/** A built module and the process around it. */
import { nodeModule } from "../node.ts";
import { type LinePrinter, StandardPrinter } from "./printer.ts";
import { writeToReader } from "./transfer.ts";

/** Whether Node was started on the file at this URL, and the file's text passes the test. */
export function isStartedScript(url: string | undefined, test: (text: string) => boolean): boolean {
  const files = nodeModule("node:fs");
  if (!files || !url?.startsWith("file:") || !files.existsSync(process.argv[1] ?? "")) return false;
  const path = files.realpathSync(process.argv[1]);
  return path === files.realpathSync(new URL(url)) && test(files.readFileSync(path, "latin1"));
}

/** For a module that is part of an application, whose own output goes through the console too. */
export function consolePrinter(): LinePrinter {
  return { print: (line) => console.log(line), flush() {} };
}

export function scriptPrinter(): StandardPrinter {
  return new StandardPrinter((text) => {
    try {
      return writeToReader(1, text);
    } catch (cause) {
      return endScript(2, `error: cannot write standard output: ${(cause as Error).message}\n`);
    }
  });
}

export function endScript(status: number, message = ""): never {
  writeToReader(2, message);
  return process.exit(status);
}

/** Writes to standard error, also from a thread whose parent is waiting. */
export function sayAside(text: string): void {
  if (nodeModule("node:fs")) writeToReader(2, text);
  else console.warn(text.trimEnd());
}

export function atProcessEnd(last: () => void): void {
  globalThis.process?.once?.("exit", last);
}
