/**
 * What tests have shown of values on the path that is being read. A value goes by its text, such as `node.left` or
 * `price(s)`. That can confuse namesakes, which only ever holds a warning back.
 */
import { spanText } from "@shapec/ir";
import type { Expr } from "@shapec/syntax";

/** `present`: it is not None. `tested`: its type has been asked for, so the code may be for another type. */
type Claim = "present" | "tested" | "nothing";

/** A list, newest first, whose tail the paths of a branch share. */
export type Narrowings = { readonly text: string; readonly claim: Claim; readonly earlier: Narrowings } | undefined;

/** What a condition shows on each of its two ways out. */
export interface Outcomes {
  readonly whenTrue: Narrowings;
  readonly whenFalse: Narrowings;
}

/** Only so many facts are read, which keeps a long function linear. An older one is taken to be in favour. */
const MAX_FACTS = 64;
const MAX_TEXT = 200;

export function learn(facts: Narrowings, node: Expr, claim: Claim): Narrowings {
  return node.end - node.start > MAX_TEXT ? facts : { text: spanText(node), claim, earlier: facts };
}

export function claimOn(facts: Narrowings, node: Expr): Claim {
  return node.end - node.start > MAX_TEXT ? "nothing" : claimOnText(facts, spanText(node));
}

function claimOnText(facts: Narrowings, text: string): Claim {
  let count = 0;
  for (let fact = facts; fact; fact = fact.earlier) {
    if (fact.text === text) return fact.claim;
    if (++count > MAX_FACTS) return "present";
  }
  return "nothing";
}

/** The texts that `facts` has learned of since `base`. */
export function textsSince(facts: Narrowings, base: Narrowings): string[] {
  const texts: string[] = [];
  for (let fact = facts; fact && fact !== base && texts.length < MAX_FACTS; fact = fact.earlier) texts.push(fact.text);
  return texts;
}

/** What holds where two paths that started from `base` meet. */
export function meet(base: Narrowings, a: Narrowings, b: Narrowings): Narrowings {
  if (a === b) return a;
  let facts = base;
  for (const text of new Set([...textsSince(a, base), ...textsSince(b, base)])) {
    const claims = [claimOnText(a, text), claimOnText(b, text)];
    const claim = claims.includes("tested") ? "tested" : claims.includes("nothing") ? "nothing" : "present";
    if (claim !== claimOnText(base, text)) facts = { text, claim, earlier: facts };
  }
  return facts;
}
