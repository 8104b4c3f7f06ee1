/** The page's script. It shows one function at a time, and the address names it. */

import type { Note } from "../data.ts";
import { addressOf, currentAddress } from "./address.ts";
import { labelOf } from "./blocks.ts";
import type { MarkedRow } from "./changes.ts";
import { type SourceRow, sourceColumn, versionColumns } from "./columns.ts";
import { addCursor } from "./cursor.ts";
import { byId, element } from "./elements.ts";
import { Highlights } from "./highlights.ts";
import type { List } from "./list.ts";
import { factsPanel, inlinedNotice, nothing, remarkList, timesPanel } from "./panels.ts";
import { Picker } from "./picker.ts";
import { Recording } from "./recording.ts";
import { idsIn } from "./syntax.ts";
import { offerThemes } from "./theme.ts";

interface View {
  readonly position: number;
  readonly source: List<SourceRow>;
  readonly versions: readonly List<MarkedRow>[];
  readonly remarks: List<Note>;
}

const recording = new Recording(byId("data").textContent ?? "");
const { functions, title, initial } = recording.index;
const highlights = new Highlights();
const showRemoved = byId<HTMLInputElement>("show-removed");
const picker = new Picker(functions, goTo);
let view: View | undefined;
let followed: string | undefined;

function goTo(position: number): void {
  location.hash = addressOf(functions[position]);
  followAddress();
}

function followAddress(): void {
  if (location.hash === followed) return;
  const address = currentAddress();
  const named = functions.findIndex(({ name }) => name === address.name);
  if (named >= 0 && addressOf(address).startsWith("#@") && !location.hash.startsWith("#@")) {
    // The browser has taken the name for that of one of the page's parts.
    history.replaceState(
      null,
      "",
      location.href.replace(/#.*/, () => addressOf(address)),
    );
    requestAnimationFrame(() => {
      (document.activeElement as HTMLElement | null)?.blur();
      scrollTo(0, 0);
    });
  }
  followed = location.hash;
  const position = named < 0 ? initial : named;
  const unknown =
    named < 0 && address.name !== "" ? [element("span", "missed", `There is no function ${address.name}. `)] : [];
  byId("notice").replaceChildren(...unknown, ...inlinedNotice(recording, position));
  if (position !== view?.position) {
    highlights.clear();
    byId("versions").scrollLeft = 0;
    show(position);
  }
  const copied = functions.find(({ name }) => name === address.inlined)?.lines;
  if (copied && view) showCopy(copied, view);
}

/** Lights the rows that came from these lines by way of a call, and goes to the first column that has any. */
function showCopy([first, last]: readonly [number, number], { source, versions }: View): void {
  const isCopied = ({ row: [, ...lines] }: MarkedRow): boolean =>
    lines.slice(0, -1).some((line) => line >= first && line <= last);
  highlights.clear();
  highlights.markLines(first, last);
  source.reveal((row) => row === first);
  const [column] = versions.filter((list) => list.reveal(isCopied) > 0);
  if (column) scrollToColumn(column.root);
}

function show(position: number): void {
  for (const list of view ? [view.source, view.remarks, ...view.versions] : []) list.dispose();
  const detail = recording.detailOf(position);
  const source = sourceColumn(recording, position, detail);
  const versions = versionColumns(recording, detail);
  const remarks = remarkList(recording, detail);
  byId("source").replaceChildren(source.heading, source.list.root);
  byId("source").classList.remove("folded");
  byId("versions").replaceChildren(
    ...versions.map(({ heading, list }) => element("section", "column", heading, list.root)),
  );
  byId("facts").replaceChildren(...factsPanel(recording, detail));
  byId("remarks").replaceChildren(element("h2", "", "Remarks"), detail.remarks.length > 0 ? remarks.root : nothing());
  picker.show(functions[position].name);
  document.title = `${functions[position].name} in ${title}`;
  view = { position, source: source.list, versions: versions.map(({ list }) => list), remarks };
  addCursor(source.list);
  addCursor(remarks);
  view.versions.forEach(addCursor);
  if (!showRemoved.checked) filterRows();
}

function filterRows(): void {
  for (const list of view?.versions ?? []) list.filter(({ mark }) => showRemoved.checked || mark !== "removed");
}

function click({ target: clicked, detail }: MouseEvent, shown: View): void {
  const target = clicked as Element;
  const heading = target.closest(".heading");
  if (heading) heading.ariaExpanded = `${!heading.parentElement?.classList.toggle("folded")}`;
  // Dragging over text to copy it is no click. One made with the keyboard has no count.
  if (detail > 0 && getSelection()?.isCollapsed === false) return;
  const id = target.closest<HTMLElement>("[data-id]")?.dataset.id;
  const line = Number.parseInt(target.closest<HTMLElement>("[data-lines]")?.dataset.lines ?? "", 10);
  if (id?.startsWith("b")) {
    highlights.toggleId(id);
    // Also in the list that was clicked: that is how to follow a branch.
    for (const list of shown.versions) list.reveal(({ row: [text] }) => labelOf(text) === id);
  } else if (id !== undefined) {
    if (!highlights.toggleId(id)) return;
    for (const list of shown.versions.filter(({ root }) => !root.contains(target)))
      list.reveal(({ row: [text] }) => text.includes(id) && idsIn(text).includes(id));
  } else if (line >= 0 && highlights.toggleLine(line) && !followLine(line, target, shown)) {
    // This function has no code of that line, but the one that the line is in may have.
    const owner = recording.functionAt(line);
    if (!shown.source.root.contains(target) || owner < 0 || owner === shown.position) return;
    goTo(owner);
    highlights.toggleLine(line);
    followLine(line, target, view as View);
    view?.source.root.focus({ preventScroll: true });
  }
}

/** Gives whether any column has a row of the line. The list under the pointer stays where it is. */
function followLine(line: number, target: Element, { source, versions, remarks }: View): boolean {
  const reveal = <T>(list: List<T>, test: (item: T) => boolean): number =>
    list.root.contains(target) ? 0 : list.reveal(test);
  const counts = versions.map((list) => reveal(list, ({ row }) => row.includes(line)));
  reveal(source, (row) => row === line);
  reveal(remarks, (remark) => remark.line === line);
  const most = Math.max(0, ...counts);
  if (most > 0 && !byId("versions").contains(target)) scrollToColumn(versions[counts.indexOf(most)].root);
  return most > 0;
}

/** Only sideways: where the panels are stacked, the page must not jump away from what was clicked. */
function scrollToColumn(column: HTMLElement): void {
  const strip = byId("versions");
  const [inner, outer] = [column.getBoundingClientRect(), strip.getBoundingClientRect()];
  strip.scrollLeft += Math.min(inner.left - outer.left, Math.max(0, inner.right - outer.right));
}

byId("title").textContent = title;
byId("times").replaceChildren(...timesPanel(recording.index));
offerThemes(byId("theme"));
showRemoved.addEventListener("change", filterRows);
document.addEventListener("click", (event) => view && click(event, view));
// The browser leaves a column where it is if any edge of it shows. A press of the mouse must not move what it is on.
byId("versions").addEventListener("focusin", ({ target }) => {
  const column = (target as Element).closest<HTMLElement>(".column");
  if (column && (target as Element).matches(":focus-visible")) scrollToColumn(column);
});
// Going back may restore the box without saying that it changed.
addEventListener("pageshow", filterRows);
addEventListener("popstate", () => setTimeout(filterRows));
document.addEventListener("keydown", ({ key }) => key === "Escape" && highlights.clear());
addEventListener("hashchange", followAddress);
followAddress();
