/** The playground's script. One worker compiles as the text changes, and another runs it when asked. */
import { byId, element } from "../../viewer/page/elements.ts";
import { offerThemes } from "../../viewer/page/theme.ts";
import type { Program, Reply, Tab } from "../messages.ts";
import { offsetOf, setText, sourceEditor, underline } from "./editors.ts";
import { Results } from "./results.ts";
import { CompilerThread } from "./thread.ts";

/** Set by the build: texts by their names. */
declare const EXAMPLES: Readonly<Record<string, string>>;

const TYPING_MS = 200;
/** A compilation that is out of date is waited for this long, since a new worker is slow to start. */
const PATIENCE_MS = 3000;

const level = byId<HTMLSelectElement>("level");
const engine = byId<HTMLSelectElement>("engine");
const examples = byId<HTMLSelectElement>("examples");
const input = byId<HTMLTextAreaElement>("input");
const output = byId("output");
const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
const editor = sourceEditor(byId("editor"), changed, run);
const results = new Results((line, column) => {
  editor.dispatch({ selection: { anchor: offsetOf(editor, line, column) }, scrollIntoView: true });
  editor.focus();
});
const compiler = new CompilerThread(compiled);
const runner = new CompilerThread(ran);

let view: Tab = "metadata";
let timer: number | undefined;
/** Whether the page has changed since the compiler was last asked. */
let isStale = false;
let askedAt = 0;

function program(): Program {
  return { text: editor.state.doc.toString(), level: Number(level.value) as Program["level"] };
}

function changed(): void {
  isStale = true;
  clearTimeout(timer);
  timer = setTimeout(refresh, TYPING_MS);
}

function refresh(): void {
  isStale = true;
  clearTimeout(timer);
  const state = { view, O: level.value, code: program().text, ...(input.value ? { input: input.value } : {}) };
  const hash = `#${new URLSearchParams(state)}`;
  if (hash !== location.hash) history.replaceState(null, "", hash);
  if (compiler.isBusy && performance.now() - askedAt < PATIENCE_MS) {
    timer = setTimeout(refresh, TYPING_MS / 2);
    return;
  }
  if (compiler.isBusy) compiler.stop();
  isStale = false;
  askedAt = performance.now();
  byId("results").ariaBusy = "true";
  void compiler.ask({ kind: "compile", ...program(), view, after: results.chosenRun });
}

function compiled(reply: Reply): void {
  if (isStale) return;
  byId("results").ariaBusy = "false";
  if (reply.kind === "crashed")
    results.showProblems([{ severity: "error", message: "", text: reply.text, range: undefined }]);
  if (reply.kind !== "compiled") return;
  underline(editor, reply.problems);
  results.show(view, reply);
}

function run(): void {
  if (runner.isBusy) runner.stop();
  output.replaceChildren();
  void runner.ask({ kind: "run", ...program(), engine: engine.value as "js" | "interpreter", input: input.value });
  showRunning("running\u2026");
}

function ran(reply: Reply): void {
  if (reply.kind === "compiled") return;
  if (reply.kind === "printed") {
    output.append(reply.text);
    return;
  }
  const failed = reply.kind === "crashed" || reply.failed;
  output.append(element("span", failed ? "refuted" : "key", reply.text));
  showRunning(failed ? "failed" : "done");
}

function showRunning(status: string): void {
  byId("status").textContent = status;
  byId<HTMLButtonElement>("stop").disabled = !runner.isBusy;
  output.scrollTop = output.scrollHeight;
}

function choose(name: string | null | undefined): void {
  const chosen = tabs.find(({ dataset }) => dataset.view === name) ?? tabs[0];
  view = chosen.dataset.view as Tab;
  for (const tab of tabs) {
    tab.ariaSelected = `${tab === chosen}`;
    byId(tab.dataset.view as string).hidden = tab !== chosen;
  }
  document.body.dataset.view = view;
  refresh();
}

/** A program from an address is compiled, but runs only when its reader says so. */
function followAddress(): void {
  const state = new URLSearchParams(location.hash.slice(1));
  setText(editor, state.get("code") ?? Object.values(EXAMPLES)[0]);
  level.value = /^[012]$/.test(state.get("O") ?? "") ? (state.get("O") as string) : "2";
  input.value = state.get("input") ?? "";
  choose(state.get("view"));
}

examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
examples.addEventListener("change", () => {
  setText(editor, EXAMPLES[examples.value]);
  examples.value = "";
});
for (const tab of tabs) tab.addEventListener("click", () => choose(tab.dataset.view));
for (const control of [level, byId("after"), input]) control.addEventListener("change", refresh);
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => {
  runner.stop();
  showRunning("stopped");
});
offerThemes(byId("theme"));
addEventListener("hashchange", followAddress);
followAddress();
