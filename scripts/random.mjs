// Compares what random programs do, across levels, pass orders and engines, with what they mean.
// usage: random.mjs [COUNT] [SEED] [--jobs N] [--seconds N] [--differences N]
import { runBundled } from "./run-bundled.mjs";

await runBundled("tests/random/main.ts");
