// V8 allocates a scope for the variables that closures capture as soon as their function is entered. So an arrow that only
// some calls come to is made by a function of its own, and the others allocate nothing:
//
//   if (isRare) later(() => x + y)     =>     if (isRare) later(closure$1(x, y))
//                                             function closure$1(x, y) { return () => x + y; }
import ts from "typescript";
import { capturesOf } from "./captures.mjs";

export function separateClosure(node, { checker, partsOf, fresh, declare }) {
  if (!ts.isArrowFunction(node) || !isSometimesSkipped(node)) return;
  const captures = capturesOf(node, checker, true);
  const passed = [...(captures ?? [])].filter((capture) => capture !== "this");
  if (passed.length === 0) return;
  const maker = fresh("closure");
  // The arrow keeps its name, for backtraces and profiles.
  const name = ts.isVariableDeclaration(node.parent) ? node.parent.name.getText() : undefined;
  const body = name ? `const ${name} = ${partsOf(node)}; return ${name};` : `return ${partsOf(node)};`;
  declare(`function ${maker}(${passed}) { ${body} }`);
  return captures.has("this") ? `${maker}.call(this, ${passed})` : `${maker}(${passed})`;
}

/** Whether a call of its function, or a turn of its loop, may pass it by. */
function isSometimesSkipped(node) {
  const home = ts.findAncestor(node.parent, ts.isFunctionLike);
  // A nested declaration is hoisted, so it may run before the variables around it exist.
  const isHoisted = (each) => ts.isFunctionDeclaration(each) && !ts.isSourceFile(each.parent);
  if (!home || ts.findAncestor(home, isHoisted)) return false;
  for (let part = node; part !== home && !ts.isIterationStatement(part, false); part = part.parent) {
    const { parent } = part;
    if (ts.isCaseOrDefaultClause(parent) || ts.isOptionalChain(parent)) return true;
    if (ts.isIfStatement(parent) && part !== parent.expression) return true;
    if (ts.isConditionalExpression(parent) && part !== parent.condition) return true;
    if (ts.isBinaryExpression(parent) && part === parent.right && SHORT_CIRCUITS.test(parent.operatorToken.getText()))
      return true;
    if (ts.isBlock(parent) && parent.statements.some((each) => each.pos < part.pos && leaves(each))) return true;
  }
  return false;
}

const SHORT_CIRCUITS = /^(&&|\|\||\?\?)/;

function leaves(node) {
  return (
    ts.isReturnStatement(node) ||
    ts.isContinueStatement(node) ||
    (!ts.isFunctionLike(node) && ts.forEachChild(node, leaves))
  );
}
