import type { Param } from "@shapec/syntax";

/** What a program does with a variable anywhere in its scope. */
export const Usage = {
  /** It is assigned as a whole. */
  Reassigned: 1,
  /** A part of it is assigned, or it is pushed to, here or by a function that it is passed to. */
  Mutated: 2,
  /** A closure changes it. */
  Shared: 4,
  /** It is a top-level variable that a function names. */
  Global: 8,
} as const;

export const CHANGED: number = Usage.Reassigned | Usage.Mutated;

/** A variable, as far as its usage goes. Lowering must know that before it meets the uses. */
export interface Usable {
  /** Flags of `Usage`. */
  uses: number;
  /** For a parameter that may be a reference: the variables that are passed to it. */
  passed: Passing[] | undefined;
}

interface Passing {
  readonly argument: Usable;
  /** What the argument gains if the parameter turns out to be written through. */
  readonly flags: number;
  /** The uses of the parameter that write through. */
  readonly trigger: number;
}

/** Changing a reference parameter changes what is passed to it, and so on up the callers. */
export function addUses(variable: Usable, flags: number): void {
  if ((variable.uses & flags) === flags) return;
  if (!variable.passed) {
    variable.uses |= flags;
    return;
  }
  const work = [{ argument: variable, flags }];
  for (let next = work.pop(); next; next = work.pop()) {
    const { argument } = next;
    if ((argument.uses & next.flags) === next.flags) continue;
    argument.uses |= next.flags;
    for (const passing of argument.passed ?? []) if (argument.uses & passing.trigger) work.push(passing);
  }
}

export function notePassing(parameter: Usable, passing: Passing): void {
  if (parameter.uses & passing.trigger) addUses(passing.argument, passing.flags);
  else if (parameter.passed) parameter.passed.push(passing);
  else parameter.passed = [passing];
}

/**
 * The uses of a parameter that its caller sees. An unannotated parameter of a named function is a reference if the
 * function changes a part of it, which shows that it is no scalar.
 */
export function writesThrough(param: Param, infers: boolean): number {
  if (param.pattern.kind !== "name") return 0;
  if (param.passing === "&" || param.passing === "&mut") return CHANGED;
  return infers && param.type === undefined ? Usage.Mutated : 0;
}
