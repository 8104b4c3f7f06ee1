import { testPass } from "shapec";
import { expect, test } from "vitest";
import plugin from "./idempotent.ts";

const program = (body: string): string => `
annotation idempotent() { metadata() { { idempotent: true } } }
@idempotent() fn f(x) { ${body} }
print(f(f(-3)))`;

test("the second call goes", async () => {
  await expect(testPass(plugin, program("abs(x)"))).toMatchFileSnapshot("idempotent.golden");
});

test("a call that prints stays", () => {
  expect(testPass(plugin, program("print(x); abs(x)"))).toContain("kept this call");
});

test("a false claim shows as changed behaviour", () => {
  expect(() => testPass(plugin, program("x + 1"))).toThrow("changes what the program does");
});
