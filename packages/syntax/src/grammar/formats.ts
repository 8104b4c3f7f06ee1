/** What follows the `:` in an interpolation. */

import type { Parser } from "../parser.ts";
import type { FormatSpec, StyleSetting } from "../tree/expressions.ts";

const MAX_PRECISION = 255;

/** As in Python and Rust: fill and alignment, sign, zeros, width, thousands, precision and percent. */
const LAYOUT = /^(?:(.)?([<>^]))?(\+?)(0?)(\d{0,4})(,?)(?:\.(\d+)(?:f$)?)?(%)?$/u;

export function formatSpec(p: Parser, start: number, end: number): FormatSpec | undefined {
  const spec = p.file.text.slice(start, end).trim();
  if (spec.startsWith("table(") && spec.endsWith(")")) return { style: "table", text: spec };
  const fixed = /^(?:\.(\d+)f?|fixed\(\s*(\d+)\s*\))$/.exec(spec);
  const layout = spec === "" ? null : LAYOUT.exec(spec);
  const digits = fixed?.[1] ?? fixed?.[2] ?? layout?.[7];
  const precision = digits === undefined ? undefined : Number(digits);
  if (!fixed && !layout) {
    const known =
      "the formats are `fixed(2)` or `.2f`, `.1%`, `,.2f`, a width such as `<12`, `>8.2f` or `05`, and `table(...)`";
    p.reject("unknown format", start, end, known);
  } else if ((precision ?? 0) > MAX_PRECISION) p.reject(`a precision is at most ${MAX_PRECISION}`, start, end);
  else if (fixed) return { style: "fixed", precision: precision as number };
  else {
    const [, fill, align = "", sign, zero, width, comma, , percent = ""] = layout as RegExpExecArray;
    const flags = sign + comma + percent;
    return {
      style: "layout",
      fill: fill ?? (zero || " "),
      align,
      width: Number(width),
      precision: precision ?? (percent ? 0 : undefined),
      flags,
    };
  }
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
