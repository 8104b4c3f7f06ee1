/** The page's script. It shows one function at a time, and the address names it. */
import type { Note } from "../data.ts";
import type { MarkedRow } from "./changes.ts";
import { type SourceRow, sourceColumn, versionColumns } from "./columns.ts";
import { byId, element } from "./elements.ts";
import { Highlights } from "./highlights.ts";
import type { List } from "./list.ts";
import { factsPanel, nothing, remarkList, timesPanel } from "./panels.ts";
import { Picker } from "./picker.ts";
import { Program } from "./program.ts";
import { idsIn } from "./syntax.ts";

interface View {
  readonly position: number;
  readonly source: List<SourceRow>;
  readonly versions: readonly List<MarkedRow>[];
  readonly remarks: List<Note>;
}

const program = new Program(byId("data").textContent ?? "");
const { functions, title, initial } = program.index;
const highlights = new Highlights();
const showRemoved = byId<HTMLInputElement>("show-removed");
const picker = new Picker(functions, (position) => {
  location.hash = fragmentOf(position);
  followAddress();
});
let view: View | undefined;

function fragmentOf(position: number): string {
  return `#${encodeURIComponent(functions[position].name)}`;
}

function followAddress(): void {
  const named = functions.findIndex((_, position) => fragmentOf(position) === location.hash);
  const position = named < 0 ? initial : named;
  if (position === view?.position) return;
  highlights.clear();
  byId("versions").scrollLeft = 0;
  show(position);
}

function show(position: number): void {
  for (const list of view ? [view.source, view.remarks, ...view.versions] : []) list.dispose();
  const detail = program.detailOf(position);
  const source = sourceColumn(program, position, detail);
  const versions = versionColumns(program, detail, showRemoved.checked);
  const remarks = remarkList(program, detail);
  byId("source").replaceChildren(source.heading, source.list.root);
  byId("versions").replaceChildren(
    ...versions.map(({ heading, list }) => element("section", "column", heading, list.root)),
  );
  byId("facts").replaceChildren(...factsPanel(program, detail));
  byId("remarks").replaceChildren(element("h2", "", "Remarks"), detail.remarks.length > 0 ? remarks.root : nothing());
  picker.show(functions[position].name);
  document.title = `${functions[position].name} in ${title}`;
  view = { position, source: source.list, versions: versions.map(({ list }) => list), remarks };
}

function click(target: Element, { source, versions, remarks }: View): void {
  target.closest(".heading")?.parentElement?.classList.toggle("folded");
  // Dragging over text to copy it is no click.
  if (getSelection()?.isCollapsed === false) return;
  const id = target.closest<HTMLElement>("[data-id]")?.dataset.id;
  const line = Number.parseInt(target.closest<HTMLElement>("[data-lines]")?.dataset.lines ?? "", 10);
  if (id !== undefined) {
    if (!highlights.toggleId(id)) return;
    for (const list of versions) list.reveal(({ row: [text] }) => text.includes(id) && idsIn(text).includes(id));
  } else if (line >= 0 && highlights.toggleLine(line)) {
    for (const list of versions) list.reveal(({ row }) => row.includes(line));
    source.reveal((row) => row === line);
    remarks.reveal((remark) => remark.line === line);
  }
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

byId("title").textContent = title;
byId("times").replaceChildren(...timesPanel(program.index));
byId("theme").addEventListener("click", switchTheme);
showRemoved.addEventListener("change", () => view && show(view.position));
document.addEventListener("click", ({ target }) => view && click(target as Element, view));
document.addEventListener("keydown", ({ key }) => key === "Escape" && highlights.clear());
addEventListener("hashchange", followAddress);
followAddress();
