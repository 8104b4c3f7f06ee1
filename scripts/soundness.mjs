// Runs programs in the interpreter, and holds what each analysis claims against what happens.
// usage: soundness.mjs FILE...
import { runBundled } from "./run-bundled.mjs";

await runBundled("tests/soundness/main.ts");
