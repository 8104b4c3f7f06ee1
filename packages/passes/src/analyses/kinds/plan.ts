/** What the analysis leaves for a back end about each function and instruction. */
import type { Block, Edge, Func, Inst, Operand } from "@shapec/ir";
import type { Definition } from "@shapec/runtime";
import * as runtimeCode from "@shapec/stdlib/code";
import type { Fact } from "./fact.ts";

export type CodeName = keyof typeof runtimeCode;

let codeNames: Map<unknown, CodeName> | undefined;

/** The name under which the runtime exports a definition's code. Aliases of a built-in share it. */
export function codeNameOf({ run, viaList, passesName }: Definition): CodeName {
  if (passesName) return "callNativeMethod";
  codeNames ??= new Map(Object.entries(runtimeCode).map(([name, code]) => [code, name as CodeName]));
  return codeNames.get(viaList?.run ?? run) as CodeName;
}

/**
 * How built-in code gets an argument. Unless the plan says otherwise a `number` is boxed, and what it holds is left.
 *
 * - `stored`: as that place holds it, because the code only puts it there or hands it back.
 * - `copied`: with every `number` within it boxed, because the code reads it all or runs only once.
 * - `displayed`: as the result of its `display` method.
 */
export type Passing =
  | { readonly how: "stored"; readonly place: Fact }
  | { readonly how: "copied"; readonly isKept?: boolean }
  | { readonly how: "displayed"; readonly by: Func };

/** A definition, for the receivers of these kinds. */
export interface Candidate {
  readonly kinds: number;
  readonly definition: Definition;
  readonly codeName: CodeName;
}

/** A method is a callable field if there is one, else one of `targets`, else one of `candidates`. */
export interface Plan {
  /** For a direct call, the version of the function that it calls. */
  readonly callee: FunctionKinds | undefined;
  /** The field of the method's name, if that may hold a function, and whether it is certain to. */
  readonly field: Fact | undefined;
  readonly alwaysField: boolean;
  /** The module's methods that take over, by the type of the first operand. */
  readonly targets: readonly (readonly [type: string, fn: Func])[];
  /** Whether there are too many of those, so that they are looked up at run time. */
  readonly isLookedUp: boolean;
  /** The operands, of which the first lacks the kinds that `field` and `targets` take. */
  readonly args: readonly Fact[];
  readonly candidates: readonly Candidate[];
  readonly passing: readonly (Passing | undefined)[];
  /** The place from which built-in code takes the result, if it does not make one. */
  readonly source: Fact | undefined;
  /** Whether built-in code makes the result with boxes throughout, which have to be taken off. */
  readonly unboxesResult: boolean;
  /** Whether it gives None and does nothing, like the `drop` of a value whose type has no such method. */
  readonly isIdle: boolean;
  /** Whether an index is known to lie within its array. */
  readonly inBounds: boolean;
}

/** The facts of one version of a function. */
export interface FunctionKinds {
  readonly fn: Func;
  readonly result: Fact;
  /** Of a value anywhere in the function. */
  of(operand: Operand): Fact;
  /** The same by id, unless the value is never computed. */
  factOf(id: number): Fact | undefined;
  /** The kinds of the value with this id. */
  kindsOf(id: number): number;
  /** With what has been proved on the way to the block's instruction at this position, or to its exit. */
  at(operand: Operand, block: Block, position?: number): Fact;
  /** Undefined if the instruction can never run. */
  planOf(inst: Inst): Plan | undefined;
  reaches(block: Block): boolean;
  takes(from: Block, edge: Edge): boolean;
}
