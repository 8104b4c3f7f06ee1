import { MAIN, type Module, parseIr, SourceFile, verifyModule } from "@shapec/ir";
import { expect } from "vitest";

/** A verified module from IR text. Lines count from the first of `text`, and a main function is added if need be. */
export function sir(text: string): Module {
  const main = text.includes(`@${MAIN}`) ? "" : `\nfn @${MAIN}() {\nb0:\n  return None\n}\n`;
  const parsed = parseIr(new SourceFile("test.sir", `sir 1${text}${main}`));
  if (parsed._tag === "Left") throw new Error(parsed.left.map((d) => `${d.line}: ${d.message}`).join("\n"));
  expect(verifyModule(parsed.right).map(({ message }) => message)).toEqual([]);
  return parsed.right;
}
