/** The shortest way from each call to an effect. One search backwards from all effects serves all the calls. */
import { appended } from "@shapec/ir";
import type { Effects } from "@shapec/runtime";
import type { Call, Cause, Instance } from "./solver.ts";

/** The way to an effect: its first call and the rest from there, unless the effect is the function's own. */
export interface Path {
  readonly cause: Cause;
  readonly call: Call | undefined;
  readonly rest: Path | undefined;
}

export class Paths {
  /** For each instance that the roots reach: who calls it, and where. */
  private readonly callers = new Map<Instance, { readonly caller: Instance; readonly call: Call }[]>();
  /** Those that can reach any effect at all. */
  readonly doubtful: ReadonlyMap<Instance, Path>;

  constructor(roots: readonly Instance[]) {
    for (const root of roots) this.callers.set(root, []);
    for (const caller of this.callers.keys()) {
      for (const call of caller.events) {
        if ("callee" in call) this.callers.set(call.callee, appended(this.callers.get(call.callee), { caller, call }));
      }
    }
    this.doubtful = this.search(
      ({ events }) => events.find((event) => "effects" in event),
      () => true,
    );
  }

  /** For each instance that can reach one of the effects. One that `absorbs` them hides them from its callers. */
  nearest(effects: Effects, absorbs?: (instance: Instance) => boolean): Map<Instance, Path> {
    const causeOf = (event: Cause | Call): Cause | undefined => {
      if (!("callee" in event)) return event;
      return event.onBehalf && this.doubtful.has(event.callee) ? event.onBehalf : undefined;
    };
    const own = ({ events }: Instance): Cause | undefined =>
      events.map(causeOf).find((cause) => cause && cause.effects & effects);
    return this.search(own, (call) => !call.onBehalf && !absorbs?.(call.callee));
  }

  private search(own: (instance: Instance) => Cause | undefined, passes: (call: Call) => boolean): Map<Instance, Path> {
    const paths = new Map<Instance, Path>();
    for (const instance of this.callers.keys()) {
      const cause = own(instance);
      if (cause) paths.set(instance, { cause, call: undefined, rest: undefined });
    }
    for (const [instance, rest] of paths) {
      for (const { caller, call } of this.callers.get(instance) ?? [])
        if (!paths.has(caller) && passes(call)) paths.set(caller, { cause: rest.cause, call, rest });
    }
    return paths;
  }
}
