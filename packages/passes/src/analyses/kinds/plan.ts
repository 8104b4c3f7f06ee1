/** What the analysis leaves for a back end about each function and instruction. */
import type { Block, Const, Edge, Func, Inst, Operand } from "@shapec/ir";
import type { Definition } from "@shapec/runtime";
import type * as runtimeCode from "@shapec/stdlib/code";
import type { KindRule } from "./context.ts";
import type { Heap, KindFact } from "./fact.ts";

export type CodeName = keyof typeof runtimeCode;

/**
 * How built-in code gets an argument. Unless the plan says otherwise a `number` is boxed, and what it holds is left.
 *
 * - `stored`: as that place holds it, because the code only puts it there or hands it back.
 * - `copied`: with every `number` within it boxed, because the code reads it all or runs only once.
 * - `displayed`: as the result of its `display` method.
 */
export type Passing =
  | { readonly how: "stored"; readonly place: KindFact }
  | { readonly how: "copied"; readonly isKept?: boolean }
  | { readonly how: "displayed"; readonly by: Func };

export const COPIED: Passing = { how: "copied" };

/** A definition, for the receivers of these kinds. */
export interface Candidate {
  readonly kinds: number;
  readonly definition: Definition;
  readonly codeName: CodeName;
}

/** With what the analysis needs of it at each evaluation. */
export interface RuledCandidate extends Candidate {
  readonly rule: KindRule | undefined;
  /** Whether its signature says all that it does. */
  readonly isDescribed: boolean;
}

/** A method is a callable field if there is one, else one of `targets`, else one of `candidates`. */
export interface Plan {
  /** For a direct call, the version of the function that it calls. */
  readonly callee: FunctionKinds | undefined;
  /** The field of the method's name, if that may hold a function, and whether it is certain to. */
  readonly field: KindFact | undefined;
  readonly alwaysField: boolean;
  /** The module's methods that take over, by the type of the first operand. */
  readonly targets: readonly (readonly [type: string, fn: Func])[];
  /** Whether there are too many of those, so that they are looked up at run time. */
  readonly isLookedUp: boolean;
  /** Where there are `targets`, the kinds of the first operand that neither they nor `field` take. */
  readonly rest: number;
  readonly candidates: readonly Candidate[];
  readonly passing: readonly (Passing | undefined)[];
  /** The place from which built-in code takes the result, if it does not make one. */
  readonly source: KindFact | undefined;
  /** Whether built-in code makes the result with boxes throughout, which have to be taken off. */
  readonly unboxesResult: boolean;
  /** Whether it gives None and does nothing, like the `drop` of a value whose type has no such method. */
  readonly isIdle: boolean;
  /** Whether an index is known to lie within its array. */
  readonly inBounds: boolean;
}

/** Something that an instruction makes once, however often it is evaluated. */
export interface Made {
  readonly key: unknown;
  readonly value: unknown;
  readonly next: Made | undefined;
}

export const NO_ITEMS: never[] = [];

/** A plan as the rules fill it in. Most instructions have nothing but candidates, and share one. */
export class InstPlan implements Plan {
  callee: FunctionKinds | undefined = undefined;
  field: KindFact | undefined = undefined;
  alwaysField = false;
  targets: Plan["targets"] = NO_ITEMS;
  isLookedUp = false;
  rest = 0;
  passing: (Passing | undefined)[] = NO_ITEMS;
  source: KindFact | undefined = undefined;
  unboxesResult = false;
  isIdle = false;
  inBounds = false;
  /** The function values that it may call, and the names of the methods that it may look up. */
  calls: readonly (KindFact | string)[] = NO_ITEMS;
  made: Made | undefined = undefined;

  constructor(
    public candidates: readonly RuledCandidate[],
    readonly isShared: boolean,
  ) {}

  /** Forgets what each evaluation decides anew. */
  reset(): void {
    for (let i = 0; i < this.passing.length; i++) this.passing[i] = undefined;
    this.calls = NO_ITEMS;
    this.source = undefined;
    this.isIdle = this.inBounds = this.unboxesResult = false;
  }
}

export function planWith(candidates: readonly RuledCandidate[]): InstPlan {
  return new InstPlan(candidates, true);
}

/** The facts of one version of a function. */
export interface FunctionKinds {
  readonly fn: Func;
  readonly result: KindFact;
  /** Of a value anywhere in the function. */
  of(operand: Operand): KindFact;
  /** The same by id, unless the value is never computed. */
  factOf(id: number): KindFact | undefined;
  /** The kinds of the value with this id. */
  kindsOf(id: number): number;
  /** With what has been proved on the way to the block's instruction at this position, or to its exit. */
  at(operand: Operand, block: Block, position?: number): KindFact;
  /** Undefined if the instruction can never run. */
  planOf(inst: Inst): Plan | undefined;
  reaches(block: Block): boolean;
  takes(from: Block, edge: Edge): boolean;
}

export interface Kinds {
  /** The first version of each function that the program can reach. */
  readonly functions: ReadonlyMap<Func, FunctionKinds>;
  versionsOf(fn: Func): readonly FunctionKinds[];
  /** The functions that its body may run, directly or through built-ins. */
  callees(fn: Func): Iterable<Func>;
  /** The functions that a value may be. */
  functionsBehind(value: KindFact): Iterable<Func>;
  /** The methods that built-in code may look up, by name and type. They take and give boxed numbers. */
  readonly methods: ReadonlyMap<string, ReadonlyMap<string, Func>>;
  /** Those that reachable code reads or sets. */
  readonly globals: ReadonlyMap<string, KindFact>;
  constantOf(constant: Const): KindFact;
  /** The instruction that needs the place's numbers boxed, if one is to blame. */
  exposerOf(place: KindFact): Inst | undefined;
  /** Whether the block runs at most a few times, however long the program does. */
  runsOnce(fn: Func, block: Block): boolean;
  /** The class that says how a function with so many captures is called as a value. */
  closureOf(name: string, captures: number): Heap;
}
