/** Users' text inside Markdown. None of it can open a tag, a link or a block that outlasts it. */
import { escapeControls } from "./excerpt.ts";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\n": "&#10;" };

/** Safe in a paragraph, a heading and a table cell. An underscore inside a word means nothing, so it stays. */
export function escapeMarkdown(text: string): string {
  return escapeControls(text).replace(
    /[&<>\n\\`*[\]|~#$]|(?<![a-z\d])_|_(?![a-z\d])/gi,
    (character) => ENTITIES[character] ?? `\\${character}`,
  );
}

/** A code span where every renderer agrees on its meaning, else escaped text. */
export function inlineCode(text: string): string {
  return /^[^`|<>\n]+$/.test(text) ? `\`${escapeControls(text)}\`` : escapeMarkdown(text);
}

/** Text in which only `code spans` have a meaning. */
export function prose(text: string): string {
  return text
    .split(/(?<!`)`([^`]+)`(?!`)/)
    .map((part, i) => (i % 2 === 1 ? inlineCode(part) : escapeMarkdown(part)))
    .join("");
}

export function codeBlock(text: string, language = "shape"): string {
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${escapeControls(text)}\n${fence}`;
}

/** A doc comment keeps its paragraphs, lists, code spans and fenced examples. Tags such as `@param` become a list. */
export function docComment(doc: string): string {
  const parts = doc.split(/^ *```+(\w*) *$/m);
  const blocks: string[] = [];
  for (let i = 0; i < parts.length; i += 4) {
    blocks.push(parts[i].split("\n").map(proseLine).join("\n").trim());
    if (i + 2 < parts.length) blocks.push(codeBlock(parts[i + 2].replace(/^\n|\n$/g, ""), parts[i + 1] || "shape"));
  }
  return blocks.filter((block) => block !== "").join("\n\n");
}

function proseLine(line: string): string {
  const text = line.trim();
  const [tagged, tag] = /^@(\w+) */.exec(text) ?? [""];
  const rest = prose(text.slice(tagged.length));
  if (tag === "module") return "";
  if (tag) return `- **${escapeMarkdown(tag)}** ${rest}`.trimEnd();
  return /^[-=][-= ]*$/.test(rest) ? `\\${rest}` : rest.replace(/^\\\* /, "- ");
}
