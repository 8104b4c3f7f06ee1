/** One instruction on its way to an expression: its operands, and the pieces that fast paths are made of. */
import type { Inst, Operand } from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";
import { ANY_KIND, type FunctionKinds, isOnly, K, type KindFact, type Plan } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { HOST, type RuntimeName, type Unit } from "./unit.ts";
import { boxedCopy, callFunction, convert, type Held, isBox, unboxing } from "./values.ts";

/** Its `value` has no effect and never changes, so it may be evaluated any number of times, or not at all. */
export interface Arg extends Held {
  readonly operand: Operand;
  /** For a value that `code-points.ts` chose. */
  readonly codePoint?: js.Expression;
  /** The two halves of a value that `split.ts` chose. */
  readonly split?: { readonly double: js.Expression; readonly isInt: js.Expression };
}

/** It and its `args` are good only while the instruction is being written. */
export interface Operation {
  readonly unit: Unit;
  readonly kinds: FunctionKinds;
  readonly inst: Inst;
  readonly plan: Plan;
  readonly args: readonly Arg[];
  /** How the result is to be held. */
  readonly result: KindFact;
  /** The variable of the first operand, if the result goes there and no other operand is in it. */
  readonly overwritten: js.Local | undefined;
  /** For each temporary series of the function, the instruction that uses it last. */
  readonly lastUses: ReadonlyMap<Operand, Inst>;
  /** Whether the first operand is known not to be shared. */
  readonly isOwned: boolean;
  /** For a value that is needed twice within the expression. */
  readonly temporary: js.Local;
  /** The calls whose result must be marked if the function value that is called turns out to lend it. */
  readonly claims: FunctionOwnership["claims"];
  readonly context: FunctionContext;
  readonly slow: Slow;
}

/** What the function finds out only once an instruction asks. */
export interface FunctionContext {
  /** A variable that stays undefined until it is set, and becomes so again whenever the operand is computed anew. */
  noteOn(operand: Operand): js.Local | undefined;
  /** How much of the value is looked at, as a `Demanded`. */
  demandOn(value: Operand): number;
}

/** The call of the definition, which handles every case. */
export type Slow = () => js.Expression;

/** The expression for the common case, or undefined if there is none. */
export type FastPath = (op: Operation, slow: Slow) => js.Expression | undefined;
export type FastPaths = Readonly<Partial<Record<RuntimeName, FastPath>>>;

/** Conditions that must all hold, joined by `and`: `TRUE` if that is certain, and undefined if it is ruled out or cannot be tested. */
export type Tests = js.Expression | undefined;

export function each(names: readonly RuntimeName[], path: FastPath): FastPaths {
  return Object.fromEntries(names.map((name) => [name, path]));
}

const CLASSES: ReadonlyMap<number, RuntimeName> = new Map([
  [K.Char, "Char"],
  [K.Cell, "Cell"],
  [K.Closure, "Closure"],
  [K.HashMap, "HashMap"],
  [K.Set, "HashSet"],
  [K.Deque, "Deque"],
  [K.Series, "Series"],
] as const);

/** That the value is of the kind. */
export function testsFor(unit: Unit, { fact, value, split }: Omit<Arg, "operand">, kind: number): Tests {
  if (!(fact.kinds & kind)) return undefined;
  if (isOnly(fact, kind)) return js.TRUE;
  if (kind === K.Int || (kind === K.Float && fact.unboxed)) return split?.isInt ?? js.hasType(value, "number");
  if (isOnly(fact, kind | K.None)) return js.compare(value, "!==", js.NULL);
  if (kind === K.Float) return isBox(value);
  if (kind === K.String) return js.hasType(value, "string");
  if (kind === K.Array) return js.isArray(value);
  if (kind === K.Record) return unit.compute("isRecord", value);
  if (kind === K.FloatSeries) {
    const isSeries = isOnly(fact, K.Series) ? js.TRUE : js.infix(value, "instanceof", unit.runtime("Series"));
    if (!(fact.kinds & K.WholeSeries)) return isSeries;
    return js.and(isSeries, js.compare(js.fixedMember(value, "holds"), "===", js.literal("number")));
  }
  const type = CLASSES.get(kind);
  return type && js.infix(value, "instanceof", unit.runtime(type));
}

