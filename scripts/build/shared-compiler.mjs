// A bundle beside dist/compiler.js takes the compiler's packages from there, and holds no copy of them: a copy would have
// no bytecode, and would not recognize the compiler's values. `launch/bundle.ts` lists the packages that are lent.
import { root } from "../root.mjs";

const COMPILER = `
  const loaded = require.cache[require("node:path").join(__dirname, "compiler.js")];
  module.exports = loaded?.exports ?? require("./packages/driver/src/launch/load.ts").loadCompiler().compiler;`;

/** An esbuild plugin. */
export const sharedCompiler = {
  name: "shared-compiler",
  setup(bundler) {
    bundler.onResolve({ filter: /^@shapec\// }, ({ path }) => ({ path, namespace: "shared" }));
    bundler.onLoad({ filter: /./, namespace: "shared" }, ({ path }) => {
      const name = path.split("/").at(-1);
      const contents = name === "compiler" ? COMPILER : `module.exports = require("@shapec/compiler").${name}`;
      return { contents, resolveDir: root };
    });
  },
};
