/** The API as users get it: the bundle, whose loops and callbacks the build has rewritten. */
import { dirname, join } from "node:path";
import { cli } from "./cli/built-cli.ts";

export const shipped = await import(join(dirname(cli), "index.js"));

/** The IR that an API makes of a program, and what each engine then prints. */
export function observeWith({ compile, printModule, run }, text, options) {
  const result = compile(text, { path: "main.shape", ...options });
  if (result._tag === "Left") throw new Error(result.left[0].message);
  const outputs = ["interpreter", "js"].map((engine) => {
    const lines = [];
    const ending = run(result.right, { engine, print: (line) => lines.push(line) });
    return ending._tag === "Left" ? [...lines, `failed: ${ending.left.message}`] : lines;
  });
  return { ir: printModule(result.right.module), outputs };
}
