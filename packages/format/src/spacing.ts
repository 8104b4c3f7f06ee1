/** Whether a space stands between two pieces of one line. Where nothing is known of a token, the author's choice stays. */
import { T } from "@shapec/syntax";
import type { Piece } from "./pieces.ts";

const ALWAYS_INFIX = [T.Arrow, T.FatArrow, T.PipeGreater, T.QuestionQuestion, T.AmpAmp, T.EqEq, T.BangEq];

export function isInfix({ kind, role }: Piece): boolean {
  return (
    role === "infix" ||
    (kind !== undefined &&
      (ALWAYS_INFIX.includes(kind) || (kind >= T.Eq && kind <= T.ShrEq) || kind === T.And || kind === T.Or))
  );
}

function isKeyword(kind: T): boolean {
  return kind >= T.Pub && kind <= T.Datasource && (kind < T.True || kind > T.Some);
}

function endsValue({ kind = T.Name, inner, role }: Piece): boolean {
  return inner !== undefined || role === "postfix" || kind >= T.SmallInt || (kind <= T.Datasource && !isKeyword(kind));
}

/** `earlier` stands before `left`. */
export function isSpaced(earlier: Piece | undefined, left: Piece, right: Piece): boolean {
  const [first, second] = [left.kind, right.kind];
  if (first === undefined || second === undefined) return second !== T.Comma && second !== T.Semicolon;
  if (second === T.Comma || second === T.Semicolon) return false;
  if (first === T.Comma || first === T.Semicolon || isInfix(left) || isInfix(right)) return true;
  if (left.role === "prefix" || left.role === "opens" || right.role === "postfix" || right.role === "closes")
    return false;
  if (first === T.At || first === T.Ellipsis || first === T.Dot || first === T.QuestionDot || first === T.ColonColon)
    return false;
  if (second === T.Colon || second === T.ColonColon) return false;
  if (first === T.Colon || second === T.OpenBrace || second === T.ForeignBody) return true;
  if (second === T.Dot || second === T.QuestionDot) return first === T.SmallInt && right.isSpaced;
  if (first === T.DotDot || first === T.DotDotEq) return isKeyword(second);
  if (second === T.DotDot || second === T.DotDotEq) return !endsValue(left);
  if (right.role === "opens") return second === T.Pipe;
  if (left.role === "closes" && first === T.Pipe) return true;
  if (first === T.PipePipe) return true;
  const isMember = earlier?.kind === T.Dot || earlier?.kind === T.QuestionDot || earlier?.kind === T.ColonColon;
  if (second === T.OpenParen && (first === T.Name || first === T.Some || isMember || left.role === "closes"))
    return false;
  if (isKeyword(first) && !isMember && first !== T.Function && (right.inner || right.role === "prefix")) return true;
  return right.isSpaced || (left.inner !== undefined && second <= T.Datasource);
}
