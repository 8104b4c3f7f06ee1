/** Colours and emphasis, as the escape codes of terminals. */
import type { Value } from "@shapec/ir";
import { expectText, fail, toFloat } from "@shapec/runtime/code";

/** A colour is the part of its code after the 3 or 4 that says foreground or background. */
export interface Style {
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly fg?: string;
  readonly bg?: string;
}

const COLOUR_CODES = {
  red: "1",
  green: "2",
  yellow: "3",
  blue: "4",
  magenta: "5",
  cyan: "6",
  white: "7",
  default: "9",
};

/** The key of `options` that the value names, in any case. */
export function choiceOf<K extends string>(what: string, options: Readonly<Record<K, unknown>>, value: Value): K {
  const name = expectText(value).toLowerCase();
  if (Object.hasOwn(options, name)) return name as K;
  return fail(`unknown ${what} '${name}'; the choices are ${Object.keys(options).join(", ")}`);
}

export function rgbName(parts: readonly Value[]): string {
  return `rgb(${parts.map((part) => Math.min(Math.max(Math.trunc(toFloat(part)) || 0, 0), 255)).join(",")})`;
}

export function colourOf(name: Value): string {
  const rgb = /^rgb\( *(\d+), *(\d+), *(\d+) *\)$/.exec(expectText(name))?.slice(1);
  if (rgb) return `8;2;${rgb.map((part) => Math.min(Number(part), 255)).join(";")}`;
  return COLOUR_CODES[choiceOf("colour", COLOUR_CODES, name)];
}

export function painted(text: string, { bold, dim, italic, underline, fg, bg }: Style): string {
  const codes = [bold && "1", dim && "2", italic && "3", underline && "4", fg && `3${fg}`, bg && `4${bg}`];
  return codes.some(Boolean) ? `\x1b[${codes.filter(Boolean).join(";")}m${text}\x1b[0m` : text;
}
