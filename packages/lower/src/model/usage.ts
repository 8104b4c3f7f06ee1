import type { Name, Param } from "@shapec/syntax";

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

interface Passing {
  readonly argument: Name;
  /** What the argument gains if the parameter turns out to be written through. */
  readonly flags: number;
  /** The uses of the parameter that write through. */
  readonly trigger: number;
}

/** How each variable is used, by the name in its declaration. Lowering needs this before it meets the uses. */
export class UsageTable {
  private readonly flags = new Map<Name, number>();
  /** The variables that are passed to each parameter which may be a reference. */
  private readonly passed = new Map<Name, Passing[]>();

  of(declaration: Name): number {
    return this.flags.get(declaration) ?? 0;
  }

  /** Changing a reference parameter changes what is passed to it, and so on up the callers. */
  add(declaration: Name, flags: number): void {
    const known = this.of(declaration);
    if ((known & flags) === flags) return;
    if (!this.passed.has(declaration)) {
      this.flags.set(declaration, known | flags);
      return;
    }
    const work = [{ argument: declaration, flags }];
    for (let next = work.pop(); next; next = work.pop()) {
      const old = this.of(next.argument);
      const now = old | next.flags;
      if (now === old) continue;
      this.flags.set(next.argument, now);
      for (const passing of this.passed.get(next.argument) ?? []) if (now & passing.trigger) work.push(passing);
    }
  }

  pass(parameter: Name, passing: Passing): void {
    if (this.of(parameter) & passing.trigger) {
      this.add(passing.argument, passing.flags);
      return;
    }
    const list = this.passed.get(parameter);
    if (list) list.push(passing);
    else this.passed.set(parameter, [passing]);
  }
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
