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

const IDENTIFIER = /^[A-Za-z_]\w*$/;
const DOLLAR = "$".charCodeAt(0);

interface Use {
  readonly isReserved: boolean;
  /** The name is taken only while this is the current one. */
  generation: number;
  /** The number to try next. */
  next: number;
}

export class Names {
  private readonly uses = new Map<string, Use>();
  private generation = 0;

  /** `reserved` are more words to avoid. */
  constructor(private readonly reserved?: ReadonlySet<string>) {}

  /** Frees all names. Most will be wanted again, so their entries stay. */
  forget(): void {
    this.generation++;
  }

  /** Keeps locals from hiding an outer name. */
  avoid(name: string): void {
    if (name.charCodeAt(name.length - 1) !== DOLLAR) this.take(this.useOf(name));
  }

  /** `suffix` is not the user's. */
  fresh(wanted: string, suffix = ""): string {
    const stem = wanted.length <= MAX_LENGTH && IDENTIFIER.test(wanted) ? wanted : asIdentifier(wanted);
    let name = stem + suffix;
    const plain = this.useOf(name);
    for (let use = plain; !this.take(use); use = this.useOf(name)) name = `${stem}_${plain.next++}${suffix}`;
    return name;
  }

  private useOf(name: string): Use {
    let use = this.uses.get(name);
    if (!use) {
      use = { isReserved: RESERVED.has(name) || this.reserved?.has(name) === true, generation: -1, next: 2 };
      this.uses.set(name, use);
    }
    return use;
  }

  /** Gives whether the name was free. */
  private take(use: Use): boolean {
    if (use.generation === this.generation) return false;
    use.generation = this.generation;
    use.next = 2;
    return !use.isReserved;
  }
}

function asIdentifier(text: string): string {
  const words = text.replace(/\W+/g, "_").slice(0, MAX_LENGTH);
  return /^(\d|$)/.test(words) ? `_${words}` : words;
}
