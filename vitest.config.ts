import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { refreshLibraryList } from "./scripts/build/library-list.mjs";
import tsconfig from "./tsconfig.base.json" with { type: "json" };

refreshLibraryList();

// The packages resolve as the build resolves them, which needs no workspace links.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name.replace("*", "([\\w-]+)")}$`),
  replacement: fileURLToPath(new URL(path.replace("*", "$1"), import.meta.url)),
}));

/** These need programs that `npm test` does without. */
const SUITES = { "browser-tests": "tests/**/*.browser.ts", "editor-tests": "editors/*/test/*.editor.ts" };

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    include: [SUITES[mode] ?? "{packages/*/test,scripts/test,tests}/**/*.test.ts"],
    globalSetup: "tests/cli/scratch.ts",
    setupFiles: "tests/soundness/every-program.ts",
    maxWorkers: "100%",
    // Loading the compiler afresh for each file would take a quarter of the run.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Node cannot load fp-ts's ES modules by itself: their imports have no extensions.
    server: { deps: { inline: ["fp-ts"], external: [/shapec-test-.*\/dist\//] } },
  },
}));
