/** Sizes a little below those at which JavaScript itself gives up, so that a program gets a failure that it can read. */
import { Failure } from "./failure.ts";
import type { Host } from "./host.ts";

export const MAX_TEXT = 500_000_000;
export const MAX_ITEMS = 100_000_000;
export const MAX_ENTRIES = 16_000_000;
export const MAX_FIELDS = 8_000_000;

export function tooLarge(what: string, limit: number, unit: string): never {
  throw new Failure("limit", `${what} cannot hold more than ${limit} ${unit}`);
}

/** Comes before adding `count` elements to an array that has `present`. */
export function reserveItems(host: Host, count: number, present = 0): void {
  host.allocate(count);
  if (present + count > MAX_ITEMS) tooLarge("an array", MAX_ITEMS, "elements");
}

/** Comes before adding `count` characters to a string that has `present`. */
export function reserveText(host: Host, count: number, present = 0): void {
  host.allocate(count);
  if (present + count > MAX_TEXT) tooLarge("a string", MAX_TEXT, "characters");
}

/** For generated code, which joins strings first and asks afterwards. */
export function boundedText(text: string): string {
  return text.length <= MAX_TEXT ? text : tooLarge("a string", MAX_TEXT, "characters");
}

/** JavaScript joins strings without copying them, so only the shorter one counts. That still bounds every length. */
export function concatenate(host: Host, left: string, right: string): string {
  if (left.length < right.length) reserveText(host, left.length, right.length);
  else reserveText(host, right.length, left.length);
  return left + right;
}
