/** What stands under the columns: metadata and purity, remarks, and pass times. */
import type { Detail, Field, Index, Note } from "../data.ts";
import { onLines } from "./columns.ts";
import { counted, duration, element } from "./elements.ts";
import { List } from "./list.ts";
import type { Program } from "./program.ts";

const MAX_CALLS = 200;

export function factsPanel(program: Program, { metadata, calls, purity }: Detail): Node[] {
  const entry = (key: string, ...value: (Node | string)[]): HTMLElement =>
    element("div", "fact", element("span", "key", key), element("span", "", ...value));
  const joined = (fields: readonly Field[]): string => fields.map(([key, value]) => `${key}: ${value}`).join(", ");
  const entries = [
    ...(purity ? [entry("purity", element("b", purity.verdict, purity.verdict), `: it ${purity.reason}`)] : []),
    ...metadata.map(([key, value]) => entry(key, value)),
    ...calls.slice(0, MAX_CALLS).map((call) => entry(`call, ${program.placeOf(call.line)}`, joined(call.metadata))),
    ...(calls.length > MAX_CALLS ? [entry("", `and ${counted(calls.length - MAX_CALLS, "more call")}`)] : []),
  ];
  return [element("h2", "", "Metadata"), entries.length > 0 ? element("div", "list facts", ...entries) : nothing()];
}

export function remarkList(program: Program, { remarks }: Detail): List<Note> {
  return new List(remarks, ({ pass, kind, message, line }) => {
    const parts = [
      element("span", "key", program.placeOf(line)),
      element("b", kind, kind),
      element("span", "key", pass),
    ];
    const row = onLines(element("div", "row remark", ...parts, message), [line]);
    row.title = message;
    return row;
  });
}

export function timesPanel({ runs }: Index): Node[] {
  const totals = new Map<string, { ms: number; count: number }>();
  for (const { pass, ms } of runs) {
    const total = totals.get(pass) ?? { ms: 0, count: 0 };
    totals.set(pass, { ms: total.ms + ms, count: total.count + 1 });
  }
  const slowestFirst = [...totals].sort(([, a], [, b]) => b.ms - a.ms);
  const rows = slowestFirst.map(([pass, { ms, count }]) => {
    const bar = element("i", "");
    bar.style.width = `${(100 * ms) / (slowestFirst[0][1].ms || 1)}%`;
    const cells = [pass, `\u00d7${count}`, bar, duration(ms)];
    return element("div", "time", ...cells.map((cell) => element("span", "", cell)));
  });
  const whole = duration(runs.reduce((sum, { ms }) => sum + ms, 0));
  return [element("h2", "", "Pass times", element("span", "", `${whole} in all`)), element("div", "list", ...rows)];
}

export function nothing(): HTMLElement {
  return element("p", "nothing", "None for this function.");
}
