/** The keyboard in a list: up and down choose a row, left and right a value in it, and Enter clicks what is chosen. */
import type { List } from "./list.ts";

let cursors = 0;

export function addCursor<T>(list: List<T>): void {
  const { root } = list;
  const id = `cursor-${cursors++}`;
  const current = (): HTMLElement | null => root.querySelector(".cursor");

  function put(next: HTMLElement): void {
    current()?.removeAttribute("id");
    current()?.classList.remove("cursor");
    next.classList.add("cursor");
    next.id = id;
    root.setAttribute("aria-activedescendant", id);
  }

  function targetOf(key: string, from: HTMLElement): HTMLElement | undefined {
    const row = from.closest(".row") as HTMLElement;
    const stops = [row, ...row.querySelectorAll<HTMLElement>("[data-id]")];
    if (key === "ArrowRight") return stops[stops.indexOf(from) + 1];
    if (key === "ArrowLeft") return stops[stops.indexOf(from) - 1];
    const { page, length } = list;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -length, End: length }[key];
    return step === undefined ? undefined : list.rowAt(Math.max(0, Math.min(list.positionOf(row) + step, length - 1)));
  }

  root.addEventListener("focus", () => current() || (list.length > 0 && put(list.rowAt(list.top))));
  root.addEventListener("click", ({ target }) => {
    const clicked = (target as Element).closest<HTMLElement>("[data-id], .row");
    if (clicked) put(clicked);
  });
  root.addEventListener("keydown", (event) => {
    const from = current();
    if (!from || event.altKey || event.ctrlKey || event.metaKey) return;
    const next = targetOf(event.key, from);
    if (next) {
      put(next);
      next.scrollIntoView({ block: "nearest", inline: "nearest" });
    } else if (event.key === "Enter" || event.key === " ") from.click();
    else return;
    event.preventDefault();
  });
}