/** That the first operand is of one kind, and that the others among the first `count` are of another. */
export function testsForAll(
  { unit, args }: Operation,
  first: number,
  others?: number,
  count: number = others === undefined ? 1 : 2,
): Tests {
  let tests = testsFor(unit, args[0], first);
  for (let i = 1; tests && others !== undefined && i < count; i++) {
    if (args[i].operand === args[0].operand && others === first) continue;
    const own = testsFor(unit, args[i], others);
    tests = own && js.and(tests, own);
  }
  return tests;
}

export function choose(tests: js.Expression, fast: js.Expression, slow: Slow): js.Expression {
  return tests === js.TRUE ? fast : js.conditional(tests, fast, slow());
}

/** The operand as a JavaScript number, once it is known to be an int. */
export function int({ value, split }: Arg): js.Expression {
  return split?.double ?? value;
}

/** The same for an int or a `number`. */
export function double(unit: Unit, { fact, value, split }: Arg): js.Expression {
  if (split) return split.double;
  if (fact.unboxed || !(fact.kinds & K.Float)) return value;
  if (!(fact.kinds & K.Int)) return js.fixedMember(value, "value");
  // Where little is known, each place gets code of its own, which V8 fits to what arrives there.
  return isOnly(fact, K.Numeric | K.None)
    ? unit.compute("toDouble", value)
    : js.logical(js.fixedMember(value, "value"), "??", value);
}

/** That all operands are ints or `number`s. */
export function testsForDoubles({ unit, args }: Operation): Tests {
  let tests = js.TRUE;
  for (const arg of args) {
    const { fact, value, operand } = arg;
    if (isOnly(fact, K.Real) || (arg !== args[0] && operand === args[0].operand)) continue;
    if (!(fact.kinds & K.Real)) return undefined;
    const own =
      (fact.kinds & K.Real) !== K.Real
        ? (testsFor(unit, arg, fact.kinds & K.Real) ?? js.TRUE)
        : isOnly(fact, K.Real | K.None)
          ? js.compare(value, "!==", js.NULL)
          : js.logical(isBox(value), "||", js.hasType(value, "number"));
    tests = js.and(tests, own);
  }
  return tests;
}

/** Whether the operand, if it is an int or a `number`, is a `number`. */
export function isFloat({ fact }: Arg): boolean {
  return (fact.kinds & K.Real) === K.Float;
}

/** Whether a `number` is as likely as an int. Mostly it is what an int might overflow into, and never does. */
export function mayBeAnything({ fact }: Arg): boolean {
  return (fact.kinds & (K.Real | K.String | K.Bool)) === (K.Real | K.String | K.Bool);
}

/** A value that comes from `place`, or is None, as the result is to be held. */
export function taken({ unit, result, temporary }: Operation, value: js.Expression, place: KindFact): js.Expression {
  // A result that does not tell ints from `number`s may be given either.
  const kinds = result.kinds | (result.isWidened ? K.Int : 0);
  if (!(kinds & K.Float) || place.unboxed === result.unboxed) return value;
  const isRead = value.kind === "element" || value.kind === "member" || value.kind === "logical";
  if (isRead && result.unboxed && kinds & ~K.Real) return unboxing(unit, js.set(temporary, value), temporary);
  return convert(unit, { value, fact: { ...ANY_KIND, kinds, unboxed: place.unboxed } }, result);
}

/** A `number` that was computed unboxed, as the result is to be held. */
export function floatResult({ unit, result }: Operation, value: js.Expression): js.Expression {
  return result.unboxed ? value : unit.compute("box", value);
}

/** The argument as the plan says that a definition gets it. */
export function passed({ unit, plan, args }: Operation, position: number): js.Expression {
  const [arg, passing] = [args[position], plan.passing[position]];
  if (passing?.how === "copied") return boxedCopy(unit, arg, passing.isKept);
  if (passing?.how !== "displayed") return convert(unit, arg, passing?.place ?? ANY_KIND);
  return unit.invoke("showPlainly", HOST, callFunction(unit, passing.by, [arg], ANY_KIND));
}

/**
 * The record, for reading numbers from it after its layout was tested. V8 would take it for any of those that the test
 * has met, and box each number in case its field is missing. It does not see through `?? null`.
 */
export function unmixed({ kinds }: Operation, { operand, value, fact }: Arg): js.Expression {
  const isMixed = (fact.heap?.layouts.length ?? 0) > 1 && kinds.of(operand).layout === undefined;
  return isMixed ? js.logical(value, "??", js.NULL) : value;
}
