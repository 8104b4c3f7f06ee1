/** The flow of values behind purity, and the verdicts that rest on it. */
import { Closure, ELEMENT, type Func, isRecord, KEY, MAIN, paramsOf, type Value } from "@shapec/ir";
import { type Cell, Collection, Effect, kindOf, Series, typeName } from "@shapec/runtime";
import { CALLS_ARGUMENT, IMPURE } from "../../../packages/passes/src/analyses/effects/summary.ts";
import { actualFlow, declaredFlow } from "../../../packages/passes/src/analyses/flow/points-to.ts";
import type { Call, Cause, Instance } from "../../../packages/passes/src/analyses/flow/solver.ts";
import { Atom, type Case, isScalar, type ValueSet } from "../../../packages/passes/src/analyses/flow/value-set.ts";
import { puritiesOf } from "../../../packages/passes/src/checks/purity.ts";
import {
  type Activation,
  type Audit,
  type Auditor,
  everySampled,
  falseClaim,
  MAX_DEPTH,
  wrongValue,
} from "../audit.ts";

interface FlowAudit extends Audit {
  /** What the running instruction is said to do. */
  events(): (Cause | Call)[];
}

/**
 * A function has an instance for each list of argument sets. A call starts with those that its caller's instruction is
 * said to call, and drops each that a value contradicts. The analysis is sound if one is left.
 */
export const flow: Auditor<FlowAudit> = {
  name: "flow",
  covers: [actualFlow, declaredFlow],
  start({ module, analyses, isLowered }) {
    const main = analyses.get(isLowered ? declaredFlow : actualFlow).callsOf([module.functions.get(MAIN) as Func]);
    return (call, above) => {
      if (!above) return call.fn.name === MAIN ? follow(call, main) : undefined;
      const events = above.events();
      // It has given up on what is called here, and says so.
      const isOpen = events.some((event) => "effects" in event && event.effects & (UNFOLLOWED | Effect.WritesState));
      const callees = calleesIn(events).filter(({ fn }) => fn === call.fn);
      const fitting = callees.filter((instance) => takes(instance, call));
      if (isOpen && fitting.length === 0) return undefined;
      if (callees.length === 0)
        falseClaim(`@${call.caller?.fn.name} does not call it at %${call.caller?.inst?.id}`, "it does");
      return follow(call, callees);
    };
  },
};

const UNFOLLOWED = Effect.Unknown | CALLS_ARGUMENT;

function calleesIn(events: readonly (Cause | Call)[]): Instance[] {
  const callees = events.flatMap((event) => ("callee" in event ? [event.callee] : []));
  return [...new Set(callees.flatMap((callee) => (callee.method === undefined ? [callee] : calleesIn(callee.events))))];
}

function takes({ fn, args }: Instance, call: Activation): boolean {
  return paramsOf(fn).every((param, i) => allows(args[i], call.valueOf(param), MAX_DEPTH));
}

function follow(call: Activation, instances: readonly Instance[]): FlowAudit {
  let left = instances;
  const keep = (test: (instance: Instance) => boolean): boolean => {
    const kept = left.length === 1 ? (test(left[0]) ? left : []) : left.filter(test);
    if (kept.length > 0) left = kept;
    return kept.length > 0;
  };
  const events = (): (Cause | Call)[] => left.flatMap(({ findings }) => findings?.events[call.inst?.id ?? -1] ?? []);
  return {
    events,
    enter({ index }) {
      if (!keep(({ findings }) => findings?.reached[index] === true)) falseClaim("it is never reached", "it is");
    },
    defined({ id }, value) {
      if (keep(({ findings }) => allows(findings?.values[id], value, MAX_DEPTH))) return;
      wrongValue(`%${id} is ${left.map(({ findings }) => spelling(findings?.values[id], 3)).join(", or ")}`, value);
    },
    did({ effect, action, cell }, isOwn) {
      // Whether a cell is the call's own depends on which call is judged, so that is left to the verdicts.
      if (!isOwn || cell || effect === Effect.MayFail) return;
      if (!events().some((event) => "effects" in event && event.effects & (effect | UNFOLLOWED)))
        falseClaim("it has no such effect", `it ${action}`);
    },
  };
}

