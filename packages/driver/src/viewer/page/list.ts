/** A scrolling list. Only the rows near the screen exist, so a list may be any length. */
import { element } from "./elements.ts";

/** As `--row` in the style sheet. A row that wraps is higher. */
const ROW_HEIGHT = 18;
const CHUNK = 200;
/** In characters. A longer row is reached by scrolling. */
const MAX_WIDTH = 56;

export class List<T> {
  readonly root: HTMLElement;
  private items: readonly T[] = [];
  private readonly sheet = element("div", "sheet");
  private readonly starts = new Map<Element, number>();
  private readonly observer: IntersectionObserver;

  constructor(
    label: string,
    private readonly all: readonly T[],
    private readonly draw: (item: T) => HTMLElement,
    widthOf?: (item: T) => number,
  ) {
    this.root = Object.assign(element("div", "list", this.sheet), { role: "listbox", ariaLabel: label, tabIndex: 0 });
    if (widthOf) {
      const width = all.reduce((widest, item) => Math.max(widest, widthOf(item)), 0);
      this.sheet.style.minWidth = `${width}ch`;
      this.root.style.setProperty("--width", `${Math.min(width, MAX_WIDTH)}ch`);
    }
    const update = (entries: IntersectionObserverEntry[]): void => {
      for (const { target, isIntersecting, boundingClientRect } of entries) {
        if (isIntersecting) this.fill(target as HTMLElement);
        else if (!target.querySelector(".cursor")) this.empty(target as HTMLElement, boundingClientRect.height);
      }
    };
    this.observer = new IntersectionObserver(update, { root: this.root, rootMargin: "100% 0px" });
    this.lay(all);
  }

  get length(): number {
    return this.items.length;
  }

  /** How many rows fit on the screen. */
  get page(): number {
    return Math.floor(this.root.clientHeight / ROW_HEIGHT);
  }

  /** The first row on the screen. */
  get top(): number {
    return Math.min(Math.floor(this.root.scrollTop / ROW_HEIGHT), this.length - 1);
  }

  rowAt(position: number): HTMLElement {
    const chunk = this.sheet.children[Math.floor(position / CHUNK)] as HTMLElement;
    this.fill(chunk);
    return chunk.children[position % CHUNK] as HTMLElement;
  }

  positionOf(row: Element): number {
    const chunk = row.parentElement as HTMLElement;
    return (this.starts.get(chunk) ?? 0) + [...chunk.children].indexOf(row);
  }

  /** Shows only the items that pass the test. What is at the top of the screen stays there. */
  filter(test: (item: T) => boolean): void {
    const { scrollTop, scrollLeft } = this.root;
    const above = this.all.slice(0, Math.max(0, this.all.indexOf(this.items[this.top])));
    const items = this.all.filter(test);
    if (items.length === this.items.length && items.every((item, i) => item === this.items[i])) return;
    this.lay(items);
    const top = scrollTop === 0 ? 0 : above.filter(test).length * ROW_HEIGHT + (scrollTop % ROW_HEIGHT);
    this.root.scrollTo(scrollLeft, top);
  }

  /** Scrolls so that the rows that pass the test are in view, or the first of them are. Returns their number. */
  reveal(test: (item: T) => boolean): number {
    const first = this.items.findIndex(test);
    if (first < 0) return 0;
    const last = this.rowAt(this.items.findLastIndex(test));
    const [top, bottom] = [this.rowAt(first).offsetTop, last.offsetTop + last.offsetHeight];
    const { scrollTop, clientHeight } = this.root;
    if (top < scrollTop || bottom > scrollTop + clientHeight) {
      this.root.scrollTop = top - Math.max(0, clientHeight - (bottom - top)) / 3;
    }
    return this.items.filter(test).length;
  }

  dispose(): void {
    this.observer.disconnect();
  }

  private lay(items: readonly T[]): void {
    this.items = items;
    this.observer.disconnect();
    this.starts.clear();
    this.sheet.replaceChildren();
    for (let start = 0; start < items.length; start += CHUNK) {
      const chunk = this.sheet.appendChild(element("div", ""));
      this.starts.set(chunk, start);
      if (start === 0) this.fill(chunk);
      else this.empty(chunk, Math.min(CHUNK, items.length - start) * ROW_HEIGHT);
      if (items.length > CHUNK) this.observer.observe(chunk);
    }
  }

  private fill(chunk: HTMLElement): void {
    if (chunk.firstChild) return;
    const start = this.starts.get(chunk) ?? 0;
    const rows = this.items
      .slice(start, start + CHUNK)
      .map((item) => Object.assign(this.draw(item), { role: "option" }));
    chunk.append(...rows);
    chunk.style.height = "";
  }

  /** In a folded column nothing has a height to keep. */
  private empty(chunk: HTMLElement, height: number): void {
    if (height === 0) return;
    chunk.style.height = `${height}px`;
    chunk.replaceChildren();
  }
}
