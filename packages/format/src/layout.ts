/**
 * Pieces as a document for the printer. Each break that the printer may add gives the layout that the same break would
 * get if the author had written it, which is why a second run changes nothing.
 */
import { T } from "@shapec/syntax";
import { builders, utils } from "prettier/doc";
import { isLineComment, type Piece } from "./pieces.ts";
import { isInfix, isSpaced } from "./spacing.ts";

type Doc = builders.Doc;
const { breakParent, group, hardline, indent, line, lineSuffix, softline } = builders;

/** If `isCautious`, the spaces and breaks between tokens stay as they are. */
export function layout(pieces: readonly Piece[], isCautious: boolean): Doc {
  return pieces.length === 0 ? "" : [new Layout(isCautious).sequence(pieces, () => " "), hardline];
}

const LEADS_ON = [T.Dot, T.QuestionDot];
const isLogical = ({ kind, role }: Piece): boolean =>
  kind === T.AmpAmp || kind === T.And || kind === T.Or || (kind === T.PipePipe && role === "infix");

class Layout {
  constructor(private readonly isCautious: boolean) {}

  /** Statements or elements. `separator` gives what follows a comma or a semicolon on the same line. */
  sequence(pieces: readonly Piece[], separator: () => Doc): Doc {
    const docs: Doc[] = [];
    let start = 0;
    for (let i = 1; i <= pieces.length; i++) {
      const [before, piece] = [pieces[i - 1], pieces[i]];
      const isSeparated =
        piece?.breaks === 0 &&
        piece.kind !== undefined &&
        (before.kind === T.Semicolon || (before.kind === T.Comma && !isInsideBars(pieces, start, i)));
      if (piece && !isSeparated && (piece.breaks === 0 || this.continues(pieces, i))) continue;
      docs.push(this.statement(pieces.slice(start, i)));
      if (piece) docs.push(isSeparated ? separator() : piece.breaks > 1 ? [hardline, hardline] : hardline);
      start = i;
    }
    return docs;
  }

  /** Whether the line that starts at the index goes on with the one before it. */
  private continues(pieces: readonly Piece[], index: number): boolean {
    let [previous, next] = [index - 1, index];
    while (previous > 0 && index - previous < 20 && pieces[previous].kind === undefined) previous--;
    while (next < pieces.length - 1 && next - index < 20 && pieces[next].kind === undefined) next++;
    const piece = pieces[next];
    return (
      isInfix(pieces[previous]) ||
      isInfix(piece) ||
      LEADS_ON.includes(piece.kind as T) ||
      this.isJoined(pieces[index - 1], pieces[index])
    );
  }

  /** A body's brace and an `else` go on the line before them. */
  private isJoined(before: Piece, piece: Piece): boolean {
    return (
      !this.isCautious &&
      !isLineComment(before) &&
      (piece.role === "body" || (piece.kind === T.Else && before.role === "body"))
    );
  }

  /** The bodies of one `if` break together, and none is indented with the lines that continue its condition. */
  private statement(pieces: readonly Piece[]): Doc {
    const bodies = pieces.filter(({ role }) => role === "body");
    if (bodies.length === 0 || pieces.some((piece, i) => i > 0 && piece.breaks > 0 && pieces[i - 1].kind === T.Eq))
      return this.phrase(pieces, 0, pieces.length);
    const isTall = bodies.some((body) => body.isTall);
    const docs: Doc[] = [];
    let start = 0;
    for (const [i, piece] of pieces.entries()) {
      if (piece.role !== "body") continue;
      docs.push(this.phrase(pieces, start, i), i > 0 ? this.gap(pieces, i) : "", this.braces(piece, isTall));
      start = i + 1;
    }
    return [group(docs), this.phrase(pieces, start, pieces.length)];
  }

  /** From its first break on, a phrase is indented. */
  private phrase(pieces: readonly Piece[], start: number, end: number): Doc {
    const own = pieces.slice(start, end);
    const isOneLine = !this.isCautious && own.every((piece, i) => !piece.isTall && (piece.breaks === 0 || i === 0));
    const hasLogic = isOneLine && own.some(isLogical);
    const isLink = (i: number): boolean =>
      pieces[i].kind === T.Dot && pieces[i + 2]?.kind === T.OpenParen && pieces[i - 1]?.kind === T.OpenParen;
    const isChain =
      isOneLine &&
      !own.some(({ role }) => role === "infix") &&
      !hasLogic &&
      own.filter((_, i) => isLink(start + i)).length >= 2;
    const [head, rest]: Doc[][] = [[], []];
    for (let i = start; i < end; i++) {
      const isSoft = i > start && ((hasLogic && isLogical(pieces[i - 1])) || (isChain && isLink(i)));
      const gap = i === 0 ? "" : isSoft ? (isChain ? softline : line) : this.gap(pieces, i);
      const isFirstLine = rest.length === 0 && typeof gap === "string";
      (isFirstLine ? head : rest).push(gap, this.piece(pieces[i], i > 0));
    }
    return rest.length === 0 ? head : group([head, indent(rest)]);
  }

