/** What the runtime defines is a call of its definition, behind a fast path where there is one. */
import { OPS, slotOf } from "@shapec/ir";
import { ANYTHING, BITS_OF_KIND, type Candidate, codeNameOf, isOnly, K } from "@shapec/passes";
import { accepts, type Definition } from "@shapec/runtime";
import * as js from "../tree/index.ts";
import { arithmeticPaths } from "./fast/arithmetic.ts";
import { arrayPaths } from "./fast/arrays.ts";
import { bitPaths } from "./fast/bits.ts";
import { comparisonPaths } from "./fast/comparisons.ts";
import { mapPaths } from "./fast/maps.ts";
import { recordPaths } from "./fast/records.ts";
import { textPaths } from "./fast/text.ts";
import { choose, type FastPath, type Operation, passed, taken, testsFor } from "./operation.ts";
import { HOST } from "./unit.ts";

let fastPaths: Map<string, FastPath> | undefined;

function fastPathOf(definition: Definition): FastPath | undefined {
  fastPaths ??= new Map(
    [arithmeticPaths, bitPaths, comparisonPaths, textPaths, arrayPaths, recordPaths, mapPaths].flatMap((paths) =>
      Object.entries(paths()),
    ),
  );
  return fastPaths.get(codeNameOf(definition));
}

export function defined(op: Operation): js.Expression {
  const { unit, inst, plan, args } = op;
  const { candidates } = plan;
  if (plan.isIdle) return js.NULL;
  if (inst.op === "builtin" && candidates.length === 0)
    return unit.invoke("unsupported", js.literal(`\`${inst.attr}\``));
  const given = (): js.Expression[] =>
    args.map(({ operand }, i) =>
      op.lastUses.get(operand) === inst ? unit.invoke("spent", passed(op, i)) : passed(op, i),
    );
  const source = plan.source ?? ANYTHING;
  const direct = ({ definition }: Candidate): js.Expression => taken(op, invocation(op, definition, given()), source);
  const isOne = inst.op !== "method" || (candidates.length === 1 && isOnly(args[0].fact, candidates[0].kinds));
  const slow = (): js.Expression => (isOne ? direct(candidates[0]) : taken(op, js.call(chooser(op), given()), source));
  const likely = candidates.filter(({ kinds }) => kinds !== K.None);
  const main = likely.length === 1 ? likely[0] : likely.find(({ kinds }) => kinds === K.Array);
  if (!main || !accepts(main.definition, args.length)) return slow();
  // A fast path tests for the kinds that it handles, unless it handles all.
  const isOpen = isOne || main.definition.dispatches.length === 0;
  const fast = isOpen ? fastPathOf(main.definition)?.(op, slow) : undefined;
  if (fast) return fast;
  const tests = isOne ? [] : testsFor(unit, args[0], main.kinds);
  return tests ? choose(tests, direct(main), slow) : slow();
}

function invocation({ unit, inst }: Operation, definition: Definition, args: readonly js.Expression[]): js.Expression {
  const { minArgs, maxArgs, viaList, passesName } = definition;
  if (!accepts(definition, args.length)) {
    const counts = [minArgs, maxArgs, args.length].map((count) => js.literal(inst.op === "method" ? count - 1 : count));
    return unit.invoke("wrongArity", js.literal(`${inst.attr}`), ...counts);
  }
  const given = viaList ? args.with(0, unit.invoke("expectArray", args[0])) : args;
  const isField = OPS[inst.op].attribute === "field";
  const name = isField || passesName ? [js.literal(isField ? slotOf(`${inst.attr}`) : `${inst.attr}`)] : [];
  return unit.invoke(codeNameOf(definition), HOST, ...(maxArgs === Infinity ? [js.array(given)] : given), ...name);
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
    (otherwise, { kinds, definition }) => js.conditional(isAmong(kinds), invocation(op, definition, params), otherwise),
    unit.invoke("noSuchMethod", params[0], js.literal(`${inst.attr}`)),
  );
  return unit.constant(`${inst.attr}_method`, js.arrow(names, body));
}
