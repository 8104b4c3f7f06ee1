import { createRequire } from "node:module";
import type { Serve } from "../../tooling.ts";
import type { Flags } from "../flags.ts";
import { budgetsOf, checkFlags } from "../pipeline-options.ts";

/** Returns at once: the server keeps the process alive. */
export function lsp(flags: Flags & { readonly timeout: number }, version: string): void {
  checkFlags(flags, []);
  const { serve } = createRequire(import.meta.url)("./lsp.js") as { serve: Serve };
  const settings = {
    preludes: flags.prelude ?? [],
    stdlib: flags.stdlib || undefined,
    plugins: flags.plugin ?? [],
    trustPure: flags.trustPure ?? false,
    budgets: budgetsOf(flags),
    maxFileSize: flags.maxFileSize,
    timeoutSeconds: flags.timeout,
  };
  serve(settings, version);
}
