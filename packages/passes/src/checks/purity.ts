/**
 * Checks each claim of `pure: true` against what the function can reach.
 *
 *   @pure fn talks(x) { relay(x) }     warning: `talks` is marked pure, but it prints, through `relay` and `shout`
 *
 * A function that has no effect whatever it is given is verified at once. Only for the others are values followed
 * through the program. A claim that does not hold is taken off the function. One that holds may rest on declared types,
 * so the optimizer goes by its own effects, which do not.
 */
import { appended, type Func, help, type Module, note, warning } from "@shapec/ir";
import { Effect } from "@shapec/runtime";
import { callGraph } from "../analyses/call-graph.ts";
import { effects } from "../analyses/effects/effects.ts";
import { CALLS_ARGUMENT, CLOSED_WORLD, effectNames, IMPURE, NAMED_EFFECTS } from "../analyses/effects/summary.ts";
import { type Path, Paths } from "../analyses/flow/paths.ts";
import { declaredFlow } from "../analyses/flow/points-to.ts";
import type { Instance } from "../analyses/flow/solver.ts";
import type { Purity, Verdict } from "../api/facts.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

/** Longer paths show this many calls, and then the effect. */
const MAX_PATH = 8;

const VERIFIED: Purity = {
  verdict: "verified",
  reason: "has no effects, and its result depends on its arguments alone",
  path: [],
  effects: [],
  advice: undefined,
};

const GRAVITY: Readonly<Record<Verdict, number>> = { verified: 0, unverified: 1, refuted: 2 };

export const checkPurity: ModulePass = {
  name: "check-purity",
  description: "verifies or refutes each claim of `pure: true`",
  preserves: [callGraph, effects, declaredFlow],
  runOnModule(module: Module, context: PassContext): void {
    const { itemOf } = context.facts;
    const claims = [...module.functions.values()].filter((fn) => fn.hints.pure);
    const purity = new Map<string, Purity>();
    // The copies that `const` arguments make share one claim, which is as good as the worst of them.
    const worst = new Map<string, Purity>();
    for (const [i, found] of puritiesOf(claims, context).entries()) {
      const fn = claims[i];
      purity.set(fn.name, found);
      if (found.verdict === "verified") continue;
      const written = itemOf.get(fn.name)?.body ?? fn.name;
      if (GRAVITY[found.verdict] > GRAVITY[worst.get(written)?.verdict ?? "verified"]) worst.set(written, found);
      if (found.verdict === "refuted" || !context.settings.trustPure) context.edit(fn, () => withdraw(fn, context));
    }
    for (const [name, found] of worst) {
      purity.set(name, found);
      complain(module.functions.get(name) as Func, found, context);
    }
    context.learn({ purity });
  },
};

/** Checks again the claims and the caches of the functions that can reach one which a plugin has changed. */
export function recheckPurity(changed: readonly Func[], context: PassContext): void {
  const { module, analyses, facts, settings, editor } = context;
  const claims = [...module.functions.values()].filter((fn) => fn.hints.pure || fn.memoized);
  if (claims.length === 0) return;
  const { bottomUp } = analyses.get(callGraph);
  const users = new Map<Func, Func[]>();
  for (const { fn, mentions } of bottomUp)
    for (const used of mentions) users.set(used.fn, appended(users.get(used.fn), fn));
  const reaching = new Set(changed);
  for (const fn of reaching) for (const user of users.get(fn) ?? []) reaching.add(user);
  // A method or a function value is reached with no mention of it.
  const isAnywhere = bottomUp.some(({ fn, isTaken }) => isTaken && reaching.has(fn));
  const doubted = claims.filter((fn) => isAnywhere || reaching.has(fn));
  const purity = new Map(facts.purity);
  for (const [i, found] of puritiesOf(doubted, context).entries()) {
    const fn = doubted[i];
    if (GRAVITY[found.verdict] <= GRAVITY[purity.get(fn.name)?.verdict ?? "verified"]) continue;
    if (found.verdict === "refuted" || !settings.trustPure) {
      context.edit(fn, () => {
        withdraw(fn, context);
        editor.setCache(false);
      });
    }
    if (!purity.has(fn.name)) continue;
    purity.set(fn.name, found);
    complain(fn, found, context);
  }
  context.learn({ purity });
}

