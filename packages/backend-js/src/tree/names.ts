/**
 * Turns source names into identifiers that clash with nothing. What the module declares ends in `$`, as no global,
 * reserved word or name of the runtime does. A local has no `$`, and avoids the reserved words and every outer name that
 * its function mentions. That leaves the names that start with `$` to the back end.
 */

const RESERVED: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield undefined NaN Infinity Array`.split(/\s+/),
);

const MAX_LENGTH = 60;

export class Names {
  /** For each name in use, the number to try next. */
  private readonly taken = new Map<string, number>();

  constructor(private readonly isOuter: (name: string) => boolean) {}

  has(name: string): boolean {
    return this.taken.has(name) || RESERVED.has(name) || this.isOuter(name);
  }

  /** `prefix` and `suffix` are not the user's. */
  fresh(wanted: string, prefix = "", suffix = ""): string {
    const stem = prefix + (/^[A-Za-z_]\w*$/.test(wanted) ? wanted.slice(0, MAX_LENGTH) : asIdentifier(wanted));
    const plain = stem + suffix;
    let number = this.taken.get(plain) ?? 2;
    let name = plain;
    while (this.has(name)) name = `${stem}_${number++}${suffix}`;
    this.taken.set(name, 2);
    if (name !== plain) this.taken.set(plain, number);
    return name;
  }
}

function asIdentifier(text: string): string {
  const words = text.replace(/\W+/g, "_").slice(0, MAX_LENGTH);
  return /^(\d|$)/.test(words) ? `_${words}` : words;
}