/** Every function gets a verdict, whether or not it claims one. It binds the calls that keep to the declared types. */
export const verdicts: Auditor = {
  name: "purity",
  covers: [],
  start({ module, context, isLowered }) {
    if (!isLowered) return undefined;
    const functions = [...module.functions.values()];
    const purities = puritiesOf(functions, context);
    const verified = new Set(functions.filter((_, i) => purities[i].verdict === "verified"));
    return (call) => {
      if (!verified.has(call.fn)) return undefined;
      const args = paramsOf(call.fn).map((param) => call.valueOf(param));
      return {
        did({ effect, action, cell, madeAfter = 0 }) {
          if (!(effect & IMPURE) || (cell && (madeAfter >= call.number || isRead(effect, cell, args)))) return;
          if (takes(context.analyses.get(declaredFlow).callsOf([call.fn])[0], call))
            falseClaim("the function is pure", `it ${action}`);
        },
      };
    };
  },
};

/** What a reference parameter holds is an argument like any other. */
function isRead(effect: number, cell: Cell, args: readonly Value[]): boolean {
  return effect === Effect.ReadsState && args.includes(cell);
}

function allows(set: ValueSet | undefined, value: Value, depth: number): boolean {
  if (!set) return false;
  const { atoms } = set;
  const kind = kindOf(value);
  const isCode = kind === "function" || kind === "cell";
  if (atoms & (Atom.Undeclared | Atom.AnyCode) || (atoms & Atom.Any && !isCode)) return true;
  if (isScalar(kind)) return (atoms & (Atom[kind] | Atom.Data)) !== 0;
  if (kind === "function" && atoms & Atom.Given) return true;
  if (set.cases.some((one) => isOfTag(one, value) && (depth === 0 || hasParts(set, one, value, depth - 1))))
    return true;
  if (!(atoms & Atom.Data) || isCode) return false;
  const inner = set.isFolded ? set : { ...set, atoms: atoms & (Atom.Data | Atom.Given), cases: [] };
  return depth === 0 || everySampled(keyedParts(value), ([, part]) => allows(inner, part, depth - 1));
}

function isOfTag({ tag }: Case, value: Value): boolean {
  if (value instanceof Closure) return tag.form === "function" && tag.name === value.name;
  if (tag.form === "function" || tag.name !== typeName(value)) return false;
  return isRecord(value) ? tag.form === "record" && tag.detail === value.layout.variant : tag.form !== "record";
}

function keyedParts(value: Value): (readonly [string, Value])[] {
  if (isRecord(value)) return value.layout.keys.map((key, i) => [key, value[value.layout.slots[i]]]);
  if (value instanceof Collection) {
    const parts = value.size > 64 ? [] : value.parts();
    return parts.map((part, i) => [value.type === "HashMap" && i % 2 === 0 ? KEY : ELEMENT, part]);
  }
  const list = value instanceof Closure ? value.captures : value instanceof Series ? value.slice(0, 8).list : value;
  const parts: [string, Value][] = [];
  if (Array.isArray(list)) everySampled(list, (part, i) => parts.push([`${i}`, part]) > 0);
  return parts;
}

function hasParts(set: ValueSet, { parts }: Case, value: Value, depth: number): boolean {
  const keyed = keyedParts(value);
  if (set.isFolded) return everySampled(keyed, ([, part]) => allows(set, part, depth));
  const others = parts.get(ELEMENT);
  // A field that may be missing is listed as one that may be None.
  const isMissed = ([key, part]: [string, ValueSet]): boolean =>
    !(part.atoms & (Atom.none | Atom.Any | Atom.Data | Atom.Undeclared)) && !keyed.some(([own]) => own === key);
  if (isRecord(value) && !others && [...parts].some(isMissed)) return false;
  return everySampled(
    keyed,
    ([key, part]) => allows(parts.get(key), part, depth) || (key !== KEY && allows(others, part, depth)),
  );
}

function spelling(set: ValueSet | undefined, depth: number): string {
  if (!set || depth === 0) return set ? "…" : "nothing";
  const atoms = Object.entries(Atom).flatMap(([name, bit]) => (set.atoms & bit ? [name] : []));
  const cases = set.cases.map(({ tag, parts }) => {
    const inner = set.isFolded
      ? ["any of these"]
      : Array.from(parts, ([key, part]) => `${key}: ${spelling(part, depth - 1)}`);
    return `${tag.name}${tag.form === "record" && tag.detail ? `::${tag.detail}` : ""} { ${inner.join(", ")} }`;
  });
  return [...atoms, ...cases].join(" | ") || "nothing";
}
