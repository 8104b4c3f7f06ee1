/**
 * A loop that updates an array on every turn copies it on the first, if it is shared. That copy is made beforehand instead,
 * since a call that has ever run keeps V8 from moving anything out of the loop:
 *
 *   if (j < n && row.shared) row = copyFlat(host, row);
 *   while (j < n) { row[j] = ...; j = j + 1; }
 *
 * Sound because nothing in the loop marks the array, or gets it except to read an element or its length.
 */

import type { Block, Loops, Operand, Param } from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";
import { type FunctionKinds, isOnly, K, type KindFact, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { isShared, mayNeedMark, needsMark } from "./marks.ts";
import { type Arg, int } from "./operation.ts";
import { HOST, type Unit } from "./unit.ts";
import type { Variables } from "./variables.ts";

/** A longer body gains little. */
const MAX_BLOCKS = 8;
const READS: ReadonlySet<string> = new Set(["index", "item", "count", "field"]);

/** The parameters of headers that are copied beforehand, and the values that their loops' updates make of them. */
export function ownedIn(
  loops: Loops,
  kinds: FunctionKinds,
  ownership: FunctionOwnership,
): ReadonlySet<Operand> | undefined {
  let owned: Set<Operand> | undefined;
  for (const { header, blocks } of loops.all) {
    if (blocks.length > MAX_BLOCKS || !header.params.some((param) => isFlatArray(kinds.of(param)))) continue;
    const backs = blocks.flatMap(({ exit }) => exit.edges.filter(({ target }) => target === header));
    if (backs.length !== 1 || !onlyCompares(header, kinds) || blocks.includes(header.exit.edges[1].target)) continue;
    // Another parameter may hold the same array, and be marked on every turn.
    if (header.params.some((param) => ownership.born.has(param) && needsMark(kinds.of(param)))) continue;
    for (const [i, param] of header.params.entries()) {
      if (backs[0].args[i].op !== "set_index" || !isFlatArray(kinds.of(param))) continue;
      const chain: Operand[] = [backs[0].args[i]];
      while (chain[0].op === "set_index") chain.unshift(chain[0].args[0]);
      if (chain[0] !== param || !staysOwned(chain, blocks, kinds, ownership)) continue;
      owned ??= new Set();
      for (const value of chain) owned.add(value);
    }
  }
  return owned;
}

function isFlatArray(fact: KindFact): boolean {
  return (fact.kinds & K.Array) !== 0 && isOnly(fact, K.Array | K.None) && !needsMark(partOf(fact, "items"));
}

/** Whether the header does nothing but compare two ints, so that it is known beforehand if the loop will turn at all. */
function onlyCompares({ insts, exit }: Block, kinds: FunctionKinds): boolean {
  const [test] = insts;
  const isTest =
    insts.length === 1 && exit.op === "branch" && exit.value === test && (test.op === "lt" || test.op === "le");
  return isTest && test.args.every((arg) => kinds.of(arg).kinds === K.Int);
}

function staysOwned(
  chain: readonly Operand[],
  blocks: readonly Block[],
  kinds: FunctionKinds,
  { born, before }: FunctionOwnership,
): boolean {
  const isMarkedAt = (point: Parameters<typeof before.get>[0]): boolean =>
    before.get(point)?.some(({ value }) => chain.includes(value) && mayNeedMark(value, kinds)) ?? false;
  return (
    !chain.some((value) => born.has(value)) &&
    blocks.every(
      ({ insts, exit }) =>
        ![...insts, ...exit.edges].some(isMarkedAt) &&
        exit.edges.every(
          ({ target, args }) =>
            target === blocks[0] || !blocks.includes(target) || !args.some((arg) => chain.includes(arg)),
        ) &&
        insts.every((inst) =>
          inst.args.every(
            (arg, i) => !chain.includes(arg) || (i === 0 && (chain.includes(inst) || READS.has(inst.op))),
          ),
        ),
    )
  );
}

/** The statement for the way into the loop. */
export function ownBefore(header: Block, param: Param, unit: Unit, arg: (operand: Operand) => Arg): js.Statement {
  const [test] = header.insts;
  const [counter, bound] = test.args.map((operand) => int(arg(operand)));
  const { value, fact } = arg(param);
  const tests = js.and(
    js.compare(counter, test.op === "lt" ? "<" : "<=", bound),
    isShared(value, (fact.kinds & K.None) !== 0),
  );
  return js.when(tests, [js.define(value as js.Local, unit.invoke("copyFlat", HOST, value))]);
}

/** A longer constant is copied only once an update comes. */
const MAX_EAGER_COPY = 256;

/**
 * Whether the parameter's variable should start from a copy of the constant. Its first update would make
 * one anyway, but V8 would by then have met two shapes of array at each use.
 */
export function startsUpdates({ op, attr }: Operand, param: Param, variables: Variables): boolean {
  if (op !== "const" || !Array.isArray(attr) || attr.length === 0 || attr.length > MAX_EAGER_COPY) return false;
  return variables.holds(param, (value) => value.op === "set_index");
}
