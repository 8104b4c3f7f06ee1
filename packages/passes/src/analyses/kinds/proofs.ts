/** What the outcome of a test says about its operands. One that is narrowed to nothing rules the outcome out. */
import { ERR, type Module, OK, OPS, type Operand, RELATIONS, type Relation } from "@shapec/ir";
import { kindsOfType, select } from "./dispatch.ts";
import { alwaysHas, hasResultLayouts, isOnly, K, type KindFact, restrict } from "./fact.ts";

export interface KnownValues {
  of(operand: Operand): KindFact;
}

/** The built-ins that test what their first operand is, and whether each takes a name. */
const TESTS: ReadonlyMap<unknown, boolean> = new Map([
  ["isArray", false],
  [".is_failure", false],
  [".has_field", true],
  [".is_type", true],
  [".has_method", true],
]);

export function testOf(condition: Operand): Operand {
  let test = condition;
  while (test.op === "not" || test.op === "truthy") test = test.args[0];
  return test;
}

/** Whether `testOf` the condition holds when the condition has this outcome. */
function holdsAt(condition: Operand, outcome: boolean): boolean {
  let holds = outcome;
  for (let test = condition; test.op === "not" || test.op === "truthy"; test = test.args[0])
    holds = holds === (test.op === "truthy");
  return holds;
}

/** Whether it is a test of what its first operand is. */
function isKindTest({ op, attr, args }: Operand): boolean {
  if (op !== "builtin") return op === "is_none" || op === "is";
  const takesName = args.length > 0 ? TESTS.get(attr) : undefined;
  if (!takesName) return takesName === false;
  return (
    args[1]?.op === "const" && typeof args[1].attr === "string" && (attr !== ".is_type" || args[1].attr !== "Option")
  );
}

/** How many values this outcome says something of. */
export function subjectsIn(condition: Operand, outcome: boolean): number {
  const test = testOf(condition);
  return OPS[test.op].relation ? 2 : isKindTest(test) || holdsAt(condition, outcome) ? 1 : 0;
}

export function subjectAt(test: Operand, subject: number): Operand {
  return OPS[test.op].relation || isKindTest(test) ? test.args[subject] : test;
}

/** How the subject stands to the other operand, if the test is a comparison. */
export function relationOf(condition: Operand, outcome: boolean, subject: number): Relation | undefined {
  const { relation } = OPS[testOf(condition).op];
  const proved = relation && (holdsAt(condition, outcome) ? relation : RELATIONS[relation].negated);
  return proved && subject === 1 ? RELATIONS[proved].mirrored : proved;
}

/** What is left of the subject's fact after this outcome. */
export function narrowedBy(
  module: Module,
  fact: KindFact,
  condition: Operand,
  outcome: boolean,
  subject: number,
  known: KnownValues,
): KindFact {
  const test = testOf(condition);
  const relation = relationOf(condition, outcome, subject);
  if (relation) return compared(fact, relation, known.of(test.args[1 - subject]));
  return isKindTest(test) ? tested(module, fact, test, holdsAt(condition, outcome)) : restrict(fact, ~K.None);
}

function tested(module: Module, fact: KindFact, { op, attr, args }: Operand, holds: boolean): KindFact {
  if (op === "is_none") return restrict(fact, holds ? K.None : ~K.None);
  const passing = holds ? K.Record : K.Any;
  if (op === "is") {
    const layouts = fact.layout ? undefined : fact.heap?.layouts;
    const never = layouts
      ? layouts.every((layout) => (layout === attr) !== holds)
      : fact.layout !== undefined && (fact.layout === attr) !== holds;
    return restrict(fact, never ? passing & ~K.Record : passing, holds ? attr : undefined);
  }
  if (attr === "isArray") return restrict(fact, holds ? K.List : ~K.List);
  if (attr === ".is_failure")
    return holds
      ? restrict(fact, K.None | K.Record, ERR)
      : restrict(fact, ~K.None, hasResultLayouts(fact) ? OK : fact.layout);
  const name = args[1].attr as string;
  if (attr === ".has_field") return restrict(fact, alwaysHas(fact, name, !holds) ? passing & ~K.Record : passing);
  if (attr === ".is_type") return restrict(fact, holds ? kindsOfType(name) : ~kindsOfType(name) | K.Record | K.Native);
  const selection = select(module, name, fact);
  if (!holds) return selection?.rest ?? fact;
  return restrict(fact, selection?.targets.reduce((kinds, [type]) => kinds | kindsOfType(type), 0) ?? 0);
}

/** Only a comparison with a small int says anything about a range: a `number` may be NaN, or beyond every int. */
function compared(fact: KindFact, relation: Relation, other: KindFact): KindFact {
  if (other.kinds === 0) return restrict(fact, 0);
  const { boundsAbove, boundsBelow, strict } = RELATIONS[relation];
  const isOrder = boundsAbove !== boundsBelow;
  const kinds = isOrder || (relation === "ne" && other.kinds === K.None) ? fact.kinds & ~K.None : fact.kinds;
  if (!(kinds & K.Int) || !isOnly(other, isOrder ? K.Int | K.None : K.Int)) return restrict(fact, kinds);
  let { low, high } = fact;
  if (boundsAbove) high = Math.min(high, strict ? other.high - 1 : other.high);
  if (boundsBelow) low = Math.max(low, strict ? other.low + 1 : other.low);
  if (relation === "ne" && other.low === other.high) {
    if (low === other.low) low++;
    if (high === other.low) high--;
  }
  if (low === fact.low && high === fact.high) return restrict(fact, kinds);
  const { heap, layout, unboxed, origin } = fact;
  return { kinds: low > high ? kinds & ~K.Int : kinds, low, high, heap, layout, unboxed, origin };
}
