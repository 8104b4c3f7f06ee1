/**
 * Finds the arguments that an export only borrows, which need to be checked but not copied.
 *
 * Sound because it goes by whole classes of arrays. If no instruction anywhere stores, keeps or updates an array of a class,
 * then the caller's array is neither changed nor marked, and nothing holds it after the call. Nor can it change during
 * the call, since an export that may run a function of the application's borrows nothing.
 */
import { type Form, formsWithin, type Inst, instructionsOf, type Operand } from "@shapec/ir";
import { type FunctionKinds, type Heap, isOnly, K, type KindFact, type Plan, partOf } from "@shapec/passes";
import { useOf } from "@shapec/runtime";
import type { Unit } from "../emit/unit.ts";
import type { ExportSignature, ModuleInterface } from "./signature.ts";

/** What may stand in the place of a copy: nothing, the caller's plain array, or its typed array as well. */
export const Borrowing = { None: 0, Plain: 1, Any: 2 } as const;
export type Borrowing = (typeof Borrowing)[keyof typeof Borrowing];

/** Generated code does these by index and length alone. */
const BY_INDEX: ReadonlySet<string> = new Set([
  "opIndex",
  "opItems",
  "opCount",
  "arrayLen",
  "freeLen",
  "arrayIsEmpty",
  "freeIsArray",
  "opIsNone",
]);

export class BorrowedArguments {
  private limits: Map<Heap | undefined, Borrowing> | undefined;
  private takesCode: boolean | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly declared: ModuleInterface,
  ) {}

  /** For a parameter of this form, which is held as `place` says. */
  of(signature: ExportSignature, form: Form, place: KindFact): Borrowing {
    return form.kind !== "array" || signature.fn.memoized || this.mayCallBack(signature)
      ? Borrowing.None
      : this.within(form, place);
  }

  private within(form: Form, place: KindFact): Borrowing {
    if (form.kind !== "array") return Borrowing.Any;
    const { heap } = place;
    if (!heap || heap.exposed || heap.mayChange) return Borrowing.None;
    this.limits ??= this.limitsByClass();
    const own = this.limits.get(heap) ?? Borrowing.Any;
    if (form.parts[0].kind !== "array") return own;
    // A built-in marks the rows that it hands on.
    return own === Borrowing.Any ? this.within(form.parts[0], partOf(place, "items")) : Borrowing.None;
  }

  private mayCallBack(signature: ExportSignature): boolean {
    const { signatures, named } = this.declared;
    const takesCode = ({ params }: ExportSignature): boolean =>
      [
        ...formsWithin(
          params.map(({ form }) => form),
          named,
        ),
      ].some(({ kind }) => kind === "function" || kind === "any" || kind === "union");
    this.takesCode ??= signatures.some(takesCode);
    if (!this.takesCode || takesCode(signature)) return this.takesCode;
    // Another export may have left one in a module variable.
    const { kinds, calls } = this.unit;
    return instructionsOf(calls.reachedFrom([signature.fn])).some(
      (inst) => inst.op === "get_global" && (kinds.globals.get(inst.attr)?.kinds ?? 0) & K.Container,
    );
  }

  private limitsByClass(): Map<Heap | undefined, Borrowing> {
    const { kinds } = this.unit;
    const limits = new Map<Heap | undefined, Borrowing>();
    function limit(version: FunctionKinds, value: Operand, borrowingOf: (fact: KindFact) => Borrowing): void {
      const fact = value.op === "const" ? undefined : version.of(value);
      if (fact && fact.kinds & K.Array)
        limits.set(fact.heap, Math.min(limits.get(fact.heap) ?? Borrowing.Any, borrowingOf(fact)) as Borrowing);
    }
    for (const fn of kinds.functions.keys()) {
      for (const version of kinds.versionsOf(fn)) {
        for (const { insts, exit } of fn.blocks) {
          limit(version, exit.value, () => Borrowing.Plain);
          for (const inst of insts) {
            const plan = version.planOf(inst);
            if (plan)
              for (const [i, arg] of inst.args.entries())
                limit(version, arg, (fact) => this.takenBy(inst, plan, i, fact, version));
          }
        }
      }
    }
    return limits;
  }

  private takenBy(inst: Inst, plan: Plan, position: number, fact: KindFact, version: FunctionKinds): Borrowing {
    if (inst.op === "call") return this.unit.functionNamed(inst.attr).memoized ? Borrowing.None : Borrowing.Any;
    if (plan.isIdle) return Borrowing.Any;
    if (plan.candidates.length !== 1 || plan.targets.length > 0 || plan.field || plan.isLookedUp) return Borrowing.None;
    const [{ codeName, definition }] = plan.candidates;
    const isByIndex =
      BY_INDEX.has(codeName) ||
      (codeName === "opItem" && plan.inBounds) ||
      (inst.op === "field" && inst.attr === "length");
    if (position === 0 && (isByIndex || codeName === "opItem"))
      return isByIndex && isOnly(fact, K.Array | K.None) ? Borrowing.Any : Borrowing.Plain;
    const mayHandOn =
      version.of(inst).kinds & (K.Container | K.Native) ||
      inst.args.some((arg) => version.of(arg).kinds & (K.Closure | K.Native));
    return useOf(definition, position) === "reads" && !mayHandOn ? Borrowing.Plain : Borrowing.None;
  }
}
