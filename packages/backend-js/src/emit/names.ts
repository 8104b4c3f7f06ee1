/** Turns source names into identifiers that clash with nothing. None starts with `$`, which marks the back end's own. */

const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield undefined NaN Infinity Array Math host runtime`;

export function reservedWords(): string[] {
  return RESERVED.split(/\s+/);
}

export class Names {
  /** For each name in use, the suffix to try next. */
  private readonly taken = new Map<string, number>();

  constructor(private readonly isOuter: (name: string) => boolean) {}

  has(name: string): boolean {
    return this.taken.has(name) || this.isOuter(name);
  }

  /** `prefix` is not the user's. */
  fresh(wanted: string, prefix = ""): string {
    const words = wanted.replace(/\W+/g, "_").slice(0, 60);
    const base = prefix + (/^(\d|$)/.test(words) ? `_${words}` : words);
    let suffix = this.taken.get(base) ?? 2;
    let name = base;
    while (this.has(name)) name = `${base}_${suffix++}`;
    this.taken.set(name, 2).set(base, suffix);
    return name;
  }
}
