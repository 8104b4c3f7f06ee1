// An esbuild plugin that turns each `for ... of` over an array into a counting loop, which means the same.
// A compilation is over before V8 has optimized most of the compiler, and until then the iterator protocol allocates at
// every step; it also makes optimizing a function several times dearer. This keeps both out of the source.
import ts from "typescript";

export function withIndexedLoops(file, checker) {
  const edits = [];
  const isArray = (type) => (type.isUnion() ? type.types.every(isArray) : checker.isArrayLikeType(type));
  const visit = (node) => {
    const declares = ts.isForOfStatement(node) && !node.awaitModifier && ts.isVariableDeclarationList(node.initializer);
    const iterated = declares && checker.getTypeAtLocation(node.expression);
    if (!iterated || iterated.flags & ts.TypeFlags.Any || !isArray(iterated)) return ts.forEachChild(node, visit);
    const { initializer, expression, statement } = node;
    const [index, array] = [`i$${edits.length}`, `array$${edits.length}`];
    const head = `; ${index} < ${array}.length; ${index}++) { ${initializer.getText()} = ${array}[${index}]; `;
    edits.push([initializer.getStart(), expression.getStart(), `let ${index} = 0, ${array} = `]);
    visit(expression);
    edits.push([expression.end, statement.getStart(), head]);
    visit(statement);
    edits.push([statement.end, statement.end, " }"]);
  };
  visit(file);
  let text = "";
  let done = 0;
  for (const [start, end, replacement] of edits) {
    text += file.text.slice(done, start) + replacement;
    done = end;
  }
  return text + file.text.slice(done);
}

export function indexedLoops(program) {
  const checker = program.getTypeChecker();
  return {
    name: "indexed-loops",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = program.getSourceFile(path);
        return file && { contents: withIndexedLoops(file, checker), loader: "ts" };
      });
    },
  };
}
