/** The search box that chooses a function. */
import type { Listing } from "../data.ts";
import { byId, counted, element } from "./elements.ts";

const MAX_CHOICES = 100;

export class Picker {
  private readonly input = byId<HTMLInputElement>("search");
  private readonly box = byId("choices");
  private matches: number[] = [];
  private active = 0;
  private current = "";

  constructor(
    private readonly functions: readonly Listing[],
    private readonly choose: (position: number) => void,
  ) {
    const { input } = this;
    input.placeholder = `Search ${counted(functions.length, "function")}`;
    input.addEventListener("focus", () => {
      input.value = "";
      this.search();
    });
    input.addEventListener("blur", () => this.show(this.current));
    input.addEventListener("input", () => this.search());
    input.addEventListener("keydown", (event) => this.press(event));
    // A press on the list must not take the focus, which would close the list before the click.
    this.box.addEventListener("mousedown", (event) => event.preventDefault());
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === input) return;
      event.preventDefault();
      input.focus();
    });
  }

  show(name: string): void {
    this.current = name;
    this.input.value = name;
    this.input.ariaExpanded = "false";
    this.box.hidden = true;
  }

  /** Every word must be in the name or the label. The whole name comes first, then names that start so. */
  private search(): void {
    const query = this.input.value.replace(/[@"]/g, "").trim().toLowerCase();
    const words = query.split(/\s+/);
    const ranked: number[][] = [[], [], []];
    for (const [position, listing] of this.functions.entries()) {
      const name = listing.name.toLowerCase();
      const text = `${name} ${listing.label.toLowerCase()}`;
      if (words.every((word) => text.includes(word)))
        ranked[name === query ? 0 : name.startsWith(query) ? 1 : 2].push(position);
    }
    const all = ranked.flat();
    this.matches = all.slice(0, MAX_CHOICES);
    const rest = all.length === 0 ? "No function matches." : `${all.length - MAX_CHOICES} more: type to narrow them.`;
    this.box.replaceChildren(...this.matches.map((position) => this.option(position)));
    if (all.length === 0 || all.length > MAX_CHOICES) this.box.append(element("p", "nothing", rest));
    this.box.hidden = false;
    this.input.ariaExpanded = "true";
    this.activate(0);
  }

  private option(position: number): HTMLElement {
    const { name, label, changes, isRemoved } = this.functions[position];
    const about = `${name.endsWith(label) ? "" : `${label}, `}${counted(changes, "change")}${isRemoved ? ", removed" : ""}`;
    const option = element("div", "choice", element("span", "", name), element("span", "key", about));
    option.role = "option";
    option.addEventListener("click", () => this.pick(position));
    return option;
  }

  private activate(index: number): void {
    this.active = Math.max(0, Math.min(index, this.matches.length - 1));
    for (const [i, option] of [...this.box.querySelectorAll(".choice")].entries()) {
      option.ariaSelected = `${i === this.active}`;
      if (i === this.active) option.scrollIntoView({ block: "nearest" });
    }
  }

  private press(event: KeyboardEvent): void {
    if (event.key === "ArrowDown") this.activate(this.active + 1);
    else if (event.key === "ArrowUp") this.activate(this.active - 1);
    else if (event.key === "Enter" && this.matches.length > 0) this.pick(this.matches[this.active]);
    else if (event.key === "Escape") this.input.blur();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  private pick(position: number): void {
    this.input.blur();
    this.choose(position);
  }
}
