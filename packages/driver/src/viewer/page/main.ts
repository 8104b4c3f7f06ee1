/** The page's script. It shows one function at a time, and the address names it. */
import type { Note } from "../data.ts";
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
const picker = new Picker(functions, (position) => {
  location.hash = recording.addressOf(position);
  followAddress();
});
let view: View | undefined;

function followAddress(): void {
  const wanted = decoded(location.hash.slice(1));
  const named = functions.findIndex(({ name }) => name === wanted);
  const position = named < 0 ? initial : named;
  const unknown = named < 0 && wanted !== "" ? [element("span", "missed", `There is no function ${wanted}. `)] : [];
  byId("notice").replaceChildren(...unknown, ...inlinedNotice(recording, position));
  if (position === view?.position) return;
  highlights.clear();
  byId("versions").scrollLeft = 0;
  show(position);
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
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

function click(target: Element, { source, versions, remarks }: View): void {
  const heading = target.closest(".heading");
  if (heading) heading.ariaExpanded = `${!heading.parentElement?.classList.toggle("folded")}`;
  // Dragging over text to copy it is no click.
  if (getSelection()?.isCollapsed === false) return;
  const id = target.closest<HTMLElement>("[data-id]")?.dataset.id;
  const line = Number.parseInt(target.closest<HTMLElement>("[data-lines]")?.dataset.lines ?? "", 10);
  // The list under the pointer stays where it is.
  const reveal = <T>(list: List<T>, test: (item: T) => boolean): number =>
    list.root.contains(target) ? 0 : list.reveal(test);
  if (id !== undefined) {
    if (!highlights.toggleId(id)) return;
    for (const list of versions) reveal(list, ({ row: [text] }) => text.includes(id) && idsIn(text).includes(id));
  } else if (line >= 0 && highlights.toggleLine(line)) {
    const counts = versions.map((list) => reveal(list, ({ row }) => row.includes(line)));
    reveal(source, (row) => row === line);
    reveal(remarks, (remark) => remark.line === line);
    const most = Math.max(0, ...counts);
    if (most > 0 && !byId("versions").contains(target)) scrollToColumn(versions[counts.indexOf(most)].root);
  }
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
document.addEventListener("click", ({ target }) => view && click(target as Element, view));
document.addEventListener("keydown", ({ key }) => key === "Escape" && highlights.clear());
addEventListener("hashchange", followAddress);
followAddress();