function withdraw(fn: Func, { editor }: PassContext): void {
  if (editor.rewrite()) fn.hints = { ...fn.hints, pure: undefined };
}

function complain(fn: Func, { verdict, reason, path, advice }: Purity, { facts, report }: PassContext): void {
  const span = facts.itemOf.get(fn.name)?.pureClaim?.span ?? fn.span;
  const notes = path.map((step) => note(step.message, step.span));
  const loss = fn.hints.cacheable && !fn.hints.pure ? "; so it is not cached" : "";
  const claim = `\`${fn.label}\` is marked pure, but`;
  if (verdict === "refuted") {
    notes.push(help(`${advice ?? "remove the effect"}; or remove the claim, which is not used`));
    report(warning("impure", `${claim} it ${reason}${loss}`, span, notes));
  } else {
    if (advice) notes.push(help(advice));
    notes.push(help("the optimizer uses this claim only under `--trust-pure`"));
    report(warning("unverified-pure", `${claim} that cannot be verified: it ${reason}${loss}`, span, notes));
  }
}

export function purityOf(fn: Func, context: PassContext): Purity {
  return puritiesOf([fn], context)[0];
}

/** The verdict on each function, whether or not it claims to be pure. Asking for many at once is linear. */
export function puritiesOf(functions: readonly Func[], { analyses, settings }: PassContext): Purity[] {
  const isTrusted = (fn: Func): boolean => settings.trustPure && fn.hints.pure === true;
  const doubtful = functions.filter(
    (fn) => isTrusted(fn) || analyses.get(effects).ofFunction(fn.name) & (IMPURE | Effect.Unknown | CLOSED_WORLD),
  );
  if (doubtful.length === 0) return functions.map(() => VERIFIED);
  const calls = analyses.get(declaredFlow).callsOf(doubtful);
  const paths = new Paths(calls);
  const toward = (sought: number): Map<Instance, Path> =>
    paths.nearest(sought, sought & IMPURE ? undefined : ({ fn }) => isTrusted(fn));
  const [impure, unknown, given] = [IMPURE, Effect.Unknown, CALLS_ARGUMENT].map(toward);
  const byEffect = NAMED_EFFECTS.map(toward);
  const verdicts = new Map<Func, Purity>();
  for (const [i, call] of calls.entries()) {
    const path = impure.get(call) ?? unknown.get(call) ?? given.get(call);
    if (!path) continue;
    const found = NAMED_EFFECTS.reduce((all, effect, k) => (byEffect[k].has(call) ? all | effect : all), 0);
    verdicts.set(doubtful[i], { ...explain(doubtful[i], path), effects: effectNames(found) });
  }
  return functions.map((fn) => verdicts.get(fn) ?? VERIFIED);
}

function explain(fn: Func, first: Path): Omit<Purity, "effects"> {
  const { cause } = first;
  const callees: string[] = [];
  const path: Purity["path"][number][] = [];
  let subject = `\`${fn.label}\``;
  let step = first;
  while (step.call && path.length < MAX_PATH) {
    const { span } = step.call;
    // A call of any method of one name is told as a call of the one that has the effect.
    const { call, rest } = step.call.callee.method === undefined ? step : (step.rest as Path);
    const label = `\`${call?.callee.fn.label}\``;
    step = rest as Path;
    // An adapter has the name of the function that it calls.
    if (label === subject && label !== "`closure`") continue;
    path.push({ message: `${subject} calls ${label}`, span });
    subject = label;
    callees.push(label);
  }
  if (step.call) callees.push("further calls");
  path.push({ message: `${step.call ? "further on, it" : subject} ${cause.action}`, span: cause.span });
  const route = callees.length > 1 ? `${callees.slice(0, -1).join(", ")} and ${callees.at(-1)}` : callees[0];
  const isConditional = cause.effects === CALLS_ARGUMENT;
  const condition = "it is pure whenever that function is";
  const reason = `${cause.action}${route ? `, through ${route}` : ""}${isConditional ? `; ${condition}` : ""}`;
  const advice = isConditional
    ? "claim purity on its callers: a call that passes a pure function is verified"
    : cause.advice;
  return { verdict: cause.effects & IMPURE ? "refuted" : "unverified", reason, path, advice };
}
