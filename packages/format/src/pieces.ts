/** A file as its tokens and comments, nested by brackets. */
import { type SyntaxTree, T, tokensOf } from "@shapec/syntax";
import { type Role, rolesIn } from "./roles.ts";

export interface Piece {
  /** Undefined for a comment. */
  readonly kind: T | undefined;
  readonly text: string;
  readonly role: Role | undefined;
  /** How many line breaks stand before it, and whether any space does. */
  readonly breaks: number;
  readonly isSpaced: boolean;
  /** Of an opening bracket: what it holds, and its partner. */
  inner: Piece[] | undefined;
  closer: Piece | undefined;
  /** Whether it has a line break inside. */
  isTall: boolean;
}

export function isLineComment(piece: Piece | undefined): boolean {
  return piece !== undefined && piece.kind === undefined && piece.text.startsWith("//");
}

/** The preamble is a shebang and front matter, which are not Shape. */
export function piecesOf(tree: SyntaxTree): { readonly preamble: string; readonly pieces: Piece[] } {
  const { text } = tree.file;
  const { tokens, start: first } = tokensOf(tree.file);
  const roles = rolesIn(tree, tokens);
  const outermost: Piece[] = [];
  const open: Piece[] = [];
  let position = first;

  function add(kind: T | undefined, start: number, end: number, role: Role | undefined): void {
    const gap = text.slice(position, start);
    const own = kind === undefined ? text.slice(start, end).trimEnd() : text.slice(start, end);
    const breaks = gap.split("\n").length - 1;
    const piece: Piece = {
      kind,
      text: own,
      role,
      breaks,
      isSpaced: gap !== "",
      inner: undefined,
      closer: undefined,
      isTall: own.includes("\n"),
    };
    position = start + own.length;
    const owner = open.at(-1);
    if (owner && (breaks > 0 || piece.isTall)) owner.isTall = true;
    if (owner && kind !== undefined && kind >= T.CloseParen && kind <= T.CloseBrace) {
      owner.closer = piece;
      open.pop();
      if (owner.isTall && open.length > 0) open[open.length - 1].isTall = true;
      return;
    }
    (owner?.inner ?? outermost).push(piece);
    if (kind === undefined || kind < T.OpenParen || kind > T.OpenBrace) return;
    piece.inner = [];
    open.push(piece);
  }

  const comments = tree.comments.toSorted((a, b) => b.start - a.start);
  const addCommentsBefore = (offset: number): void => {
    for (let comment = comments.at(-1); comment && comment.start < offset; comment = comments.at(-1)) {
      comments.pop();
      if (comment.start >= position) add(undefined, comment.start, comment.end, undefined);
    }
  };
  for (const [i, { kind, start, end }] of tokens.entries()) {
    addCommentsBefore(start);
    add(kind, start, end, roles[i]);
  }
  addCommentsBefore(text.length);
  const hasGap = first > 0 && outermost[0]?.breaks > 0;
  return { preamble: text.slice(0, first) + (hasGap ? "\n" : ""), pieces: outermost };
}
