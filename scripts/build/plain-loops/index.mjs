// An esbuild plugin that spells what the source does with arrays as counting loops and reads by index, which mean the same.
// A compilation is over before V8 has optimized most of the compiler, and until then iterators and callbacks allocate at
// every step; they also make optimizing a function several times dearer. This keeps both out of the source.
import ts from "typescript";
import { liftedCallback } from "./callbacks.mjs";
import { separateClosure } from "./closures.mjs";
import { countingLoop, indexedPattern, separateDeclarations } from "./iterators.mjs";

/** Each gives the new text of a node, or undefined if the node is not for it. */
const IN_PLACE = [countingLoop, separateDeclarations, indexedPattern];
const ALL = [...IN_PLACE, liftedCallback, separateClosure];

/** Each added function costs every start of the compiler, so code that a large compilation hardly runs gets none. */
const SELDOM_RUN =
  /packages\/(driver|stdlib|caching|lower\/src\/portability|backend-js\/src\/support|consteval\/src\/metadata)\//;

export { PRELUDE } from "./callbacks.mjs";

export function withPlainLoops(file, checker) {
  const rules = SELDOM_RUN.test(file.fileName) ? IN_PLACE : ALL;
  const added = [];
  let names = 0;
  const isArrayType = (type) =>
    type.isUnion() ? type.types.every(isArrayType) : checker.isArrayType(type) || checker.isTupleType(type);
  const isArrayLike = (type) =>
    type.isUnion() ? type.types.every(isArrayLike) : !(type.flags & ts.TypeFlags.Any) && checker.isArrayLikeType(type);
  const textOf = (node) => {
    for (const rule of rules) {
      const text = rule(node, rewriter);
      if (text !== undefined) return text;
    }
    return partsOf(node);
  };
  /** The node as it is, but for its parts. */
  const partsOf = (node) => {
    let text = "";
    let done = node.getStart();
    ts.forEachChild(node, (child) => {
      text += file.text.slice(done, child.getStart()) + textOf(child);
      done = child.end;
    });
    return text + file.text.slice(done, node.end);
  };
  const rewriter = {
    checker,
    textOf,
    partsOf,
    isIndexable: (node) => isArrayLike(checker.getTypeAtLocation(node)),
    /** Unlike a typed array, or a subclass with methods of its own. */
    isPlainArray: (node) => isArrayType(checker.getTypeAtLocation(node)),
    fresh: (stem) => `${stem}$${names++}`,
    /** Adds a function to the file. */
    declare: (text) => added.push(text),
  };
  return [textOf(file), ...added].join("\n");
}

export function plainLoops(program) {
  const checker = program.getTypeChecker();
  return {
    name: "plain-loops",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = program.getSourceFile(path);
        return file && { contents: withPlainLoops(file, checker), loader: "ts" };
      });
    },
  };
}
