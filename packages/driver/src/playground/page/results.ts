/** The panels that show what the compiler made of the program. */
import { byId, element } from "../../viewer/page/elements.ts";
import type { Compiled, FunctionSummary, Problem, Tab } from "../messages.ts";
import { GRAMMARS, listing, setText } from "./editors.ts";

type GoTo = (line: number, column?: number) => void;

export class Results {
  private readonly ir = listing(byId("ir-text"), "IR", GRAMMARS.ir);
  private readonly javascript = listing(byId("javascript"), "JavaScript", GRAMMARS.javascript);
  private readonly after = byId<HTMLSelectElement>("after");
  private frame: HTMLIFrameElement | undefined;

  constructor(private readonly goTo: GoTo) {}

  /** The run of a pass whose IR is wanted. */
  get chosenRun(): number | undefined {
    return this.after.value === "" ? undefined : Number(this.after.value);
  }

  show(view: Tab, { problems, declared, runs, text }: Compiled): void {
    this.showProblems(problems);
    // What the last good program gave stays, dimmed, so that typing does not make the panel flicker.
    byId(view).classList.toggle("stale", text === undefined && view !== "metadata");
    if (view === "metadata") this.showDeclared(declared);
    if (text === undefined) return;
    if (view === "javascript") setText(this.javascript, text);
    if (view === "passes") this.showPasses(text);
    if (view !== "ir") return;
    const chosen = this.chosenRun ?? Infinity;
    const options = runs.map((pass, i) => new Option(`${i}. ${pass}`, `${i}`));
    this.after.replaceChildren(...options, new Option("all passes", ""));
    this.after.value = chosen < runs.length ? `${chosen}` : "";
    setText(this.ir, text);
  }

  showProblems(problems: readonly Problem[]): void {
    const entries = problems.map(({ severity, text, range }) => {
      const entry = element("button", `problem ${severity}`, text);
      if (range) entry.addEventListener("click", () => this.goTo(range[0], range[1]));
      return entry;
    });
    byId("problems").replaceChildren(...(entries.length > 0 ? entries : [element("p", "nothing", "No problems.")]));
  }

  private showDeclared(declared: readonly FunctionSummary[]): void {
    const fact = (key: string, value: Node | string): HTMLElement =>
      element("div", "fact", element("span", "key", key), element("span", "", value));
    const entries = declared.map(({ name, line, verdict, effects, fields }) => {
      const heading = element("button", "heading", element("h2", "", name), element("span", "", `line ${line}`));
      heading.addEventListener("click", () => this.goTo(line));
      const facts = [
        ...(verdict ? [fact("purity", element("b", verdict, verdict))] : []),
        ...(effects ? [fact("effects", effects.join(", ") || "none")] : []),
        ...fields.map(([key, value]) => fact(key, value)),
      ];
      return element("article", "", heading, element("div", "facts", ...facts));
    });
    const none = element("p", "nothing", "The program has no functions and no annotations.");
    byId("metadata").replaceChildren(...(entries.length > 0 ? entries : [none]));
  }

  /** The page of `opt --html`, on the function that it was showing. A new frame adds nothing to the history. */
  private showPasses(html: string): void {
    const old = this.frame;
    const hash = old?.contentWindow?.location.hash ?? "";
    const src = URL.createObjectURL(new Blob([html], { type: "text/html" })) + hash;
    this.frame = Object.assign(document.createElement("iframe"), { title: "The passes", src });
    byId("passes").replaceChildren(this.frame);
    if (old) URL.revokeObjectURL(old.src.replace(/#.*/, ""));
  }
}
