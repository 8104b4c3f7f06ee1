/** The types whose constants are written `Type(parts)`. Each has a `literal` method, which gives those parts. */
import { type Boxed, Float, literalPartsOf, sameConstant, type Value } from "@shapec/ir";
import { Failure, Native } from "@shapec/runtime";
import {
  dateLiteral,
  dequeLiteral,
  durationLiteral,
  mapLiteral,
  queueLiteral,
  rangeLiteral,
  seriesLiteral,
  setLiteral,
} from "./literals/index.ts";

/** By type, the name of the function that makes a value from its parts. */
const LITERAL_MAKERS = {
  HashMap: "mapLiteral",
  Set: "setLiteral",
  Deque: "dequeLiteral",
  PriorityQueue: "queueLiteral",
  range: "rangeLiteral",
  series: "seriesLiteral",
  DateTime: "dateLiteral",
  Duration: "durationLiteral",
} as const;

const MAKERS = {
  dateLiteral,
  dequeLiteral,
  durationLiteral,
  mapLiteral,
  queueLiteral,
  rangeLiteral,
  seriesLiteral,
  setLiteral,
};

type LiteralType = keyof typeof LITERAL_MAKERS;

/** The value must have a `literal` method. */
export function literalMakerOf({ type }: Boxed): (typeof LITERAL_MAKERS)[LiteralType] {
  return LITERAL_MAKERS[type as LiteralType];
}

/** Undefined unless a value of this type is written with just these parts. */
export function makeLiteral(type: string, parts: Value[]): Value | undefined {
  if (!Object.hasOwn(LITERAL_MAKERS, type)) return undefined;
  if ((type === "DateTime" || type === "Duration") && parts.some((part) => part instanceof Float)) return undefined;
  try {
    const made = MAKERS[LITERAL_MAKERS[type as LiteralType]](parts.slice()) as Boxed;
    return sameConstant(made.literal?.() ?? null, parts) ? made : undefined;
  } catch (thrown) {
    if (thrown instanceof Failure) return undefined;
    throw thrown;
  }
}

/** Analyses learn from a module's built-ins which natives it can hold. These stand for the natives within a constant. */
export function nativeMakersIn(value: Value, found: string[] = []): string[] {
  if (value instanceof Native) found.push(value.type === "Duration" ? ".duration" : "DateTime.from_epoch");
  else for (const part of literalPartsOf(value) ?? []) if (typeof part === "object") nativeMakersIn(part, found);
  return found;
}
