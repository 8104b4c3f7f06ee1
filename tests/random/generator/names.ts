/** Names that are fine in Shape, and mean something to JavaScript or to the runtime of generated code. */
import type { Choices } from "./choices.ts";

const words = (text: string): readonly string[] => text.trim().split(/\s+/);

const LOWERCASE = words(`
  process globalThis console undefined eval require module exports then constructor prototype __proto__ valueOf class new
  delete typeof yield static default switch void with host runtime share claim isTruthy opAdd layout captures entry v1_2
`);

/** Before a `{`, a variable with such a name would start a struct. */
const CAPITALIZED = words(`
  Symbol Error RangeError Object Reflect Math Number Boolean BigInt Map WeakMap URL JSON Promise Float Launcher Failure
`);

/** These are used again and again, so that they shadow each other and meet when functions are inlined. */
const REUSED = words("a value arguments this cache");

export class Names {
  private readonly taken = new Set<string>();

  /** `percent` of the names are awkward. */
  constructor(
    private readonly choose: Choices,
    private readonly percent: number,
  ) {}

  variable(id: number, mayShadow: boolean): string {
    const reused = this.choose.of(REUSED);
    return this.choose.chance(this.percent) && mayShadow ? reused : this.unique(LOWERCASE, `v${id}`);
  }

  function(id: number): string {
    return this.unique(this.choose.chance(60) ? CAPITALIZED : LOWERCASE, `f${id}`);
  }

  reserve(name: string): void {
    this.taken.add(name);
  }

  private unique(pool: readonly string[], plain: string): string {
    const awkward = this.choose.of(pool);
    const name = this.choose.chance(this.percent) && !this.taken.has(awkward) ? awkward : plain;
    this.reserve(name);
    return name;
  }
}
