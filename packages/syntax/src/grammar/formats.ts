/** What follows the `:` in an interpolation. */

import type { Parser } from "../parser.ts";
import type { FormatSpec, StyleSetting } from "../tree/expressions.ts";

const MAX_PRECISION = 255;

export function formatSpec(p: Parser, start: number, end: number): FormatSpec | undefined {
  const spec = p.file.text.slice(start, end).trim();
  if (spec.startsWith("table(") && spec.endsWith(")")) return { style: "table", text: spec };
  const fixed = /^(?:\.(\d+)f?|fixed\(\s*(\d+)\s*\))$/.exec(spec);
  const precision = fixed ? Number(fixed[1] ?? fixed[2]) : undefined;
  if (precision === undefined) {
    p.reject("unknown format", start, end, "the formats are `fixed(2)`, its short form `.2f`, and `table(...)`");
  } else if (precision > MAX_PRECISION) p.reject(`a precision is at most ${MAX_PRECISION}`, start, end);
  else return { style: "fixed", precision };
  return undefined;
}

const FLAGS = ["bold", "italic", "underline", "dim"];
const COLOURS = "red green blue yellow magenta cyan white default";

/** Reads the text between a setting's parentheses, and says what it wants. */
interface Setting {
  readonly wants: string;
  read(text: string): StyleSetting | undefined;
}

function oneOf(words: string): Setting {
  const allowed = words.split(" ");
  return { wants: `one of ${allowed.join(", ")}`, read: (text) => allowed.find((word) => word === text.toLowerCase()) };
}

function count(max: number): Setting {
  return {
    wants: `a whole number up to ${max}`,
    read: (text) => (/^\d+$/.test(text) && Number(text) <= max ? Number(text) : undefined),
  };
}

function colour(): Setting {
  const named = oneOf(COLOURS);
  const read = (text: string): StyleSetting | undefined => {
    const rgb = /^rgb\((\d+),(\d+),(\d+)\)$/.exec(text.replace(/\s/g, ""));
    return rgb?.slice(1).every((part) => Number(part) < 256) ? rgb[0] : named.read(text);
  };
  return { wants: `${named.wants} or rgb(r, g, b)`, read };
}

function settings(): Map<string, Setting> {
  return new Map([
    ["fg", colour()],
    ["bg", colour()],
    ["fixed", count(MAX_PRECISION)],
    ["max_rows", count(2 ** 32)],
    ["border", oneOf("rounded sharp heavy double minimal none")],
    ["align", oneOf("left center right")],
    ["chart", oneOf("line bar scatter area histogram")],
    ["x", { wants: "a column", read: (text) => text }],
    ["y", { wants: "columns", read: (text) => splitAtCommas(text) }],
  ]);
}

/** `fg(red), bold`, in a content string. */
export function contentStyle(p: Parser, start: number, end: number): FormatSpec | undefined {
  const known = settings();
  const given: Record<string, StyleSetting> = {};
  for (const entry of splitAtCommas(p.file.text.slice(start, end))) {
    const open = entry.indexOf("(");
    const key = open < 0 ? entry : entry.slice(0, open).trim();
    const setting = entry.endsWith(")") ? known.get(key) : undefined;
    const value = FLAGS.includes(entry) || setting?.read(entry.slice(open + 1, -1).trim());
    if (value !== undefined) given[key] = value;
    else if (setting) p.reject(`\`${key}\` takes ${setting.wants}`, start, end);
    else
      p.reject(
        "unknown style",
        start,
        end,
        `the styles are ${[...FLAGS, ...[...known.keys()].map((name) => `${name}(...)`)].join(", ")}`,
      );
  }
  return { style: "content", settings: given };
}

/** Commas inside parentheses do not count, and neither do empty entries. */
function splitAtCommas(text: string): string[] {
  const entries = [""];
  let depth = 0;
  for (const character of text) {
    if (character === "(") depth++;
    else if (character === ")") depth--;
    if (character === "," && depth === 0) entries.push("");
    else entries[entries.length - 1] += character;
  }
  return entries.map((entry) => entry.trim()).filter((entry) => entry !== "");
}
