/** A scrolling list of rows of one height. Only those near the screen exist, so a list may be any length. */
import { element } from "./elements.ts";

/** As `--row` in the style sheet. */
const ROW_HEIGHT = 18;
const CHUNK = 200;
/** In characters. A longer row is reached by scrolling. */
const MAX_WIDTH = 56;

export class List<T> {
  readonly root: HTMLElement;
  private readonly observer: IntersectionObserver;

  constructor(
    private readonly items: readonly T[],
    draw: (item: T) => HTMLElement,
    widthOf?: (item: T) => number,
  ) {
    const sheet = element("div", "sheet");
    this.root = element("div", "list", sheet);
    if (widthOf) {
      const width = items.reduce((widest, item) => Math.max(widest, widthOf(item)), 0);
      sheet.style.minWidth = `${width}ch`;
      this.root.style.setProperty("--width", `${Math.min(width, MAX_WIDTH)}ch`);
    }
    const starts = new Map<Element, number>();
    const fill = (chunk: Element): void => {
      const start = starts.get(chunk) ?? 0;
      if (!chunk.firstChild) chunk.append(...items.slice(start, start + CHUNK).map(draw));
    };
    const update = (entries: IntersectionObserverEntry[]): void => {
      for (const { target, isIntersecting } of entries) {
        if (isIntersecting) fill(target);
        else target.replaceChildren();
      }
    };
    this.observer = new IntersectionObserver(update, { root: this.root, rootMargin: "100% 0px" });
    for (let start = 0; start < items.length; start += CHUNK) {
      const chunk = sheet.appendChild(element("div", ""));
      chunk.style.height = `${Math.min(CHUNK, items.length - start) * ROW_HEIGHT}px`;
      starts.set(chunk, start);
      if (start === 0) fill(chunk);
      if (items.length > CHUNK) this.observer.observe(chunk);
    }
  }

  /** Scrolls to the first row that passes the test, unless one that does is in view. */
  reveal(test: (item: T) => boolean): void {
    const { scrollTop, clientHeight } = this.root;
    const inView = this.items.slice(Math.ceil(scrollTop / ROW_HEIGHT), (scrollTop + clientHeight) / ROW_HEIGHT);
    const position = inView.some(test) ? -1 : this.items.findIndex(test);
    if (position >= 0) this.root.scrollTop = position * ROW_HEIGHT - clientHeight / 3;
  }

  dispose(): void {
    this.observer.disconnect();
  }
}