  private gap(pieces: readonly Piece[], index: number): Doc {
    const [before, piece] = [pieces[index - 1], pieces[index]];
    if (piece.breaks > 0) return this.isJoined(before, piece) ? " " : hardline;
    if (isLineComment(piece)) return "";
    return (this.isCautious ? piece.isSpaced : isSpaced(pieces[index - 2], before, piece)) ? " " : "";
  }

  private piece(piece: Piece, mayTrail: boolean): Doc {
    const { text, kind, inner } = piece;
    // A comment at the end of a line does not count towards its width.
    if (isLineComment(piece)) return mayTrail && piece.breaks === 0 ? lineSuffix(` ${text}`) : text;
    if (!inner) return piece.isTall ? utils.replaceEndOfLine(text) : text;
    return kind === T.OpenBrace ? group(this.braces(piece, false)) : this.brackets(piece);
  }

  private braces(piece: Piece, mustBreak: boolean): Doc {
    if (piece.inner?.length === 0) return "{}";
    return hasOwnBreaks(piece)
      ? this.expanded(piece)
      : [this.enclosed(piece, line), mustBreak && !this.isCautious ? breakParent : ""];
  }

  private brackets(piece: Piece): Doc {
    const { text, inner = [], closer, role } = piece;
    if (inner.length === 0) return text + closer?.text;
    const isList = role === "list" && !this.isCautious;
    if (
      isList
        ? hasOwnBreaks(piece) && !onlyContinues(piece)
        : inner[0].breaks > 0 || closer?.breaks || isLineComment(inner[0])
    )
      return this.expanded(piece);
    if (isList && !hugs(piece)) return group(this.enclosed(piece, softline));
    const docs = this.sequence(inner, () => " ");
    return [
      text,
      inner.some((each, i) => each.breaks > 0 && !this.continues(inner, i)) ? indent(docs) : docs,
      closer?.text ?? "",
    ];
  }

  /** On one line if it fits, and otherwise each element on its own. Short elements fill their lines. */
  private enclosed({ text, inner = [], closer, kind }: Piece, edge: Doc): Doc {
    const fills =
      kind === T.OpenBracket && inner.every((each) => !each.inner && each.kind !== T.String && each.kind !== T.Name);
    return [text, indent([edge, this.sequence(inner, () => (fills ? group(line) : line))]), edge, closer?.text ?? ""];
  }

  private expanded({ text, inner = [], closer }: Piece): Doc {
    const trails = isLineComment(inner[0]) && inner[0].breaks === 0;
    const pieces = trails ? inner.slice(1) : inner;
    const body =
      pieces.length > 0 ? indent([hardline, this.sequence(pieces, () => (this.isCautious ? " " : group(line)))]) : "";
    return [text, trails ? lineSuffix(` ${inner[0].text}`) : "", body, hardline, closer?.text ?? ""];
  }
}

function hasOwnBreaks({ inner = [], closer }: Piece): boolean {
  return !!closer?.breaks || inner.some(({ breaks }) => breaks > 0);
}

/** Whether the only breaks are inside an argument that hugs the brackets. */
function onlyContinues(piece: Piece): boolean {
  const { inner = [], closer } = piece;
  return (
    hugs(piece) && !closer?.breaks && inner.every(({ breaks, kind }, i) => breaks === 0 || (i > 0 && kind === T.Else))
  );
}

/** A closure's block, or a literal that is the only argument, breaks by itself, as in `xs.map(|x| {`. */
function hugs({ kind, inner = [] }: Piece): boolean {
  if (kind !== T.OpenParen) return false;
  const last = inner[inner.length - 1];
  const hasBlock = inner.some(
    (each, i) =>
      each.kind === T.OpenBrace &&
      (each.isTall || i === inner.length - 1) &&
      (inner[i - 1]?.role === "closes" || inner[i - 1]?.kind === T.PipePipe || inner[i - 2]?.kind === T.Fn),
  );
  const isLiteral =
    last.kind === T.OpenBrace
      ? last.role !== "body"
      : last.kind === T.OpenBracket
        ? last.role === "list"
        : last.isTall && !last.inner;
  return hasBlock || (isLiteral && inner.length <= 4 && !inner.some((each) => each.kind === T.Comma));
}

/** Whether the comma before the index is one between the bars of a closure or the angles of a type. */
function isInsideBars(pieces: readonly Piece[], start: number, index: number): boolean {
  let depth = 0;
  for (let i = Math.max(start, index - 200); i < index; i++) {
    const { role, kind } = pieces[i];
    depth += role === "opens" ? 1 : role === "closes" ? (kind === T.Shr ? -2 : -1) : 0;
  }
  return depth > 0;
}
