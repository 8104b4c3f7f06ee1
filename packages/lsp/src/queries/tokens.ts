/** Semantic tokens: a colour for each name by what it stands for, and for numbers. */
import type { Span } from "@shapec/ir";
import { CHANGED, variableOf } from "@shapec/resolve";
import { walk } from "@shapec/syntax";
import type { SemanticTokens } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import { sameStart } from "../analysis/view.ts";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "../messages.ts";
import { occurrencesIn } from "./occurrences.ts";

const bit = (modifier: (typeof TOKEN_MODIFIERS)[number]): number => 1 << TOKEN_MODIFIERS.indexOf(modifier);

export function tokensIn(analysis: FileAnalysis): SemanticTokens {
  const { view } = analysis;
  const tokens: { span: Span; type: (typeof TOKEN_TYPES)[number]; modifiers: number }[] = [];
  for (const { name, role, definition, builtin, shorthand } of occurrencesIn(view)) {
    if (shorthand === "key") continue;
    const variable = role === "variable" ? variableOf(view.namespaceAt(name.start), name) : undefined;
    const isFixed = variable && !(variable.uses & CHANGED);
    const modifiers =
      (definition && sameStart(name, definition) ? bit("declaration") : 0) |
      (isFixed ? bit("readonly") : 0) |
      (builtin ? bit("defaultLibrary") : 0);
    tokens.push({ span: name, type: role, modifiers });
  }
  walk(view.tree, (node) => {
    if (["int", "number", "decimal"].includes(node.kind)) tokens.push({ span: node, type: "number", modifiers: 0 });
  });
  const data: number[] = [];
  let [line, character, end] = [0, 0, 0];
  for (const { span, type, modifiers } of tokens.sort((a, b) => a.span.start - b.span.start)) {
    const { start } = analysis.rangeOf(span);
    if (span.start < end) continue;
    data.push(
      start.line - line,
      start.character - (start.line === line ? character : 0),
      span.end - span.start,
      TOKEN_TYPES.indexOf(type),
      modifiers,
    );
    [line, character, end] = [start.line, start.character, span.end];
  }
  return { data };
}
