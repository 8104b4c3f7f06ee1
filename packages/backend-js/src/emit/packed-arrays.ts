/**
 * A large table of bools, or of ints that fit 32 bits, is a typed array, which takes an eighth or half of the memory.
 *
 *   let mut crossed = Array.filled(n, false)          crossed = packedWith(host, n, false);
 *
 * Sound because a class of arrays is chosen only if nothing holds one but variables, and nothing gets one but the few
 * operations here. Those take plain arrays too, so what a typed array cannot do, such as grow, turns it into a plain one.
 */
import { type Block, type Func, type Inst, MAIN, type Module } from "@shapec/ir";
import { type FunctionKinds, type Heap, isOnly, K, type KindFact, type Kinds, type Plan, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { isInt32 } from "./fast/ranges.ts";
import { choose, type FastPath, type Operation, passed, type Slow } from "./operation.ts";
import { HOST } from "./unit.ts";
import { boxed } from "./values.ts";

const READS: ReadonlySet<string> = new Set(["opIndex", "opItem"]);
const UPDATES: ReadonlySet<string> = new Set(["opSetIndex", "opPush", "arrayPush"]);
/** Their fast paths take any array, and leave only None to the definition. */
const BLIND: ReadonlySet<string> = new Set(["opItems", "opCount", "arrayLen", "freeLen", "freeIsArray", "opIsNone"]);

export class PackedArrays {
  private refused: Set<Heap | undefined> | undefined = undefined;

  constructor(
    private readonly module: Module,
    private readonly kinds: Kinds,
    private readonly entries: ReadonlySet<Func>,
  ) {}

  has(array: KindFact): boolean {
    const { heap } = array;
    if (!heap?.isFilled || heap.isHeld || heap.exposed || !(array.kinds & K.Array)) return false;
    const items = partOf(array, "items");
    const kinds = items.kinds & ~K.None;
    if (kinds !== K.Bool && !(kinds === K.Int && isInt32(items))) return false;
    this.refused ??= this.refusedClasses();
    return !this.refused.has(heap);
  }

  /** The classes that get where only a plain array will do. */
  private refusedClasses(): Set<Heap | undefined> {
    const refused = new Set<Heap | undefined>();
    for (const fn of this.kinds.functions.keys()) {
      for (const version of this.kinds.versionsOf(fn)) {
        if (fn.memoized || fn.name === MAIN || this.entries.has(fn)) refused.add(version.result.heap);
        for (const block of fn.blocks) this.refuseIn(block, version, refused);
      }
    }
    return refused;
  }

  private refuseIn(block: Block, version: FunctionKinds, refused: Set<Heap | undefined>): void {
    for (let position = 0; position < block.insts.length; position++) {
      const inst = block.insts[position];
      const plan = version.planOf(inst);
      for (let i = 0; plan && i < inst.args.length; i++) {
        const arg = inst.args[i];
        const heap = arg.op === "const" ? undefined : version.of(arg).heap;
        if (heap?.isFilled && !this.takes(inst, plan, i, version.at(arg, block, position))) refused.add(heap);
      }
    }
  }

  private takes(inst: Inst, { candidates, targets, field, isIdle }: Plan, position: number, fact: KindFact): boolean {
    if (inst.op === "call") return !this.module.functions.get(inst.attr)?.memoized;
    if (isIdle) return true;
    if (position > 0 || targets.length > 0 || field || !isOnly(fact, K.Array | K.None)) return false;
    const name = candidates.length === 1 ? candidates[0].codeName : "";
    return READS.has(name) || UPDATES.has(name) || BLIND.has(name) || (inst.op === "field" && inst.attr === "length");
  }
}

/** The operation on an array that may be a typed one, given its path for plain arrays and its definition. */
export function onPacked(
  op: Operation,
  name: string,
  path: FastPath | undefined,
  call: (op: Operation) => js.Expression,
): js.Expression | undefined {
  const { unit, args, temporary } = op;
  const [array, ...others] = args;
  const orElse = (slow: Slow): js.Expression => path?.(op, slow) ?? slow();
  if (READS.has(name)) {
    const read = orElse(() => unit.invoke("packedIndex", HOST, js.list(args.map((arg) => boxed(unit, arg)))));
    if (!(op.result.kinds & K.Bool)) return read;
    const truth = (value: js.Expression): js.Expression => js.prefix("!", js.prefix("!", value));
    if (!(op.result.kinds & K.None)) return truth(read);
    return js.conditional(js.compare(js.set(temporary, read), "===", js.NULL), js.NULL, truth(temporary));
  }
  if (!UPDATES.has(name)) return undefined;
  const slow = (): js.Expression =>
    call({ ...op, args: [{ ...array, value: unit.invoke("unpacked", HOST, array.value) }, ...others] });
  if (name !== "opSetIndex" && array.operand.op === "const") return undefined;
  if (name !== "opSetIndex") return choose(js.isArray(array.value), orElse(slow), slow);
  return choose(args[2].fact.kinds & K.None ? js.compare(passed(op, 2), "!==", js.NULL) : js.TRUE, orElse(slow), slow);
}
