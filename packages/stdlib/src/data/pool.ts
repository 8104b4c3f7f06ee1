/** Lets equal strings be one, where a program is likely to keep very many. It gives up once they prove to vary. */
export class StringPool {
  private known: Map<string, string> | undefined = new Map();

  oneOf(text: string): string {
    const { known } = this;
    if (known === undefined || text.length > 100) return text;
    const same = known.get(text);
    if (same === undefined && known.set(text, text).size > 10_000) this.known = undefined;
    return same ?? text;
  }
}
