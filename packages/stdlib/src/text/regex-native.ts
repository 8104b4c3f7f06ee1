/**
 * A pattern for JavaScript's own engine, which is many times faster than RE2 but backtracks.
 *
 *   /[0-9]+       any text: what the loop reads is part of a match, so nothing is read twice
 *   ^\w+@\w+$     any text: there is one start, and no loop can give back what the next part takes
 *   (\w+)@(\w+)   short texts: each start may read to the end
 *   (a+)+$        never
 *
 * It is used only where the steps for each character of the text are provably below a constant, so a search stays linear.
 */
import { plainPieces, type RegexPiece } from "./regex-syntax.ts";

export interface NativePattern {
  readonly regex: RegExp;
  readonly names: Readonly<Record<string, number>>;
  /** The longest text that it may search. */
  readonly reach: number;
}

interface Node {
  /** One character or an anchor, or else the branches of a group. */
  readonly body: RegexPiece | readonly (readonly Node[])[];
  min: number;
  max: number;
}

/** What is known of trying the rest of a pattern at one position. */
interface Rest {
  readonly steps: number;
  readonly mayFail: boolean;
  /** The character that it must start with, or `$`. */
  readonly first: RegexPiece | undefined;
}

const MOST_STEPS = 4000;
const MOST_PIECES = 200;

/** The first is what the engine's stack surely holds. */
const REACHES = [1_000_000, 1000, 250, 60, 15];

/** Undefined for all that is not plain, malformed patterns too: RE2 reports those. */
export function nativePattern(pattern: string): NativePattern | undefined {
  const pieces = pattern.length <= 4 * MOST_PIECES ? plainPieces(pattern) : undefined;
  const branches = pieces && pieces.length <= MOST_PIECES ? branchesOf(pieces.toReversed(), false) : undefined;
  if (!pieces || !branches) return undefined;
  const isAnchored = branches.length === 1 && (branches[0][0]?.body as RegexPiece | undefined)?.js === "^";
  const end: Rest = { steps: 1, mayFail: false, first: undefined };
  const reach = REACHES.find((length) => either(branches, end, length).steps <= MOST_STEPS * (isAnchored ? length : 1));
  const groups = pieces.filter(({ js }) => js === "(");
  const named = groups.flatMap(({ name }, i) => (name ? [[name, i + 1] as const] : []));
  if (reach === undefined || new Map(named).size < named.length) return undefined;
  return { regex: new RegExp(pieces.map(({ js }) => js).join(""), "gu"), names: Object.fromEntries(named), reach };
}

/** The next piece is the last. */
function branchesOf(pieces: RegexPiece[], isGroup: boolean): Node[][] | undefined {
  const branches: Node[][] = [[]];
  let repeatable: Node | undefined;
  for (let piece = pieces.pop(); piece; piece = pieces.pop()) {
    const [last, { kind, js, min = 1, max = 1 }] = [repeatable, piece];
    repeatable = undefined;
    if (js === ")") return isGroup ? branches : undefined;
    if (js === "|") branches.push([]);
    else if (kind === "count") {
      // The engines differ on a group that repeats, or that is optional and may be empty.
      if (!last || (!("js" in last.body) && (max !== 1 || mayBeEmpty(last)))) return undefined;
      [last.min, last.max] = [min, max];
    } else {
      const body = kind === "syntax" ? branchesOf(pieces, true) : piece;
      if (!body) return undefined;
      const node = { body, min, max };
      branches[branches.length - 1].push(node);
      if (kind !== "anchor") repeatable = node;
    }
  }
  return isGroup ? undefined : branches;
}

function mayBeEmpty({ body, min }: Node): boolean {
  return min === 0 || ("js" in body ? body.kind === "anchor" : body.some((branch) => branch.every(mayBeEmpty)));
}

function either(branches: readonly (readonly Node[])[], rest: Rest, length: number): Rest {
  const tries = branches.map((branch) => branch.reduceRight((after, node) => before(node, after, length), rest));
  if (tries.length === 1) return tries[0];
  return {
    steps: tries.reduce((sum, { steps }) => sum + steps, 0),
    mayFail: tries.every(({ mayFail }) => mayFail),
    first: undefined,
  };
}

function before({ body, min, max }: Node, rest: Rest, length: number): Rest {
  if (!("js" in body)) return either(min === 0 ? [...body, []] : body, rest, length);
  const most = Math.max(min, Math.min(max, length));
  // If the rest cannot fail, the loop's characters are those of a match, and the search goes on behind them.
  const steps = !rest.mayFail
    ? min + 1 + rest.steps
    : min === max || excludes(body, rest.first)
      ? 2 * most + rest.steps
      : min + (most - min + 1) * (1 + rest.steps);
  return {
    steps,
    mayFail: min > 0 || rest.mayFail,
    first: min > 0 && (body.kind === "set" || body.js === "$") ? body : undefined,
  };
}

/** Whether `next` fails at once wherever the set matches. */
function excludes(set: RegexPiece, next: RegexPiece | undefined): boolean {
  if (!next || next.js === "$") return next !== undefined;
  if (!set.isAscii && !next.isAscii)
    return [`${set.js}${next.js}`, `${next.js}${set.js}`].some((both) =>
      /^\[\\p\{White_Space\}\]\[(\^\\p\{White_Space\}|\\p\{Nd\})\]$/.test(both),
    );
  return !new RegExp(`(?=${set.js})${next.js}`, "u").test(String.fromCharCode(...Array(128).keys()));
}
