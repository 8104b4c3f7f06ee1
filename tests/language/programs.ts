import { expect, test } from "vitest";
import { output } from "../outcomes.ts";

/** Each line that prints ends in `//= ` and what it prints; both engines must agree, optimized or not. */
export function prints(name: string, text: string, files?: Record<string, string>): void {
  test(name, () => {
    const expected = [...text.matchAll(/\/\/= (.*)/g)].map((match) => match[1]);
    expect(expected).not.toEqual([]);
    expect(output(text, { files })).toEqual(expected);
  });
}
