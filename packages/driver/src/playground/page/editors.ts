/** CodeMirror, coloured as the viewer colours its columns. */
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, Prec } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import { basicSetup } from "codemirror";
import { IR, SOURCE } from "../../viewer/page/syntax.ts";
import type { Problem } from "../messages.ts";

const JAVASCRIPT =
  /(?<comment>\/\/.*)|(?<text>"(?:\\.|[^"\\])*"?)|(?<number>\b\d[\w.]*|\b(?:true|false|null)\b)|(?<keyword>\b(?:break|const|continue|else|for|function|if|let|new|return|switch|throw|try|typeof|var|while)\b)/g;

export const GRAMMARS = { ir: IR, javascript: JAVASCRIPT };

function colours(grammar: RegExp): Extension {
  const decorator = new MatchDecorator({
    regexp: new RegExp(grammar),
    decoration: ({ groups = {} }) =>
      Decoration.mark({ class: Object.keys(groups).find((name) => groups[name] !== undefined) }),
  });
  const plugin = (
    view: EditorView,
  ): { marks: ReturnType<MatchDecorator["createDeco"]>; update(update: ViewUpdate): void } => ({
    marks: decorator.createDeco(view),
    update(update): void {
      this.marks = decorator.updateDeco(update, this.marks);
    },
  });
  return ViewPlugin.define(plugin, { decorations: ({ marks }) => marks });
}

export function sourceEditor(parent: HTMLElement, onChange: () => void, onRun: () => void): EditorView {
  const run = (): boolean => {
    onRun();
    return true;
  };
  const extensions = [
    basicSetup,
    lintGutter(),
    EditorView.lineWrapping,
    colours(SOURCE),
    Prec.highest(keymap.of([{ key: "Mod-Enter", run }])),
    EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
    EditorView.contentAttributes.of({ "aria-label": "Shape source" }),
    EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
  ];
  return new EditorView({ parent, extensions });
}

export function listing(parent: HTMLElement, label: string, grammar: RegExp): EditorView {
  const named = EditorView.contentAttributes.of({ "aria-label": label });
  return new EditorView({
    parent,
    extensions: [lineNumbers(), colours(grammar), EditorState.readOnly.of(true), named],
  });
}

export function setText(view: EditorView, text: string): void {
  if (text !== view.state.doc.toString())
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}

export function offsetOf({ state: { doc } }: EditorView, line: number, column = 1): number {
  const { from, to } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  return Math.min(from + column - 1, to);
}

export function underline(view: EditorView, problems: readonly Problem[]): void {
  const diagnostics = problems.flatMap(({ severity, message, range }): Diagnostic[] =>
    range
      ? [{ severity, message, from: offsetOf(view, range[0], range[1]), to: offsetOf(view, range[2], range[3]) }]
      : [],
  );
  view.dispatch(setDiagnostics(view.state, diagnostics));
}
