/** Runs a built module's top level, and turns its failures into messages or exceptions. */
import { type Ending, entryAt, isOverflow, type Position, type Stopped, stoppedBy, traceFailures } from "./failures.ts";
import { type CompiledHost, outside } from "./host.ts";
import { type Channel, onLargeStack } from "./large-stack.ts";

/** From this position on, the text stands for these frames, innermost first. A place is `file:line:column`. */
type SiteEntry = readonly [line: number, column: number, ...frames: (readonly [label: string, place: string])[]];

/** An export with its arguments, or nothing for the top level. */
interface Request {
  readonly url: string;
  readonly call?: readonly [name: string, args: readonly unknown[]];
}

const RERUN = `
globalThis[Symbol.for("shapec " + request.url)] = channel;
import(request.url).then((module) => channel.finish({ value: request.call && module[request.call[0]](...request.call[1]) }));
`;

/** As many as `shapec run` shows of a long chain of calls. */
const INNERMOST = 10;
const OUTERMOST = 4;

export class Launcher {
  /** How many lines the current call has printed. */
  printed = 0;
  /** Set if this is the second run, on a large stack. */
  private readonly channel: Channel<Request> | undefined;
  private started = false;
  private ranElsewhere = false;

  /** `stateless` says that no call of an export can change what a later one does. */
  constructor(
    private readonly url: string,
    host: CompiledHost,
    private readonly sites: () => readonly SiteEntry[],
    private readonly stateless: boolean,
  ) {
    const channel: Launcher["channel"] = Reflect.get(globalThis, Symbol.for(`shapec ${url}`));
    this.channel = channel;
    host.print = (line) => {
      this.printed++;
      if (!channel) console.log(line);
      else if (this.started || !channel.request.call) channel.print(line);
    };
    traceFailures();
    outside.errorOf = (thrown) => this.errorOf(stoppedBy(thrown, url));
  }

  start(topLevel: () => void): void {
    try {
      topLevel();
    } catch (thrown) {
      const isMain = this.isMain();
      const ending = this.ending(thrown, isMain || this.stateless, undefined);
      this.ranElsewhere = true;
      if ("value" in ending) return;
      if (!isMain) throw this.errorOf(ending);
      const [where, ...calls] = this.linesOf(ending);
      console.error(
        [`error[${ending.code}]: ${ending.message}`, ` --> ${where}`, ...calls.map((call) => `note: ${call}`)].join(
          "\n",
        ),
      );
      process.exitCode = 1;
    } finally {
      this.started = true;
    }
  }

  /** What an export gives or throws after its first attempt has thrown. */
  recover(thrown: unknown, name: string, args: readonly unknown[]): unknown {
    const ending = this.ending(thrown, this.stateless, [name, args]);
    if ("value" in ending) return ending.value;
    throw this.errorOf(ending);
  }

  private ending(thrown: unknown, mayRerun: boolean, call: Request["call"]): Ending<unknown> {
    const stopped = stoppedBy(thrown, this.url);
    this.channel?.finish(stopped);
    if (this.channel || !mayRerun || !(isOverflow(stopped) || this.ranElsewhere)) return stopped;
    const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
    const rerun = { script: RERUN, request: { url: this.url, call }, skip: this.printed, print: console.log };
    return (threads && onLargeStack(threads, rerun)) ?? stopped;
  }

  private isMain(): boolean {
    const files = globalThis.process?.getBuiltinModule?.("node:fs");
    if (!files || this.channel || !this.url.startsWith("file:") || !files.existsSync(process.argv[1])) return false;
    return files.realpathSync(process.argv[1]) === files.realpathSync(new URL(this.url));
  }

  /** Where it failed, and then each call that led there. */
  private linesOf({ positions }: Stopped): string[] {
    const table = this.sites();
    const frames = positions.flatMap((position) => {
      const [, , ...found] = entryAt(table, position, (entry): Position => [entry[0], entry[1]]) ?? [];
      return found as [string, string][];
    });
    const calls = frames.slice(1).map(([, place], i) => `in \`${frames[i][0]}\`, called from ${place}`);
    const hidden = calls.length - INNERMOST - OUTERMOST;
    if (hidden > 1) calls.splice(INNERMOST, hidden, `... ${hidden} more calls`);
    return [frames[0]?.[1] ?? "an unknown place", ...calls];
  }

  private errorOf(stopped: Stopped): Error {
    const shapeStack = this.linesOf(stopped);
    const error = Object.assign(new Error(stopped.message), { name: "ShapeError", code: stopped.code, shapeStack });
    error.stack = [`ShapeError: ${stopped.message}`, `at ${shapeStack[0]}`, ...shapeStack.slice(1)].join("\n    ");
    return error;
  }
}
