import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.base.json" with { type: "json" };

// The packages resolve as the build resolves them, which needs no workspace links.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name.replace("*", "([\\w-]+)")}$`),
  replacement: fileURLToPath(new URL(path.replace("*", "$1"), import.meta.url)),
}));

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    // `npm test` needs no browser.
    include: [`packages/*/test/**/*.${mode === "browser-tests" ? "browser" : "test"}.ts`],
    globalSetup: "packages/driver/test/cli/scratch.ts",
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Node cannot load fp-ts's ES modules by itself: their imports have no extensions.
    server: { deps: { inline: ["fp-ts"] } },
  },
}));
