/** One line of source as a terminal should show it, with the place of its underline. */

interface Excerpt {
  readonly text: string;
  /** In terminal cells. */
  readonly indent: number;
  readonly width: number;
}

/** A line longer than this is cut around the start of the span. */
const MAX_LENGTH = 120;
const LEAD = 40;

export function excerptOf(line: string, start: number, end: number): Excerpt {
  const long = line.length > MAX_LENGTH;
  const from = long ? wholeCharacter(line, Math.max(0, Math.min(start - LEAD, line.length - MAX_LENGTH))) : 0;
  const to = long ? wholeCharacter(line, Math.min(line.length, from + MAX_LENGTH)) : line.length;
  const shown = (a: number, b: number): string => escapeControls(line.slice(a, b)).replaceAll("\t", "    ");
  const before = (from > 0 ? "..." : "") + shown(from, start);
  const marked = shown(start, Math.min(end, to));
  const after = shown(Math.min(end, to), to) + (to < line.length ? "..." : "");
  return { text: before + marked + after, indent: cellsOf(before), width: Math.max(1, cellsOf(marked)) };
}

/** Control characters, and those that reorder or break a line, become visible. Tabs and newlines stay. */
export function escapeControls(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what this removes
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

function wholeCharacter(line: string, offset: number): number {
  return (line.charCodeAt(offset) & 0xfc00) === 0xdc00 ? offset - 1 : offset;
}

function cellsOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let cells = 0;
  for (const { segment } of new Intl.Segmenter("en").segment(text)) {
    if (isWide(segment)) cells += 2;
    else if (!/^[\p{Mn}\p{Cf}]+$/u.test(segment)) cells += 1;
  }
  return cells;
}

/** Emoji, and the blocks that Unicode calls East Asian Wide or Fullwidth. */
function isWide(grapheme: string): boolean {
  return (
    /\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u.test(grapheme) ||
    /^[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6]/.test(grapheme) ||
    /^[\u{20000}-\u{3fffd}]/u.test(grapheme)
  );
}
