import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { unsupported } from "../core/failure.ts";

/** These need upstream's own run time. Reaching one is an `unsupported` error. */
export const unsupportedFunctions: Group = {
  title: "Unsupported",
  table: () => ({
    /** Upstream saves the running program. */
    snapshot: define(refuseSnapshot, "(keep ...args: any) -> any", Effect.Unknown | Effect.MayFail),
    /** Upstream describes a type. */
    reflect: define(refuseReflect, "(keep ...args: any) -> any", Effect.Unknown | Effect.MayFail),
  }),
};

export function refuseSnapshot(): never {
  return unsupported("`snapshot`");
}

export function refuseReflect(): never {
  return unsupported("`reflect`");
}
