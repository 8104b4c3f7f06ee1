import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@shapec\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@shapec\/(\w+)\/(.+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ["packages/*/test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Node cannot load fp-ts's ES modules by itself: their imports have no extensions.
    server: { deps: { inline: ["fp-ts"] } },
  },
});
