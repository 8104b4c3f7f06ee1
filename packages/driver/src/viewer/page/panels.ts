/** What stands under the columns: metadata and purity, remarks, and pass times. */

import type { Detail, Field, Index, Note } from "../data.ts";
import { addressOf } from "./address.ts";
import { onLines } from "./columns.ts";
import { counted, duration, element } from "./elements.ts";
import { List } from "./list.ts";
import type { Recording } from "./recording.ts";

const MAX_CALLS = 200;
const MAX_HOSTS = 20;

export function inlinedNotice(recording: Recording, position: number): (Node | string)[] {
  const { functions } = recording.index;
  const { name, hosts } = functions[position];
  if (hosts.length === 0) return [];
  const links = hosts.slice(0, MAX_HOSTS).flatMap((host, i) => {
    const link = Object.assign(element("a", "", functions[host].name), {
      href: addressOf({ name: functions[host].name, inlined: name }),
    });
    return i === 0 ? [link] : [", ", link];
  });
  return [
    `${name} was inlined into `,
    ...links,
    hosts.length > MAX_HOSTS ? ` and ${hosts.length - MAX_HOSTS} more.` : ".",
  ];
}

export function factsPanel(recording: Recording, { metadata, calls, purity }: Detail): Node[] {
  const entry = (key: string, ...value: (Node | string)[]): HTMLElement =>
    element("div", "fact", element("span", "key", key), element("span", "", ...value));
  const joined = (fields: readonly Field[]): string => fields.map(([key, value]) => `${key}: ${value}`).join(", ");
  const entries = [
    ...(purity ? [entry("purity", element("b", purity.verdict, purity.verdict), `: it ${purity.reason}`)] : []),
    ...metadata.map(([key, value]) => entry(key, value)),
    ...calls.slice(0, MAX_CALLS).map((call) => entry(`call, ${recording.placeOf(call.line)}`, joined(call.metadata))),
    ...(calls.length > MAX_CALLS ? [entry("", `and ${counted(calls.length - MAX_CALLS, "more call")}`)] : []),
  ];
  return [element("h2", "", "Metadata"), entries.length > 0 ? scrolling("facts", entries) : nothing()];
}

export function remarkList(recording: Recording, { remarks }: Detail): List<Note> {
  return new List("remarks", remarks, ({ pass, kind, message, line }) => {
    const parts = [
      element("span", "key", recording.placeOf(line)),
      element("b", kind, kind),
      element("span", "key", pass),
    ];
    return onLines(element("div", "row remark", ...parts, message), [line]);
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
  return [element("h2", "", "Pass times", element("span", "", `${whole} in all`)), scrolling("", rows)];
}

/** It takes the focus, so that the keyboard can scroll it. */
function scrolling(className: string, rows: readonly Node[]): HTMLElement {
  return Object.assign(element("div", `list ${className}`, ...rows), { tabIndex: 0 });
}

export function nothing(): HTMLElement {
  return element("p", "nothing", "None for this function.");
}
