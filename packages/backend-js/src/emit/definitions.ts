/** What the runtime defines is a call of its definition, behind a fast path where there is one. */

import { slotOf } from "@shapec/ir";
import { ANY_KIND, BITS_OF_KIND, type Candidate, isOnly, K } from "@shapec/passes";
import { accepts } from "@shapec/runtime";
import * as js from "../tree/index.ts";
import { arithmeticPaths } from "./fast/arithmetic.ts";
import { arrayPaths } from "./fast/arrays.ts";
import { bitPaths } from "./fast/bits.ts";
import { charPaths } from "./fast/chars.ts";
import { comparisonPaths } from "./fast/comparisons.ts";
import { decimalPaths } from "./fast/decimals.ts";
import { mapPaths } from "./fast/maps.ts";
import { recordPaths } from "./fast/records.ts";
import { textPaths } from "./fast/text.ts";
import { choose, type FastPath, type Operation, passed, taken, testsFor } from "./operation.ts";
import { onPacked } from "./packed-arrays.ts";
import { HOST } from "./unit.ts";
import { unboxedCopy } from "./values.ts";

let fastPaths: Map<string, FastPath> | undefined;

function fastPathOf({ codeName }: Candidate): FastPath | undefined {
  if (!fastPaths) {
    fastPaths = new Map();
    const tables = [arithmeticPaths, bitPaths, comparisonPaths, textPaths, arrayPaths, recordPaths, mapPaths];
    // Where two tables have a path for one definition, the later is tried first.
    for (const paths of [...tables, charPaths, decimalPaths]) {
      for (const [name, path] of Object.entries(paths())) {
        const next = fastPaths.get(name);
        fastPaths.set(name, next ? (op, slow) => path(op, slow) ?? next(op, slow) : path);
      }
    }
  }
  return fastPaths.get(codeName);
}

export function defined(op: Operation): js.Expression {
  const { unit, inst, plan, args, slow } = op;
  const { candidates } = plan;
  if (plan.isIdle) return js.NULL;
  if (inst.op === "builtin" && candidates.length === 0)
    return unit.invoke("unsupported", js.literal(`\`${inst.attr}\``));
  const isOne = hasOneDefinition(op);
  const main = likeliestOf(candidates);
  if (!main || !accepts(main.definition, args.length)) return slow();
  if (args.length > 0 && unit.packed.has(args[0].fact)) {
    const packed = onPacked(op, main.codeName, fastPathOf(main), definitionCall);
    if (packed) return packed;
  }
  // A fast path tests for the kinds that it handles, unless it handles all.
  const isOpen = isOne || main.definition.dispatches.length === 0;
  const fast = isOpen ? fastPathOf(main)?.(op, slow) : undefined;
  if (fast) return fast;
  const tests = isOne ? js.TRUE : testsFor(unit, args[0], main.kinds);
  return tests ? choose(tests, direct(op, main), slow) : slow();
}

/** The call that handles every case. */
export function definitionCall(op: Operation): js.Expression {
  return hasOneDefinition(op) ? direct(op, op.plan.candidates[0]) : fromSource(op, js.call(chooser(op), given(op)));
}

function hasOneDefinition({ inst, plan: { candidates }, args }: Operation): boolean {
  return inst.op !== "method" || (candidates.length === 1 && isOnly(args[0].fact, candidates[0].kinds));
}

/** The only one that is not for None, or else the one for arrays. */
function likeliestOf(candidates: readonly Candidate[]): Candidate | undefined {
  if (candidates.length === 1 && candidates[0].kinds !== K.None) return candidates[0];
  const likely = candidates.filter(({ kinds }) => kinds !== K.None);
  return likely.length === 1 ? likely[0] : likely.find(({ kinds }) => kinds === K.Array);
}

function given(op: Operation): js.Expression[] {
  return op.args.map(({ operand }, i) =>
    op.lastUses.get(operand) === op.inst ? op.unit.invoke("lastUse", passed(op, i)) : passed(op, i),
  );
}

function direct(op: Operation, candidate: Candidate): js.Expression {
  return fromSource(op, invocation(op, candidate, given(op)));
}

function fromSource(op: Operation, value: js.Expression): js.Expression {
  if (op.plan.unboxesResult) return unboxedCopy(op.unit, value, op.result);
  return taken(op, value, op.plan.source ?? ANY_KIND);
}

function invocation(
  { unit, inst }: Operation,
  { definition, codeName }: Candidate,
  args: readonly js.Expression[],
): js.Expression {
  const { minArgs, maxArgs, viaList, passesName } = definition;
  if (!accepts(definition, args.length)) {
    const counts = [minArgs, maxArgs, args.length].map((count) => js.literal(inst.op === "method" ? count - 1 : count));
    return unit.invoke("wrongArity", js.literal(`${inst.attr}`), js.list(counts));
  }
  const values = viaList ? args.with(0, unit.invoke("expectArray", args[0])) : args;
  const isField = inst.op === "field" || inst.op === "set_field";
  const name = isField ? js.literal(slotOf(inst.attr)) : passesName ? js.literal(`${inst.attr}`) : undefined;
  if (maxArgs === Infinity) return unit.invoke(codeName, HOST, js.array(values), name);
  if (!name) return unit.invoke(codeName, HOST, js.list(values, 0, Math.min(values.length, 1)), js.list(values, 1));
  return values.length > 0 ? unit.invoke(codeName, HOST, js.list(values), name) : unit.invoke(codeName, HOST, name);
}

/** A function that chooses among the built-in methods that the receiver may have. */
function chooser(op: Operation): js.Expression {
  const { unit, inst, args, plan } = op;
  const names = args.map((_, i) => `$${i}`);
  const params = names.map((name) => js.name(name));
  const isAmong = (kinds: number): js.Expression =>
    Object.entries(BITS_OF_KIND)
      .filter(([, bits]) => kinds & bits)
      .map(([kind]) => js.compare(unit.compute("kindOf", params[0]), "===", js.literal(kind)))
      .reduce((left, right) => js.logical(left, "||", right));
  const body = plan.candidates.reduceRight(
    (otherwise, candidate) => js.conditional(isAmong(candidate.kinds), invocation(op, candidate, params), otherwise),
    unit.invoke("noSuchMethod", params[0], js.literal(`${inst.attr}`)),
  );
  return unit.constant(`${inst.attr}_method`, js.arrow(names, body));
}
