/** One instruction on its way to an expression: its operands, and the pieces that fast paths are made of. */
import type { Inst, Operand } from "@shapec/ir";
import { ANYTHING, type Fact, type FunctionKinds, isOnly, K, type Plan } from "@shapec/passes";
import { group } from "./syntax.ts";
import type { RuntimeName, Unit } from "./unit.ts";

export interface Arg {
  readonly operand: Operand;
  readonly fact: Fact;
  /** A variable or a literal, which may be evaluated any number of times. */
  readonly text: string;
  /** An int or a `number` as a JavaScript number, where that is at hand. */
  readonly double?: string;
}

export interface Operation {
  readonly unit: Unit;
  readonly kinds: FunctionKinds;
  readonly inst: Inst;
  readonly plan: Plan;
  readonly args: readonly Arg[];
  /** How the result is to be held. */
  readonly result: Fact;
  /** Whether the result goes to the variable that holds the first operand. */
  readonly overwrites: boolean;
  /**
   * What has been written. A `pure` expression cannot fail and reads nothing that changes, so it may be moved or
   * dropped; a `read` may only be dropped. A `statement` leaves the result in the variable that it overwrites.
   */
  form: "effect" | "read" | "pure" | "statement";
  /** The operands, some as whole expressions. Each must be evaluated once, in order, before anything can fail. */
  once(): Arg[];
  /** A variable for a value that is needed twice within the expression. */
  temporary(): string;
  /** A variable that stays undefined until it is set, and becomes so again whenever the operand is computed anew. */
  noteOn(operand: Operand): string | undefined;
}

/** The expression for the common case, or undefined if there is none. `slow` gives the call of the definition. */
export type FastPath = (op: Operation, slow: () => string) => string | undefined;
export type FastPaths = Readonly<Partial<Record<RuntimeName, FastPath>>>;

export function each(names: readonly RuntimeName[], path: FastPath): FastPaths {
  return Object.fromEntries(names.map((name) => [name, path]));
}

const CLASSES: ReadonlyMap<number, RuntimeName> = new Map([
  [K.Float, "Float"],
  [K.Char, "Char"],
  [K.Cell, "Cell"],
  [K.Closure, "Closure"],
  [K.HashMap, "HashMap"],
  [K.Set, "HashSet"],
  [K.Deque, "Deque"],
] as const);

/** The conditions under which the operand is of the kind: none if it always is, undefined if there is no such test. */
export function testsFor(unit: Unit, { fact, text }: Arg, kind: number): string[] | undefined {
  if (!(fact.kinds & kind)) return undefined;
  if (isOnly(fact, kind)) return [];
  if (kind === K.Int || (kind === K.Float && fact.bare)) return [`typeof ${text} === "number"`];
  if (isOnly(fact, kind | K.None)) return [`${text} !== null`];
  if (kind === K.String) return [`typeof ${text} === "string"`];
  if (kind === K.Array) return [`Array.isArray(${text})`];
  if (kind === K.Record) return [unit.call("isRecord", text)];
  const name = CLASSES.get(kind);
  return name && [`${text} instanceof ${unit.use(name)}`];
}

/** The conditions under which the first operands are of these kinds. */
export function testsForAll({ unit, args }: Operation, ...kinds: number[]): string[] | undefined {
  const tests = kinds.map((kind, i) => testsFor(unit, args[i], kind));
  return tests.includes(undefined) ? undefined : [...new Set((tests as string[][]).flat())];
}

export function choose(tests: readonly string[], fast: string, slow: () => string): string {
  return tests.length === 0 ? fast : `${tests.join(" && ")} ? ${fast} : ${slow()}`;
}

/** `fast` uses each operand once, in order. Without tests it takes their expressions in, and has the given form. */
export function guarded(
  op: Operation,
  tests: readonly string[],
  slow: () => string,
  fast: (args: readonly Arg[]) => string,
  form: Operation["form"] = "pure",
): string {
  if (tests.length > 0) return choose(tests, fast(op.args), slow);
  op.form = form;
  return fast(op.once());
}

/**
 * The record, for reading numbers from it after its layout was tested. V8 would take it for any of those that the test
 * has met, and box each number in case its field is missing. It does not see through `?? null`.
 */
export function unmixed({ kinds }: Operation, { operand, text, fact }: Arg): string {
  const isMixed = (fact.heap?.layouts.size ?? 0) > 1 && kinds.of(operand).layout === undefined;
  return isMixed ? `${group(text)} ?? null` : text;
}

/** A value that comes from `place`, or is None, as the result is to be held. */
export function taken({ unit, result }: Operation, text: string, { bare }: Fact): string {
  return unit.convert(text, { ...ANYTHING, kinds: result.kinds, bare }, result);
}

/** A `number` that was computed bare, as the result is to be held. */
export function floatResult({ unit, result }: Operation, text: string): string {
  return result.bare ? text : unit.call("box", text);
}
