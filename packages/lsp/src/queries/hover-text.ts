/** A hover is a list of parts. The user's text is only ever a part's text, which is escaped as a whole. */

import { codeBlock, describe, docComment, prose } from "@shapec/driver/tooling";
import { Char, fieldsOf, isDeferred, isRecord, type Metadata, type MetadataValue, type Value } from "@shapec/ir";
import type { MarkupContent } from "vscode-languageserver";

export type HoverPart =
  | { readonly kind: "code" | "doc"; readonly text: string }
  /** `lead` is our own, and stands out. */
  | { readonly kind: "sentence"; readonly lead: string; readonly text: string };

const MAX_PART_LENGTH = 4000;

export function render(parts: readonly HoverPart[], markdown: boolean): MarkupContent {
  const blocks = parts.map((part) => {
    const text = part.text.length > MAX_PART_LENGTH ? `${part.text.slice(0, MAX_PART_LENGTH)}...` : part.text;
    if (part.kind === "sentence") return (markdown ? `**${part.lead}** ${prose(text)}` : `${part.lead} ${text}`).trim();
    if (!markdown) return text;
    return part.kind === "code" ? codeBlock(text) : docComment(text);
  });
  return { kind: markdown ? "markdown" : "plaintext", value: blocks.filter((block) => block !== "").join("\n\n") };
}

/** Nothing if there are no keys. */
export function metadataParts(lead: string, metadata: Metadata): HoverPart[] {
  const lines = Object.entries(metadata).map(([key, value]) => {
    const note = isDeferred(value) ? "  // resolved at each call" : "";
    return `${keyText(key)}: ${valueText(value)}${note}`;
  });
  if (lines.length === 0) return [];
  return [
    { kind: "sentence", lead, text: "" },
    { kind: "code", text: lines.join("\n") },
  ];
}

export function valueText(value: MetadataValue): string {
  if (value === null) return "None";
  if (typeof value !== "object") return JSON.stringify(value);
  if (isDeferred(value)) return value.$deferred;
  if (Array.isArray(value)) return `[${value.map(valueText).join(", ")}]`;
  const fields = Object.entries(value).map(([key, field]) => `${keyText(key)}: ${valueText(field)}`);
  return fields.length === 0 ? "{}" : `{ ${fields.join(", ")} }`;
}

export function keyText(key: string): string {
  return /^\w+$/.test(key) ? key : JSON.stringify(key);
}

/** A constant as a program would spell it. */
export function literalOf(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Char) return `'${JSON.stringify(value.text).slice(1, -1)}'`;
  if (Array.isArray(value)) return `[${value.map(literalOf).join(", ")}]`;
  if (!isRecord(value)) return describe(value);
  const { type, variant, keys } = value.layout;
  const name = type === "Result" ? variant : [type, variant].filter(Boolean).join("::");
  const parts = fieldsOf(value).map(literalOf);
  if (keys.length === 0) return variant ? name : `${name} {}`.trim();
  if (variant && keys[0] === "0") return `${name}(${parts.join(", ")})`;
  return `${name} { ${parts.map((part, i) => `${keyText(keys[i])}: ${part}`).join(", ")} }`.trim();
}
