/** Colours a line of IR or of source. Values and blocks become things to click. */
import { element } from "./elements.ts";

export const IR =
  /(?<text>"(?:\\.|[^"\\])*"?)|(?<symbol>[@#][\w.:]*)|(?<value>%\d+)|(?<block>(?<=^|^ {2}(?:jump |branch .*, ))b\d+\b)|(?<keyword>^(?:pub )?fn\b|(?<=^ {2})[a-z]+|(?<=^ {2}%\d+ = )\w+)|(?<number>(?<![\w.])-?\d[\w.]*|\b(?:true|false|None)\b)/g;
export const SOURCE =
  /(?<comment>\/\/.*)|(?<text>"(?:\\.|[^"\\])*"?)|(?<symbol>@\w+)|(?<number>\b\d\w*(?:\.\d+)?|\b(?:true|false|None)\b)|(?<keyword>\b(?:annotation|as|break|comptime|const|continue|else|enum|extend|fn|for|from|if|impl|in|let|loop|match|mod|mut|pub|return|trait|type|use|var|while)\b)/g;

export function colourIr(text: string): (Node | string)[] {
  return colour(text, IR);
}

export function colourSource(text: string): (Node | string)[] {
  return colour(text, SOURCE);
}

/** The values and blocks that a row names. */
export function idsIn(text: string): string[] {
  return [...text.matchAll(IR)].flatMap(({ groups }) => groups?.value ?? groups?.block ?? []);
}

function colour(text: string, grammar: RegExp): (Node | string)[] {
  const pieces: (Node | string)[] = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(grammar)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) ?? "";
    const piece = element("span", kind, token);
    if (kind === "value" || kind === "block") piece.dataset.id = token;
    pieces.push(text.slice(end, index), piece);
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}
