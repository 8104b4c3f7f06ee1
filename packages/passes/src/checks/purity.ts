/**
 * Checks each claim of `pure: true` against the function's inferred effects.
 *
 *   @pure fn talks(x) { relay(x) }     warning: `talks` is marked pure, but it prints, through `relay` and `shout`
 *
 * A claim that does not hold is taken off the function, so the flag that later passes and `.sir` files see is true.
 */
import { type Func, help, type Module, note, warning } from "@shapec/ir";
import { callGraph } from "../analyses/call-graph.ts";
import { effects } from "../analyses/effects/effects.ts";
import type { Witness } from "../analyses/effects/summary.ts";
import type { Purity, Verdict } from "../api/facts.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

/** Longer paths show this many calls, and then the effect. */
const MAX_PATH = 8;

const VERIFIED: Purity = {
  verdict: "verified",
  reason: "has no effects, and its result depends on its arguments alone",
  path: [],
};

export const checkPurity: ModulePass = {
  name: "check-purity",
  description: "verifies or refutes each claim of `pure: true`",
  preserves: [callGraph, effects],
  runOnModule(module: Module, context: PassContext): void {
    const purity = new Map<string, Purity>();
    for (const fn of module.functions.values()) {
      if (!fn.hints.pure) continue;
      const found = purityOf(fn, context);
      purity.set(fn.name, found);
      if (found.verdict !== "verified") context.edit(fn, () => withdraw(fn, found, context));
    }
    context.learn({ purity });
  },
};

function withdraw(fn: Func, { verdict, reason, path }: Purity, { facts, settings, editor, report }: PassContext): void {
  const span = facts.itemOf.get(fn.name)?.pureClaim?.span ?? fn.span;
  const notes = path.map((step) => note(step.message, step.span));
  if (verdict === "refuted") {
    notes.push(help("remove the effect or the claim; until then, calls are compiled as written"));
    report(warning("impure", `\`${fn.label}\` is marked pure, but it ${reason}`, span, notes));
  } else {
    notes.push(help("the optimizer uses this claim only under `--trust-pure`"));
    report(
      warning(
        "unverified-pure",
        `\`${fn.label}\` is marked pure, but that cannot be verified: it ${reason}`,
        span,
        notes,
      ),
    );
    if (settings.trustPure) return;
  }
  if (editor.rewrite()) fn.hints = { ...fn.hints, pure: undefined };
}

export function puritiesOf(functions: readonly Func[], context: PassContext): Purity[] {
  return functions.map((fn) => purityOf(fn, context));
}

export function purityOf(fn: Func, { analyses }: PassContext): Purity {
  const { whyImpure, whyWrites, whyUnknown, whyCalls } = analyses.get(effects).functionNamed(fn.name).summary;
  const impure = whyImpure ?? whyWrites;
  if (impure) return explain("refuted", fn, impure);
  const unknown = whyUnknown ?? whyCalls;
  return unknown ? explain("unverified", fn, unknown) : VERIFIED;
}

function explain(verdict: Verdict, fn: Func, first: Witness): Purity {
  const last = first.last ?? first;
  const callees: string[] = [];
  const path: Purity["path"][number][] = [];
  let subject = `\`${fn.label}\``;
  let step = first;
  for (; step.next && path.length < MAX_PATH; step = step.next) {
    path.push({ message: `${subject} ${step.action}`, span: step.span });
    subject = `\`${step.callee}\``;
    callees.push(subject);
  }
  if (step !== last) callees.push("further calls");
  path.push({ message: `${step === last ? subject : "further on, it"} ${last.action}`, span: last.span });
  const route = callees.length > 1 ? `${callees.slice(0, -1).join(", ")} and ${callees.at(-1)}` : callees[0];
  return { verdict, reason: route ? `${last.action}, through ${route}` : last.action, path };
}
