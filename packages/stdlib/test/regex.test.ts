import fc from "fast-check";
import { expect, test } from "vitest";
import { newHost } from "../../runtime/test/sandbox.ts";
import { nativePattern } from "../src/text/regex-native.ts";
import { Pattern } from "../src/text/regex-search.ts";

const PARTS =
  String.raw`a b a b 1 é 😀 . \. \s \S \d \D [ab] [^a] [a-c1] []a] \b ^ $ ( ( ) ) (?: (?P<n> | * + ? *? +? ?? {2} {1,2} {0,} { } ] \n -`.split(
    " ",
  );

function matches(pattern: Pattern, text: string): unknown[] {
  const found: unknown[] = [pattern.test(text), pattern.groupOf("n")];
  pattern.forEach(newHost(), text, Infinity, (match, end) => found.push([match.index, end, ...match]));
  return found;
}

test("the engine's own search finds what RE2 does", () => {
  const joined = (parts: readonly string[], maxLength: number): fc.Arbitrary<string> =>
    fc.array(fc.constantFrom(...parts), { maxLength }).map((some) => some.join(""));
  let tried = 0;
  const property = fc.property(joined(PARTS, 7), joined([..."aaabb1 .é😀\n\r]"], 7), (source, text) => {
    const native = nativePattern(source);
    if (!native) return;
    tried++;
    expect(matches(new Pattern(source, native), text)).toEqual(matches(new Pattern(source, undefined), text));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(tried).toBeGreaterThan(300);
});

test("it is kept from texts on which it could be slower than linear", () => {
  const reach = (source: string): number => nativePattern(source)?.reach ?? 0;
  for (const source of ["/[0-9]+", String.raw`^\w+@\w+$`, String.raw`\s+`, String.raw`\d{4}-\d\d`])
    expect(reach(source)).toBe(1_000_000);
  for (const source of ["[0-9]+x", String.raw`\s+$`, "^a*a*b", "^.*a.*b"])
    expect(reach(source)).toBeLessThanOrEqual(1000);
  for (const source of ["(a+)+$", "(a|a)*b", `${"a?".repeat(30)}${"a".repeat(30)}`]) expect(reach(source)).toBe(0);
});
