/** What has been clicked, as style rules, so that rows which are drawn later are highlighted too. */
import { byId } from "./elements.ts";

/** As many as the style sheet has `--pick-N` colours. */
const COLOURS = 5;

export class Highlights {
  /** The colour of each selector. */
  private readonly chosen = new Map<string, number>();

  /** A value or a block. Gives whether it is now highlighted. */
  toggleId(id: string): boolean {
    return this.toggle(`.row [data-id="${id}"]`);
  }

  toggleLine(line: number): boolean {
    return this.toggle(`.list .row[data-lines~="${line}"]`);
  }

  /** All of these in one colour. */
  markLines(first: number, last: number): void {
    const selectors = Array.from({ length: last - first + 1 }, (_, i) => `.list .row[data-lines~="${first + i}"]`);
    this.toggle(selectors.join(", "));
  }

  clear(): void {
    this.chosen.clear();
    this.apply();
  }

  private toggle(selector: string): boolean {
    const isNew = !this.chosen.delete(selector);
    if (isNew) {
      const used = new Set(this.chosen.values());
      let colour = 0;
      while (used.has(colour)) colour++;
      this.chosen.set(selector, colour);
    }
    this.apply();
    return isNew;
  }

  private apply(): void {
    const rules = [...this.chosen].map(
      ([selector, colour]) => `${selector} { background: var(--pick-${colour % COLOURS}) }`,
    );
    byId("highlights").textContent = rules.join("\n");
  }
}
