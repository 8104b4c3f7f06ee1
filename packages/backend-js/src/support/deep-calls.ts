/**
 * The calls of a built module that need a large stack. The thread gets a second copy of the program from the text that
 * the module carries, never from its file, which may be a whole application. The top level runs in one thread only, and
 * module variables are copied to where they are needed.
 */

import type { Value } from "@shapec/ir";
import { LargeStack, type LinePrinter, serveLargeStack } from "@shapec/stdlib/code";
import { COMPILED_STACK_MEBIBYTES, type Ending, isStackOverflow } from "./failures.ts";
import type { CompiledHost, Entry } from "./host.ts";
import type { DeepRunner, Launcher } from "./launcher.ts";
import { type Common, type Parcel, pack, unpack } from "./parcel.ts";

export interface DeepPlan {
  /** When the top level takes the thread. An imported module's state must be able to come back from there. */
  readonly topLevel: "never" | "asScript" | "always";
  /** The exports that may overflow the caller's stack, and change nothing, so that they can be called again. */
  readonly repeatable: readonly ((...args: Value[]) => Value)[];
  /** The module variables that the exports which need the other thread's state can read. */
  variables(): Value[];
  setVariables(values: readonly Value[]): void;
  readonly entries: readonly Entry[];
  readonly classes: Common["classes"];
}

/** The top level, which may be asked for its variables; or an export, with its arguments and then the variables. */
type Request =
  { readonly keepsState: boolean } | { readonly index: number; readonly count: number; readonly values: Parcel };

export class DeepCalls implements DeepRunner {
  private readonly common: Common;
  private readonly stack = new LargeStack<Request, Ending<Parcel | undefined>>(
    () => `${this.launcher.script()}\nloaded.deep.serve();`,
    COMPILED_STACK_MEBIBYTES,
  );

  constructor(
    private readonly launcher: Launcher,
    private readonly plan: DeepPlan,
  ) {
    this.common = { classes: plan.classes, fixed: plan.entries };
  }

  runTopLevel(host: CompiledHost, isScript: boolean): Ending<unknown> | undefined {
    const { topLevel } = this.plan;
    if (topLevel === "never" || (topLevel === "asScript" && !isScript)) return undefined;
    const ending = this.stack.call({ keepsState: !isScript }, host.printer);
    if (ending && "value" in ending && ending.value) this.plan.setVariables(unpack(ending.value, this.common));
    return ending;
  }

  /**
   * The result of an export whose call has thrown, if that was only for want of stack. `printed` is the count of lines
   * before the call: those since then are not printed again.
   */
  repeat(thrown: unknown, index: number, printed: number, readArguments: () => Value[]): Value {
    const { launcher, common } = this;
    const { host, caches } = launcher.loaded;
    caches?.abandonCalls();
    let ending: Ending<Parcel | undefined> | undefined;
    try {
      const args = isStackOverflow(thrown) ? readArguments() : undefined;
      const values = args && pack([...args, ...this.plan.variables()], common);
      let seen = host.printed - printed;
      const printer: LinePrinter = { print: (line) => seen-- > 0 || host.print(line), flush() {} };
      ending = values && this.stack.call({ index, count: args.length, values }, printer);
    } catch (later) {
      throw launcher.errorOf(later);
    }
    if (ending && !("value" in ending)) throw launcher.errorOfEnding(ending);
    if (!ending?.value) throw launcher.errorOf(thrown);
    return unpack(ending.value, common)[0];
  }

  /** The thread's side. */
  serve(): void {
    const { launcher } = this;
    serveLargeStack((request: Request, printer) => {
      launcher.loaded.host.connect(printer);
      try {
        return { value: this.answer(request) };
      } catch (thrown) {
        return launcher.endingOf(thrown);
      }
    });
  }

  private answer(request: Request): Parcel | undefined {
    const { plan, common } = this;
    if ("keepsState" in request) {
      this.launcher.loaded.topLevel();
      return request.keepsState ? pack(plan.variables(), common) : undefined;
    }
    const values = unpack(request.values, common);
    plan.setVariables(values.slice(request.count));
    return pack([plan.repeatable[request.index](...values.slice(0, request.count))], common);
  }
}
