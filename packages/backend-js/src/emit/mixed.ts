/**
 * A sum that starts as the int `0` and has numbers added to it is an int or a `number`, which would need a box on every
 * turn of its loop. Where each edge knows which of the two it brings, the variable stays bare and a flag tells them apart.
 */
import type { Func, Operand } from "@shapec/ir";
import { type Fact, type FunctionKinds, K } from "@shapec/passes";
import type { Variable } from "./variables.ts";

/** Whether the value is certainly an int, or certainly a bare `number`. */
export function isPlain({ kinds, bare }: Fact): boolean {
  return kinds === K.Int || (kinds === K.Float && bare);
}

/** The block parameters that are held in that way. */
export function flaggedParams(fn: Func, kinds: FunctionKinds, shared: ReadonlyMap<Operand, Variable>): Set<Operand> {
  const variableOf = (value: Operand): Operand | Variable => shared.get(value) ?? value;
  const mixed = new Set<Operand>();
  for (const { index, params } of fn.blocks) {
    for (const param of params) if (index > 0 && kinds.of(param).kinds === (K.Int | K.Float)) mixed.add(param);
  }
  if (mixed.size === 0) return mixed;
  const unfit = new Set<Operand | Variable>();
  for (const { exit } of fn.blocks) {
    for (const { target, args } of exit.edges) {
      target.params.forEach((param, i) => {
        if (!mixed.has(param)) return;
        const arg = args[i];
        const fact = kinds.of(arg);
        const isKnown = isPlain(fact) || (arg.op === "const" && fact.kinds === K.Float);
        if (!isKnown && !(mixed.has(arg) && variableOf(arg) === variableOf(param))) unfit.add(variableOf(param));
      });
    }
  }
  return new Set([...mixed].filter((param) => !unfit.has(variableOf(param))));
}
