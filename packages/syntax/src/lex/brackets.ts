/**
 * Mends unbalanced brackets, so that the parser only ever sees whole groups and an error cannot spread past one.
 *
 *   fn a() {              fn a() {
 *     if x {                if x {
 *       f(1,        =>        f(1, ) }
 *   }                     }
 *   fn b() {}             fn b() {}
 *
 * Counting says that a bracket is missing; indentation says which one, and where.
 */
import { help, type Note, note } from "@shapec/ir";
import { MAX_BRACKET_DEPTH } from "../limits.ts";
import type { Reporter } from "../reporter.ts";
import { Flag, isCloser, isOpener, SPELLINGS, T, TO_CLOSER, type Tokens } from "./tokens.ts";

const UNMATCHED = -1;

/** Rewrites the tokens from `first` on, dropping stray closing brackets and inserting missing ones. */
export function mendBrackets(tokens: Tokens, first: number, reporter: Reporter): void {
  const old = tokens.splitOff(first);
  const indents = indentation(old, reporter);
  const doubtful = findDoubtful(old, indents);
  const open: { readonly was: number; readonly index: number }[] = [];
  const openCounts = [0, 0, 0];
  const top = (): number => open[open.length - 1].was;
  const spanOf = (index: number, message: string): Note =>
    note(message, reporter.span(old.starts[index], old.ends[index]));

  const close = (flags: number, start: number, end: number): void => {
    const { was, index } = open[open.length - 1];
    open.pop();
    openCounts[old.kinds[was] - T.OpenParen]--;
    tokens.values[index] = tokens.count;
    tokens.push(old.kinds[was] + TO_CLOSER, flags, start, end, 0);
  };
  const insertBefore = (at: number): void => {
    const opener = top();
    const closer = SPELLINGS[old.kinds[opener] + TO_CLOSER];
    const place = old.kinds[at] === T.End ? "the input ends here, without" : "this comes before any";
    reporter.error(`unclosed \`${SPELLINGS[old.kinds[opener]]}\``, old.starts[opener], old.ends[opener], [
      spanOf(at, `${place} \`${closer}\` to close it`),
      help(`add the missing \`${closer}\``),
    ]);
    // The group takes in the blank text after it, where the cursor may be.
    const next = old.starts[at];
    const lineBreak = old.flags[at] & Flag.StartsLine ? reporter.file.text.lastIndexOf("\n", next) : next;
    const end = Math.max(tokens.ends[tokens.count - 1], lineBreak);
    close(Flag.Inserted, end, end);
  };
  const isOutdented = (at: number): boolean =>
    indents[at] < indents[top()] ||
    (indents[at] === indents[top()] && !isCloser(old.kinds[at]) && old.kinds[at] !== T.OpenBrace);

  for (let at = 0; at < old.count; at++) {
    const kind = old.kinds[at];
    if (old.flags[at] & Flag.StartsLine) {
      while (open.length > 0 && doubtful[top()] && isOutdented(at)) insertBefore(at);
    }
    if (kind === T.End) while (open.length > 0) insertBefore(at);
    if (!isCloser(kind)) {
      if (isOpener(kind)) {
        if (open.push({ was: at, index: tokens.count }) > MAX_BRACKET_DEPTH) reporter.bracketLimit(old.starts[at]);
        openCounts[kind - T.OpenParen]++;
      }
      tokens.push(kind, old.flags[at], old.starts[at], old.ends[at], old.values[at]);
    } else if (openCounts[kind - T.CloseParen] > 0) {
      while (old.kinds[top()] + TO_CLOSER !== kind) insertBefore(at);
      close(old.flags[at], old.starts[at], old.ends[at]);
    } else if (open.length > 0 && doubtful[top()]) {
      const wanted = SPELLINGS[old.kinds[top()] + TO_CLOSER];
      reporter.error(`expected \`${wanted}\`, found \`${SPELLINGS[kind]}\``, old.starts[at], old.ends[at], [
        spanOf(top(), "to close this bracket"),
      ]);
      close(Flag.Inserted, old.starts[at], old.ends[at]);
    } else {
      reporter.error(`unexpected \`${SPELLINGS[kind]}\``, old.starts[at], old.ends[at], [
        help(`no \`${SPELLINGS[kind - TO_CLOSER]}\` is open here; remove it, or add the opening bracket`),
      ]);
    }
  }
}

/** For each token, the column at which its line starts. */
function indentation(tokens: Tokens, reporter: Reporter): Int32Array {
  const indents = new Int32Array(tokens.count);
  let indent = 0;
  for (let at = 0; at < tokens.count; at++) {
    if (tokens.flags[at] & Flag.StartsLine) indent = reporter.file.position(tokens.starts[at]).column - 1;
    indents[at] = indent;
  }
  return indents;
}

/** Marks the openers that have no partner, and those within them that seem to have taken an outer one's. */
function findDoubtful(tokens: Tokens, indents: Int32Array): Uint8Array {
  const { kinds, flags, count } = tokens;
  const partners = new Int32Array(count).fill(UNMATCHED);
  const open: number[] = [];
  const openCounts = [0, 0, 0];
  for (let at = 0; at < count; at++) {
    if (isOpener(kinds[at])) {
      open.push(at);
      openCounts[kinds[at] - T.OpenParen]++;
    } else if (isCloser(kinds[at]) && openCounts[kinds[at] - T.CloseParen] > 0) {
      for (let opener = open.pop(); opener !== undefined; opener = open.pop()) {
        openCounts[kinds[opener] - T.OpenParen]--;
        if (kinds[opener] + TO_CLOSER !== kinds[at]) continue;
        partners[opener] = at;
        break;
      }
    }
  }

  const doubtful = new Uint8Array(count);
  let withinUnmatched = false;
  for (let at = 0; at < count; at++) {
    if (!isOpener(kinds[at])) continue;
    const partner = partners[at];
    withinUnmatched ||= partner === UNMATCHED;
    const outdented = partner !== UNMATCHED && flags[partner] & Flag.StartsLine && indents[partner] < indents[at];
    if (partner === UNMATCHED || (withinUnmatched && outdented && opensIndentedLines(tokens, indents, at))) {
      doubtful[at] = 1;
    }
  }
  return doubtful;
}

/** False for the body after a wrapped signature or condition, whose last line is indented more than the body. */
function opensIndentedLines(tokens: Tokens, indents: Int32Array, opener: number): boolean {
  return isCloser(tokens.kinds[opener + 1]) || indents[opener + 1] >= indents[opener];
}
