import { createRequire } from "node:module";
import type TypeScript from "typescript";

/** The TypeScript compiler takes ten times as long to load as all of shapec, so it is loaded on demand. */
export function loadTypeScript(): typeof TypeScript {
  return createRequire(import.meta.url)("typescript");
}
