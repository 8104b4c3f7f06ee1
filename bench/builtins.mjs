// Puts each built-in in a hot loop, and once beside one, with arguments that are derived from its signature.
// usage: builtins.mjs [NAME...]
import { runBundled } from "../scripts/run-bundled.mjs";

await runBundled("bench/builtins/main.ts");
