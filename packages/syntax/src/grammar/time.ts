/** Literals of time. */

import { T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Moment } from "../tree/expressions.ts";
import { isCapitalized } from "./lookahead.ts";
import { stringLiteral } from "./strings.ts";

const NAMED_MOMENTS = new Set(["today", "yesterday", "now"]);

const DAY = 86_400_000;
const UNITS: Readonly<Record<string, number>> = {
  samples: 1000,
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: DAY,
  weeks: 7 * DAY,
  months: 30 * DAY,
  years: 365 * DAY,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: DAY,
  w: 7 * DAY,
  M: 30 * DAY,
  y: 365 * DAY,
};
const DURATION_PART = /(\d+(?:\.\d+)?)(samples|seconds|minutes|hours|days|weeks|months|years|[smhdwMy])/y;

/** The length of a duration such as `1h30m`, if the text is one. */
export function millisecondsIn(text: string): number | undefined {
  let total = 0;
  DURATION_PART.lastIndex = 0;
  for (let part = DURATION_PART.exec(text); part; part = DURATION_PART.exec(text)) {
    total += Number(part[1]) * UNITS[part[2]];
    if (DURATION_PART.lastIndex === text.length) return Math.round(total);
  }
  return undefined;
}

export function startsMoment(p: Parser): boolean {
  return p.peek() === T.String || NAMED_MOMENTS.has(p.word(p.index + 1));
}

export function moment(p: Parser): Moment {
  const { file, start } = p;
  p.next();
  const isNamed = !p.at(T.String);
  const text = isNamed ? p.takeName().name : stringLiteral(p).value;
  const hasZone = !isNamed && p.at(T.Name) && !p.startsLine() && isCapitalized(p, p.index);
  const zone = hasZone ? p.takeName().name : undefined;
  return { kind: "moment", file, start, end: p.end, text, isNamed, zone };
}
