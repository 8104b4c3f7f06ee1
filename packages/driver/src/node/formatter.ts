import { createRequire } from "node:module";
import type { format } from "@shapec/format";

/** The formatter is a bundle of its own, so that no other command loads it. */
export function loadFormatter(): typeof format {
  return (createRequire(import.meta.url)("./format.js") as { format: typeof format }).format;
}
